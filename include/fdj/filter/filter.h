/* A rule applied to all pairs, exactly: a pair survives if and only if every clause has a predicate with
 * feature_value(pair) <= cutoff. Survivors are streamed, so memory stays bounded. */
#ifndef FDJ_FILTER_FILTER_H
#define FDJ_FILTER_FILTER_H

#include "fdj/feature/feature.h"

struct predicate {
    const struct feature *feature;
    float cutoff;    /* INFINITY passes everything; a negative one passes at most VALUE_PASSES */
    unsigned clause; /* predicates of one clause stand together, and clauses count up from 0 */
};

struct survivors {
    struct pair_list pairs; /* in rising order */
    float *values;          /* for each pair, one for each predicate: exact where it passes, else INFINITY */
};

void survivors_dispose(struct survivors *survivors);

struct filter;

/* Copies the predicates and borrows their features. With none, every pair survives. */
struct filter *filter_new(struct pair_space space, const struct predicate *predicates, size_t count);
void filter_free(struct filter *filter);
bool filter_finished(const struct filter *filter);

/* Replaces `out` with the survivors of the next left rows: the fewest whole rows that yield `enough`, or
 * all that are left. The split does not depend on the number of threads. Adds the rows to `progress`. */
bool filter_next(struct filter *filter, size_t enough, struct survivors *out, struct progress *progress,
                 struct error *err);

#endif
