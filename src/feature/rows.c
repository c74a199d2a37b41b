#include "fdj/feature/search.h"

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
