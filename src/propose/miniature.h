/* A small copy of a join, on which anything can be tried in milliseconds whatever the tables' size. */
#ifndef FDJ_PROPOSE_MINIATURE_H
#define FDJ_PROPOSE_MINIATURE_H

#include "fdj/feature/feature.h"

struct miniature {
    struct tables tables;
    struct table *owned[2];
    struct pair_list matches;
    uint32_t *random[2]; /* the rows that were copied at random */
    size_t random_count[2];
};

/* Copies the rows of `matches`, and random ones: the shorter the records, the more. */
struct miniature miniature_new(struct tables tables, const struct pair_list *matches);

/* The same rows under the same numbers, with each cell in plain spelling. */
struct miniature miniature_plain(const struct miniature *given, const struct progress *progress);
void miniature_dispose(struct miniature *miniature);

#endif
