/* Any text is refused with a message, or parses to a definition that survives its canonical text. */
#include "fdj/feature/spec.h"

#include "fdj/base/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool survives_its_text(const struct feature_spec *spec)
{
    char *canonical = feature_spec_format(spec);
    struct feature_spec again;
    struct error err;
    bool same = feature_spec_parse(canonical, &again, &err) && feature_spec_alike(&again, spec) &&
                again.rank == spec->rank;
    feature_spec_dispose(&again);
    free(canonical);
    return same;
}

/* Patterns and scripts are compiled as well. */
static void check(const struct feature_spec *spec)
{
    struct table *table = table_new("fuzz", (const char *[]){"text", "sub title"}, 2);
    struct error err = {0};
    if (!feature_spec_check(spec, (struct tables){{table, table}}, &err) && !err.message[0])
        abort();
    table_free(table);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = xstrndup((const char *)data, size);
    struct feature_spec spec;
    struct error err = {0};
    if (feature_spec_parse(text, &spec, &err)) {
        if (!survives_its_text(&spec))
            abort();
        check(&spec);
        feature_spec_dispose(&spec);
    } else if (err.kind != ERROR_INPUT || !err.message[0]) {
        abort();
    }
    free(text);
    return 0;
}
