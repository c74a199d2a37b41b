/* A small copy of a join, on which anything can be tried in milliseconds whatever the tables' size. */
#ifndef FDJ_PROPOSE_MINIATURE_H
#define FDJ_PROPOSE_MINIATURE_H

#include "fdj/feature/feature.h"

/* The same rows, numbered as in the real tables or as in the copies. */
struct rows_in_view {
    struct pair_list matches;
    uint32_t *random[2];
};

struct miniature {
    struct tables tables;
    struct table *owned[2];
    size_t random_count[2];
    struct rows_in_view real, copied;
};

/* Copies some random rows, and the rows of `matches`. */
struct miniature miniature_new(struct tables tables, const struct pair_list *matches);
void miniature_dispose(struct miniature *miniature);

#endif
