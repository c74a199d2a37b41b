#include "support/extracting.h"

#include "support/test.h"

#include <stdio.h>

void add_numbered_row(struct table *table, const char *const *cells)
{
    char id[16];
    snprintf(id, sizeof id, "%u", table->row_count);
    table_add_row(table, id, cells);
}

struct table *text_table(const char *const *texts, size_t count)
{
    struct table *table = table_new("texts", (const char *[]){"text"}, 1);
    for (size_t i = 0; i < count; i++)
        add_numbered_row(table, &texts[i]);
    return table;
}

struct extracted extracted_with(const char *definition, const struct extract_context *context, uint32_t row)
{
    struct error err;
    struct feature_spec spec;
    struct extraction extraction;
    assert_ok(feature_spec_parse(definition, &spec, &err), &err);
    assert_ok(extract_rows(&spec, LEFT, &row, 1, context, &extraction, &err), &err);
    struct buffer text = {0};
    if (extraction.state == EXTRACTION_FAILED)
        buffer_printf(&text, "failed: %s", extraction.problem);
    if (extraction.state == EXTRACTION_SKIPPED)
        buffer_add_text(&text, "skipped");
    for (size_t i = 0; i < extraction.values.count; i++)
        buffer_printf(&text, "%s%s", i ? "|" : "", extraction.values.items[i]);
    struct extracted result;
    snprintf(result.text, sizeof result.text, "%s", buffer_text(&text));
    buffer_dispose(&text);
    extraction_dispose(&extraction);
    feature_spec_dispose(&spec);
    return result;
}

struct extracted extracted_from(const char *definition, const struct table *table, uint32_t row)
{
    return extracted_with(definition, &(struct extract_context){.tables = {{table, table}}}, row);
}

struct extracted extracted(const char *definition, const char *text)
{
    struct table *table = text_table(&text, 1);
    struct extracted result = extracted_from(definition, table, 0);
    table_free(table);
    return result;
}
