/* A scaffold is an AND of clauses, each an OR of features under one threshold. Everything in this module
 * is pure, and measures distance as selectivity, here called a share. */
#ifndef FDJ_PLAN_SCAFFOLD_H
#define FDJ_PLAN_SCAFFOLD_H

#include "fdj/plan/limits.h"

#include <stdbool.h>
#include <stddef.h>

struct clause {
    size_t features[MOST_ALTERNATIVES];
    size_t count;
};

struct scaffold {
    struct clause clauses[MOST_CLAUSES];
    size_t count;
};

/* The clause that holds the feature, or -1. A feature stands in at most one. */
int scaffold_find(const struct scaffold *scaffold, size_t feature);

/* Clause number `count` starts a new one. False, with nothing changed, if there is no room. */
bool scaffold_add(struct scaffold *scaffold, size_t clause, size_t feature);

/* Also drops the clause if that empties it. */
void scaffold_remove(struct scaffold *scaffold, size_t feature);

/* Some pairs, each with its share under every feature. */
struct measured_pairs {
    const float **shares; /* [feature][pair] */
    const float *weights; /* the part of all pairs that each stands for; NULL for matches */
    size_t count;
};

/* The same pairs with their share in every clause, which is the least among the clause's features. */
struct points {
    float *shares; /* [pair * clauses + clause] */
    const float *weights;
    size_t count, clauses;
};

struct points points_of(const struct measured_pairs *pairs, const struct scaffold *scaffold);
void points_dispose(struct points *points);

static inline const float *point_at(const struct points *points, size_t index)
{
    return points->shares + index * points->clauses;
}

/* A share for each clause. A pair passes a clause at or below it, and 1 passes everything. */
struct thresholds {
    float of[MOST_CLAUSES];
};

struct thresholds thresholds_open(void);

bool point_passes(const float *shares, size_t clauses, const struct thresholds *thresholds);

/* The weight, or without weights the number, of the points that pass every clause. */
double points_passing(const struct points *points, const struct thresholds *thresholds);

/* The cheapest thresholds that miss at most `misses` of the matches. `pins` holds a fixed threshold or NAN
 * for each clause, and may be NULL; where the pins alone miss more, no further match is given up. */
struct thresholds thresholds_fit(const struct points *matches, const struct points *probe, size_t misses,
                                 const struct thresholds *pins);

#endif
