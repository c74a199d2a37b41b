/* Lists of rows, and of the items that they hold. */
#include "core.h"
#include "rank.h"

#include "fdj/base/memory.h"

uint32_t *rows_resize(struct rows *rows, size_t count)
{
    rows->items = xgrow(rows->items, &rows->capacity, count, sizeof *rows->items);
    rows->count = count;
    return rows->items;
}

void rows_sort(struct rows *rows)
{
    rows->count = sort_distinct(rows->items, rows->count);
}

float *hits_values(struct hits *hits)
{
    hits->values = xgrow(hits->values, &hits->value_capacity, hits->rows.count, sizeof *hits->values);
    return hits->values;
}

void hits_dispose(struct hits *hits)
{
    free(hits->rows.items);
    free(hits->values);
    *hits = (struct hits){0};
}

void add_row_items(struct rows *out, const struct row_items *items_by_row, struct row_set rows)
{
    size_t at = out->count;
    size_t end = at;
    for (size_t i = 0; i < rows.count; i++)
        end += item_count(items_by_row, rows.rows[i]);
    uint32_t *items = rows_resize(out, end);
    for (size_t i = 0; i < rows.count; i++)
        for (uint32_t item = items_by_row->first[rows.rows[i]]; item < items_by_row->first[rows.rows[i] + 1];
             item++)
            items[at++] = item;
}
