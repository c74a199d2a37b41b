/* Tables under construction. Rows carry tags, and two rows match if they share one. */
#ifndef FDJ_TESTS_DRAFT_H
#define FDJ_TESTS_DRAFT_H

#include "fdj/table/table.h"

/* A join with its complete answer key. */
struct dataset {
    struct table *side[2]; /* the right is NULL for a self-join */
    struct pair_list matches;
};

struct tables dataset_tables(const struct dataset *set);
void dataset_dispose(struct dataset *set);

#define MOST_TAGS 4

struct draft_row {
    struct strings cells;
    uint32_t tags[MOST_TAGS]; /* 0 is no tag */
};

/* A side with no columns makes a self-join. Ids are the prefix and the row's final place. */
struct draft_side {
    const char *id_prefix;
    const char *columns[8];
    struct draft_row *items;
    size_t count, capacity;
};

struct draft {
    struct draft_side side[2];
};

/* Copies one cell for each column. The result lasts until the next row is added. */
struct draft_row *draft_add(struct draft *draft, enum side side, uint32_t tag, const char *const *cells);

/* Shuffles the rows, so that their order gives nothing away, and releases the draft. */
struct dataset draft_finish(struct draft *draft, struct random *random);

#endif
