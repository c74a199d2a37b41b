/* A frozen feature that was altered is refused, or gives values. The first byte chooses the feature, and each
 * further two are a place in it and a byte to put there. It is sealed here, as no mutation would get past the
 * checksum. */
#include "../../src/feature/wire.h"
#include "fuzz/tables.h"

#include "fdj/feature/feature.h"

static const char *const cells[] = {"Oak desk AB-123, 2024-01-02", "oak désk ab123 4.5", ""};

static struct buffer frozen_feature(uint8_t choice, struct tables tables)
{
    static const char *const definitions[] = {
        "words(text)",   "grams(items()) rank", "contains(text)", "exact(codes())",
        "edit(items())", "relative(numbers())", "date(dates())",  "edit(script('return text'))"};
    struct feature_spec spec;
    struct error err;
    assert(feature_spec_parse(definitions[choice % COUNT_OF(definitions)], &spec, &err));
    struct feature *feature = feature_build(&spec, &(struct extract_context){.tables = tables}, &err);
    struct buffer frozen = {0};
    feature_freeze(feature, &frozen);
    feature_free(feature);
    feature_spec_dispose(&spec);
    return frozen;
}

static void alter(struct buffer *frozen, const uint8_t *changes, size_t size)
{
    struct wire contents = wire_open(frozen->data, frozen->length);
    buffer_truncate(frozen, (size_t)(contents.end - contents.at));
    for (size_t i = 0; i + 1 < size; i += 2)
        frozen->data[changes[i] % frozen->length] = (char)changes[i + 1];
    wire_seal(frozen, 0);
}

static void check_thawing(const struct buffer *frozen, struct tables tables)
{
    struct error err = {0};
    struct feature *feature = feature_thaw(frozen->data, frozen->length, tables, &err);
    assert(feature || err.kind == ERROR_INPUT);
    struct row_set rows = {(const uint32_t[]){0, 1, 2}, COUNT_OF(cells)};
    float values[COUNT_OF(cells) * COUNT_OF(cells)];
    assert(!feature || feature_grid(feature, rows, rows, values, NULL));
    feature_free(feature);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    setenv("FDJ_THREADS", "1", true);
    struct table *table = table_new("fuzz", (const char *[]){"text"}, 1);
    for (size_t row = 0; row < COUNT_OF(cells); row++)
        table_add_row(table, (char[]){(char)('1' + row), '\0'}, &cells[row]);
    struct tables tables = {{table, table}};
    struct buffer frozen = frozen_feature(data[0], tables);
    alter(&frozen, data + 1, size - 1);
    check_thawing(&frozen, tables);
    buffer_dispose(&frozen);
    table_free(table);
    return 0;
}
