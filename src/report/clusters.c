#include "clusters.h"

#include "fdj/base/memory.h"

static uint32_t find_root(uint32_t *parents, uint32_t row)
{
    while (parents[row] != row)
        row = parents[row] = parents[parents[row]];
    return row;
}

static int compare_members(const void *a, const void *b)
{
    const struct member *first = a;
    const struct member *second = b;
    return ORDER(pair_of(first->cluster, first->row), pair_of(second->cluster, second->row));
}

struct member *clusters_find(uint32_t row_count, const struct pair_list *matches)
{
    struct member *members = xcalloc(row_count, sizeof *members);
    uint32_t *parents = xcalloc(row_count, sizeof *parents);
    for (uint32_t row = 0; row < row_count; row++)
        parents[row] = members[row].row = row;
    for (size_t i = 0; i < matches->count; i++) {
        uint32_t roots[2];
        for (enum side side = LEFT; side <= RIGHT; side++) {
            members[pair_row(matches->items[i], side)].links++;
            roots[side] = find_root(parents, pair_row(matches->items[i], side));
        }
        /* A cluster's root is its first row, and gathers the figures for all. */
        parents[GREATER(roots[LEFT], roots[RIGHT])] = LESSER(roots[LEFT], roots[RIGHT]);
    }
    for (uint32_t row = 0, count = 0; row < row_count; row++) {
        struct member *root = &members[find_root(parents, row)];
        members[row].cluster = root->row == row ? ++count : root->cluster;
        root->size++;
    }
    for (uint32_t row = 0; row < row_count; row++) {
        struct member *root = &members[find_root(parents, row)];
        members[row].size = root->size;
        root->chained |= members[row].links + 1 < root->size;
    }
    for (uint32_t row = 0; row < row_count; row++)
        members[row].chained = members[find_root(parents, row)].chained;
    free(parents);
    sort_items(members, row_count, sizeof *members, compare_members);
    return members;
}
