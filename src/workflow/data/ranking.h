/* Pairs in order of a score. */
#ifndef FDJ_WORKFLOW_RANKING_H
#define FDJ_WORKFLOW_RANKING_H

#include "fdj/base/pair.h"

struct ranked_pair {
    double score;
    pair_id pair;
};

struct ranking {
    struct ranked_pair *items;
    size_t count, capacity;
};

/* Lowest first, and ties in an order that looks random but is always the same. */
void ranking_sort(struct ranking *ranking);

/* Sorts, appends the pairs to `out`, and frees the ranking. */
void ranking_drain(struct ranking *ranking, struct pair_list *out);

#endif
