/* Rows whose records are identical as a judge sees them, which is without their ids or carried columns. */
#ifndef FDJ_WORKFLOW_COPIES_H
#define FDJ_WORKFLOW_COPIES_H

#include "fdj/table/table.h"

#define NO_COPY UINT32_MAX

struct copies {
    struct pair_space space;
    uint32_t *first[2]; /* for each row, the first row with its record */
    uint32_t *next[2];  /* and the next one, or NO_COPY */
    bool any;
};

struct copies copies_find(struct tables tables);
void copies_dispose(struct copies *copies);

/* True if either of the pair's rows has a copy. */
bool copies_concern(const struct copies *copies, pair_id pair);

/* A number that two pairs share if they hold the same two records. */
uint64_t copies_key(const struct copies *copies, pair_id pair);

/* Appends every pair with the same two records, itself too. With `same_right`, only the left row varies. */
void copies_list(const struct copies *copies, pair_id pair, bool same_right, struct pair_list *out);

#endif
