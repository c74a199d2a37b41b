#include "support/reading.h"

#include "fdj/base/memory.h"

#include <stdio.h>
#include <string.h>

const char *sheet_cell(const struct table *table, uint32_t row, size_t column)
{
    if (row == 0)
        return column ? table->columns.items[column - 1] : table->id_column ? table->id_column : "#";
    return column ? table_cell(table, row - 1, column - 1) : table_id(table, row - 1);
}

static char *table_text(const struct table *table)
{
    struct buffer text = {0};
    for (uint32_t row = 0; row <= table->row_count; row++)
        for (size_t column = 0; column <= table->columns.count; column++)
            buffer_printf(&text, "%s%s", column ? "|" : row ? "\n" : "", sheet_cell(table, row, column));
    return buffer_take(&text);
}

void notes_check(const char *file, int line, const struct strings *notes, const char *part)
{
    struct buffer all = {0};
    for (size_t i = 0; i < notes->count; i++)
        buffer_printf(&all, "%s\n", notes->items[i]);
    if (part)
        test_contains(file, line, buffer_text(&all), part);
    else
        _assert_string_equal(buffer_text(&all), "", file, line);
    buffer_dispose(&all);
}

void reading_check(const char *file, int line, struct reading reading)
{
    struct error err = {0};
    size_t length = reading.length || !reading.bytes ? reading.length : strlen(reading.bytes);
    struct table *table = reading.bytes
                              ? table_parse(reading.name, reading.bytes, length, &reading.options, &err)
                              : table_read(reading.name, &reading.options, &err);
    if (reading.error) {
        test_contains(file, line, table ? "no error" : err.message, reading.error);
        _assert_int_equal(err.kind, ERROR_INPUT, file, line);
        return;
    }
    if (!table)
        test_failed(file, line, err.message);
    char *text = table_text(table);
    _assert_string_equal(text, reading.table, file, line);
    notes_check(file, line, &table->notes, reading.note);
    free(text);
    table_free(table);
}

/* Every cell starts and ends with a word, as readers trim. */
static char *random_cell(struct random *random, const char *const *awkward, size_t awkward_count)
{
    static const char *const words[] = {"Ann", "café", "Zoë", "東京都", "Москва", "ok🙂", "x-42", "O'Neil"};
    struct buffer cell = {0};
    for (uint64_t left = random_below(random, 4); left > 0; left--) {
        buffer_add_text(&cell, words[random_below(random, COUNT_OF(words))]);
        if (left > 1)
            buffer_add_text(&cell, awkward[random_below(random, awkward_count)]);
    }
    return buffer_take(&cell);
}

struct table *random_table(struct random *random, const char *const *awkward, size_t awkward_count)
{
    static const char *const names[] = {"name", "Straße", "备注", "unit price", "Notes (old)"};
    size_t width = 1 + random_below(random, COUNT_OF(names));
    struct table *table = table_new("random", names, width);
    table->id_column = xstrdup("id");
    for (uint64_t row = 0, count = 1 + random_below(random, 30); row < count; row++) {
        char id[24], *cells[COUNT_OF(names)];
        snprintf(id, sizeof id, "%04u", (unsigned)(row * 10 + random_below(random, 10)));
        for (size_t column = 0; column < width; column++)
            cells[column] = random_cell(random, awkward, awkward_count);
        table_add_row(table, id, (const char *const *)cells);
        for (size_t column = 0; column < width; column++)
            free(cells[column]);
    }
    return table;
}

void assert_reads_back(struct table *expected, const char *name, struct buffer *file)
{
    struct error err;
    struct table *table = table_parse(name, file->data, file->length, NULL, &err);
    assert_ok(table, &err);
    char *texts[] = {table_text(table), table_text(expected)};
    assert_string_equal(texts[0], texts[1]);
    free(texts[0]);
    free(texts[1]);
    table_free(table);
    table_free(expected);
    buffer_dispose(file);
}
