#include "fdj/table/table.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "names.h"
#include "unicode.h"

#include <string.h>

/* Each row is its id and then its cells, each ending in a NUL, in one block of text. */
struct table_cells {
    struct buffer text;
    struct {
        size_t *items;
        size_t count, capacity;
    } starts;
    struct map rows; /* an id's hash to its row plus one; a colliding id takes the next key */
};

struct table *table_new(const char *name, const char *const *columns, size_t column_count)
{
    struct table *table = xcalloc(1, sizeof *table);
    table->name = xstrdup(name);
    for (size_t i = 0; i < column_count; i++)
        strings_add(&table->columns, columns[i]);
    table->notations = xcalloc(column_count, sizeof *table->notations);
    table->cells = xcalloc(1, sizeof *table->cells);
    return table;
}

void table_free(struct table *table)
{
    if (!table)
        return;
    table_free(table->carried);
    table_free(table->rejected_ids);
    buffer_dispose(&table->cells->text);
    free(table->cells->starts.items);
    map_dispose(&table->cells->rows);
    free(table->cells);
    strings_dispose(&table->notes);
    free(table->notations);
    strings_dispose(&table->columns);
    free(table->id_column);
    free(table->name);
    free(table);
}

static const char *text_at(const struct table *table, uint32_t row, size_t place)
{
    return table->cells->text.data + table->cells->starts.items[row * (table->columns.count + 1) + place];
}

const char *table_id(const struct table *table, uint32_t row)
{
    return text_at(table, row, 0);
}

const char *table_cell(const struct table *table, uint32_t row, size_t column)
{
    return text_at(table, row, column + 1);
}

/* The key that holds the id, or the free one that would. */
static uint64_t key_of(const struct table *table, const char *id)
{
    for (uint64_t key = hash_bytes(id, strlen(id));; key++) {
        uint32_t stored = map_get(&table->cells->rows, key);
        if (stored == 0 || strcmp(table_id(table, stored - 1), id) == 0)
            return key;
    }
}

static void add_text(struct table_cells *cells, const char *text)
{
    PUSH(&cells->starts, cells->text.length);
    if (text)
        unicode_add_composed(&cells->text, text, strlen(text));
    buffer_add_char(&cells->text, '\0');
}

void table_add_row(struct table *table, const char *id, const char *const *cells)
{
    add_text(table->cells, id);
    for (size_t column = 0; column < table->columns.count; column++)
        add_text(table->cells, cells[column]);
    uint64_t key = key_of(table, table_id(table, table->row_count));
    *map_slot(&table->cells->rows, key) = ++table->row_count;
}

bool table_find_row(const struct table *table, const char *id, uint32_t *row)
{
    uint32_t stored = map_get(&table->cells->rows, key_of(table, id));
    if (stored)
        *row = stored - 1;
    return stored != 0;
}

bool table_find_column(const struct table *table, const char *name, size_t *column, struct error *err)
{
    size_t place = 0;
    if (!names_require(&table->columns, "column", name, &place, err)) {
        error_prefix(err, "%s", table->name);
        return false;
    }
    *column = place;
    return true;
}

void table_add_record(struct buffer *out, const struct table *table, uint32_t row)
{
    for (size_t column = 0; column < table->columns.count; column++) {
        const char *cell = table_cell(table, row, column);
        if (!*cell)
            continue;
        if (table->columns.count > 1) {
            buffer_add_text(out, table->columns.items[column]);
            buffer_add_text(out, ": ");
        }
        buffer_add_text(out, cell);
        buffer_add_char(out, '\n');
    }
}

struct digest table_digest(const struct table *table)
{
    struct buffer notations = {0};
    for (size_t column = 0; column < table->columns.count; column++)
        buffer_printf(&notations, "%d%d", table->notations[column].day_first,
                      table->notations[column].decimal_comma);
    struct digest names = digest_texts((const char *const *)table->columns.items, table->columns.count);
    struct digest cells = digest_bytes(buffer_text(&table->cells->text), table->cells->text.length);
    struct digest whole = digest_texts((const char *[]){names.hex, notations.data, cells.hex}, 3);
    buffer_dispose(&notations);
    return whole;
}
