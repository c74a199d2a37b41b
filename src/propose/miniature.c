#include "miniature.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    RANDOM_ROWS = 128,
    LONGEST_CELL = 16000,
};

struct copier {
    const struct table *from;
    struct table *to;
    struct map places; /* from a real row to its copy, plus one */
};

static struct table *empty_copy(const struct table *table)
{
    struct table *copy =
        table_new(table->name, (const char *const *)table->columns.items, table->columns.count);
    for (size_t column = 0; column < table->columns.count; column++)
        copy->notations[column] = table->notations[column];
    return copy;
}

static uint32_t copy_row(struct copier *copier, uint32_t row)
{
    uint32_t *place = map_slot(&copier->places, row);
    if (*place > 0)
        return *place - 1;
    struct strings cells = {0};
    for (size_t column = 0; column < copier->from->columns.count; column++) {
        const char *cell = table_cell(copier->from, row, column);
        PUSH(&cells, xstrndup(cell, text_prefix_length(cell, LONGEST_CELL)));
    }
    table_add_row(copier->to, table_id(copier->from, row), (const char *const *)cells.items);
    strings_dispose(&cells);
    *place = copier->to->row_count;
    return *place - 1;
}

struct miniature miniature_new(struct tables tables, const struct pair_list *matches)
{
    struct miniature miniature = {0};
    bool self = tables_space(tables).self;
    struct copier copiers[2] = {{.from = tables.side[LEFT]}, {.from = tables.side[RIGHT]}};
    struct copier *by_side[2] = {&copiers[LEFT], &copiers[self ? LEFT : RIGHT]};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        if (!by_side[side]->to)
            by_side[side]->to = miniature.owned[side] = empty_copy(tables.side[side]);
        miniature.tables.side[side] = by_side[side]->to;
        struct random random = random_stream(0, "miniature", side);
        size_t count = miniature.random_count[side] = LESSER(tables.side[side]->row_count, RANDOM_ROWS);
        miniature.real.random[side] = random_permutation(&random, tables.side[side]->row_count);
        miniature.copied.random[side] = xcalloc(count, sizeof(uint32_t));
        for (size_t i = 0; i < count; i++)
            miniature.copied.random[side][i] = copy_row(by_side[side], miniature.real.random[side][i]);
    }
    for (size_t i = 0; i < matches->count; i++) {
        pair_id match = matches->items[i];
        uint32_t left = copy_row(by_side[LEFT], pair_row(match, LEFT));
        uint32_t right = copy_row(by_side[RIGHT], pair_row(match, RIGHT));
        PUSH(&miniature.real.matches, match);
        PUSH(&miniature.copied.matches, pair_in(tables_space(miniature.tables), left, right));
    }
    for (enum side side = LEFT; side <= RIGHT; side++)
        map_dispose(&copiers[side].places);
    return miniature;
}

void miniature_dispose(struct miniature *miniature)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        table_free(miniature->owned[side]);
        free(miniature->real.random[side]);
        free(miniature->copied.random[side]);
    }
    pair_list_dispose(&miniature->real.matches);
    pair_list_dispose(&miniature->copied.matches);
}
