#include "ranking.h"

#include "fdj/base/memory.h"

static int compare_ranked(const void *first, const void *second)
{
    const struct ranked_pair *a = first;
    const struct ranked_pair *b = second;
    return a->score != b->score ? ORDER(a->score, b->score) : ORDER(random_mix(a->pair), random_mix(b->pair));
}

void ranking_sort(struct ranking *ranking)
{
    sort_items(ranking->items, ranking->count, sizeof *ranking->items, compare_ranked);
}

void ranking_drain(struct ranking *ranking, struct pair_list *out)
{
    ranking_sort(ranking);
    for (size_t i = 0; i < ranking->count; i++)
        PUSH(out, ranking->items[i].pair);
    free(ranking->items);
    *ranking = (struct ranking){0};
}
