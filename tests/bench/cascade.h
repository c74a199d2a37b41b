/* The baselines that put one threshold on the similarity of whole records, here IDF-weighted 3-grams. */
#ifndef FDJ_TESTS_CASCADE_H
#define FDJ_TESTS_CASCADE_H

#include "bench/trial.h"

/* All that a cascade depends on: with the matches in order of distance, what a threshold at each admits. */
struct ranking {
    uint64_t pairs;
    size_t count;
    struct admitted {
        uint64_t matches, others;
    } * at;
};

struct ranking ranking_measure(const struct dataset *set);
void ranking_dispose(struct ranking *ranking);

/* Draws uniformly until 250 matches, takes the tightest threshold that they certify, and judges the rest of
 * what it admits. */
struct outcome cascade_sampled(const struct ranking *ranking, uint64_t seed);

/* The paper's optimal cascade, which is given the tightest threshold that meets the target for nothing. */
struct outcome cascade_optimal(const struct ranking *ranking);

#endif
