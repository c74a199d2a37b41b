/* The free features that suit a pair of tables. */
#ifndef FDJ_PROPOSE_CANDIDATES_H
#define FDJ_PROPOSE_CANDIDATES_H

#include "census.h"

#include "fdj/propose/propose.h"

struct candidate {
    struct feature_spec spec;
    const struct profile *field[2]; /* borrowed from the census; NULL for several columns */
    double effort;                  /* of comparing two records, where comparing two titles takes 1 */
};

struct candidates {
    struct candidate *items;
    size_t count, capacity;
};

/* All that are worth a trial, without repeats, the plainest first. `thorough` adds those that are slow and
 * seldom win, such as one list against another. */
struct candidates candidates_for(const struct census *census, bool thorough);

/* A few that are unlike each other; for `large` tables, only the quickest. */
struct candidates starting_candidates(const struct census *census, bool large);

/* Takes over the candidate's definition, and drops it if the list has one like it. */
void candidates_add(struct candidates *list, struct candidate candidate);
void candidates_dispose(struct candidates *candidates);

/* Appends the definition with a name and a description. */
void propose_candidate(const struct candidate *candidate, struct proposals *out);

#endif
