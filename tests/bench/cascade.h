/* The baselines that put one threshold on the similarity of whole records, here IDF-weighted 3-grams. */
#ifndef FDJ_TESTS_CASCADE_H
#define FDJ_TESTS_CASCADE_H

#include "bench/trial.h"

/* All that a cascade depends on: with the matches in order of distance, what a threshold at each admits. */
struct cascade {
    uint64_t pairs;
    size_t count;
    struct admitted {
        uint64_t matches, others;
    } * at;
};

struct feature *whole_record_grams(const struct dataset *set);

struct cascade cascade_measure(const struct dataset *set);
void cascade_dispose(struct cascade *cascade);

/* Draws uniformly until 250 matches, takes the tightest threshold that they certify, and judges the rest of
 * what it admits. */
struct outcome cascade_sampled(const struct cascade *cascade, uint64_t seed);

/* The paper's optimal cascade, which is given the tightest threshold that meets the target for nothing. */
struct outcome cascade_optimal(const struct cascade *cascade);

#endif
