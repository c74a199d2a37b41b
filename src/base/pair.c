#include "fdj/base/pair.h"

#include "fdj/base/memory.h"

uint64_t pair_space_size(struct pair_space space)
{
    uint64_t left = space.rows[LEFT];
    return space.self ? left * (left - 1) / 2 : left * space.rows[RIGHT];
}

bool pair_space_holds(struct pair_space space, pair_id pair)
{
    uint32_t left = pair_row(pair, LEFT);
    uint32_t right = pair_row(pair, RIGHT);
    return left < space.rows[LEFT] && right < space.rows[RIGHT] && (!space.self || left < right);
}

pair_id pair_draw(struct pair_space space, struct random *random)
{
    uint32_t left = (uint32_t)random_below(random, space.rows[LEFT]);
    uint32_t right = (uint32_t)random_below(random, space.rows[RIGHT] - (space.self ? 1 : 0));
    return pair_in(space, left, space.self && right >= left ? right + 1 : right);
}

static int compare_pairs(const void *a, const void *b)
{
    return ORDER(*(const pair_id *)a, *(const pair_id *)b);
}

void pair_list_append(struct pair_list *list, const struct pair_list *more)
{
    for (size_t i = 0; i < more->count; i++)
        PUSH(list, more->items[i]);
}

void pair_list_sort(struct pair_list *list)
{
    sort_items(list->items, list->count, sizeof *list->items, compare_pairs);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (kept == 0 || list->items[i] != list->items[kept - 1])
            list->items[kept++] = list->items[i];
    list->count = kept;
}

size_t pair_list_find(const struct pair_list *list, pair_id pair)
{
    /* Unlike bsearch, this has no branch to mispredict, and an answer key is asked millions of times. */
    size_t low = 0;
    for (size_t span = list->count; span > 1; span -= span / 2)
        low += list->items[low + span / 2] <= pair ? span / 2 : 0;
    return list->count > 0 && list->items[low] == pair ? low : list->count;
}

bool pair_list_holds(const struct pair_list *list, pair_id pair)
{
    return pair_list_find(list, pair) < list->count;
}

void pair_list_dispose(struct pair_list *list)
{
    free(list->items);
    *list = (struct pair_list){0};
}
