/* A definition in the first line, and a record in each of the next. The feature marks only text that is
 * there, and has the same values once it is frozen and thawed. */
#include "fuzz/tables.h"

#include "fdj/feature/feature.h"

enum {
    ROWS = 3,
};

static void check_highlights(const struct feature *feature, const struct table *table, pair_id pair)
{
    struct highlights marks = {0};
    feature_highlight(feature, pair, &marks);
    for (size_t i = 0; i < marks.count; i++) {
        struct highlight mark = marks.items[i];
        assert(mark.span.start + mark.span.length <=
               strlen(table_cell(table, pair_row(pair, mark.side), mark.column)));
    }
    free(marks.items);
}

static void check_feature(const struct feature *feature, const struct table *table)
{
    struct buffer frozen = {0};
    struct error err;
    feature_freeze(feature, &frozen);
    struct feature *thawed = feature_thaw(frozen.data, frozen.length, (struct tables){{table, table}}, &err);
    assert(thawed);
    for (uint32_t row = 1; row < ROWS; row++) {
        assert(feature_value(thawed, pair_of(0, row)) == feature_value(feature, pair_of(0, row)));
        check_highlights(feature, table, pair_of(0, row));
    }
    feature_free(thawed);
    buffer_dispose(&frozen);
}

/* The last record takes all the remaining lines. */
static struct table *table_of(char *lines)
{
    struct table *table = table_new("fuzz", (const char *[]){"text"}, 1);
    for (int row = 0; row < ROWS; row++) {
        const char *cell = row + 1 < ROWS ? strsep(&lines, "\n") : lines;
        table_add_row(table, (char[]){(char)('1' + row), '\0'}, (const char *[]){cell ? cell : ""});
    }
    return table;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setenv("FDJ_THREADS", "1", true);
    struct buffer text = {0};
    text_add_valid(&text, (const char *)data, size);
    char *lines = buffer_take(&text), *rest = lines;
    struct feature_spec spec;
    struct error err = {0};
    if (feature_spec_parse(strsep(&rest, "\n"), &spec, &err)) {
        struct table *table = table_of(rest);
        struct feature *feature =
            feature_build(&spec, &(struct extract_context){.tables = {{table, table}}}, &err);
        assert(feature || *err.message);
        if (feature)
            check_feature(feature, table);
        feature_free(feature);
        table_free(table);
        feature_spec_dispose(&spec);
    }
    free(lines);
    return 0;
}
