/* What must hold however a file is read: a clear error, or clean text under distinct ids and names. */
#ifndef FDJ_TESTS_FUZZ_TABLES_H
#define FDJ_TESTS_FUZZ_TABLES_H

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/table/table.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void check_text(const char *text, bool printable)
{
    for (size_t left = strlen(text), size = 0; left > 0; left -= size, text += size) {
        int32_t character = 0;
        size = text_decode(text, left, &character);
        assert(size > 1 || character < 0x80);
        assert(character != '\r' && !(printable && text_is_unsafe(character)));
    }
}

/* Frees the table. */
static inline void check_outcome(struct table *table, const struct error *err)
{
    if (!table) {
        assert(err->kind == ERROR_INPUT && *err->message);
        return;
    }
    assert(table->row_count > 0 && table->columns.count > 0);
    for (size_t i = 0; i < table->notes.count; i++)
        check_text(table->notes.items[i], true);
    for (size_t column = 0; column < table->columns.count; column++) {
        const char *name = table->columns.items[column];
        check_text(name, true);
        assert(*name && text_find(name, (const char *const *)table->columns.items, column) < 0);
    }
    for (uint32_t row = 0, found = 0; row < table->row_count; row++) {
        assert(table_find_row(table, table_id(table, row), &found) && found == row);
        for (size_t column = 0; column < table->columns.count; column++)
            check_text(table_cell(table, row, column), false);
    }
    table_free(table);
}

static inline void check_reading(const char *format, const void *data, size_t size)
{
    struct error err = {0};
    check_outcome(table_parse("input", data, size, &(struct read_options){.format = format}, &err), &err);
}

#endif
