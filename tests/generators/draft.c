#include "generators/draft.h"

#include "fdj/base/memory.h"

#include <stdio.h>

struct tables dataset_tables(const struct dataset *set)
{
    return (struct tables){{set->side[LEFT], set->side[RIGHT] ? set->side[RIGHT] : set->side[LEFT]}};
}

void dataset_dispose(struct dataset *set)
{
    table_free(set->side[LEFT]);
    table_free(set->side[RIGHT]);
    pair_list_dispose(&set->matches);
}

static size_t column_count(const struct draft_side *side)
{
    size_t count = 0;
    while (count < COUNT_OF(side->columns) && side->columns[count])
        count++;
    return count;
}

struct draft_row *draft_add(struct draft *draft, enum side side, uint32_t tag, const char *const *cells)
{
    struct draft_side *rows = &draft->side[side];
    struct draft_row row = {.tags = {tag}};
    for (size_t column = 0; column < column_count(rows); column++)
        strings_add(&row.cells, cells[column]);
    PUSH(rows, row);
    return &rows->items[rows->count - 1];
}

static struct table *shuffle_into_table(struct draft_side *side, const char *name, struct random *random)
{
    struct table *table = table_new(name, side->columns, column_count(side));
    for (size_t i = 0; i < side->count; i++) {
        size_t other = i + random_below(random, side->count - i);
        struct draft_row row = side->items[other];
        side->items[other] = side->items[i];
        side->items[i] = row;
        char id[32];
        snprintf(id, sizeof id, "%s%04zu", side->id_prefix ? side->id_prefix : "", i + 1);
        table_add_row(table, id, (const char *const *)row.cells.items);
        strings_dispose(&side->items[i].cells);
    }
    return table;
}

static bool share_a_tag(const struct draft_row *a, const struct draft_row *b)
{
    for (size_t i = 0; i < MOST_TAGS && a->tags[i]; i++)
        for (size_t j = 0; j < MOST_TAGS && b->tags[j]; j++)
            if (a->tags[i] == b->tags[j])
                return true;
    return false;
}

struct dataset draft_finish(struct draft *draft, struct random *random)
{
    bool self = column_count(&draft->side[RIGHT]) == 0;
    struct draft_side *left = &draft->side[LEFT], *right = self ? left : &draft->side[RIGHT];
    struct dataset set = {.side = {shuffle_into_table(left, "left.csv", random)}};
    if (!self)
        set.side[RIGHT] = shuffle_into_table(right, "right.csv", random);
    for (uint32_t i = 0; i < left->count; i++)
        for (uint32_t j = self ? i + 1 : 0; j < right->count; j++)
            if (share_a_tag(&left->items[i], &right->items[j]))
                PUSH(&set.matches, pair_of(i, j));
    free(draft->side[LEFT].items);
    free(draft->side[RIGHT].items);
    return set;
}
