/* Joins built to make the guarantee fail as often as it can, and a count of how often it does. */
#ifndef FDJ_TESTS_HOSTILE_H
#define FDJ_TESTS_HOSTILE_H

#include "bench/trial.h"

struct hostile_case {
    const char *name;
    struct dataset (*make)(unsigned axes);
    unsigned axes;
    const char *scaffold;  /* imposed by hand over the axes a, b, c and d; NULL leaves the design to fdj */
    bool climbs;           /* the user draws up to the top rung, and so keeps the cheapest of them all */
    const char *precision; /* NULL for 1 */
};

/* Ends with a NULL name. */
extern const struct hostile_case hostile_cases[];

/* Counts of runs. */
struct coverage {
    unsigned runs;
    unsigned filter_misses; /* the thresholds alone passed less than the recall target */
    unsigned output_misses; /* the output fell short of either target */
    unsigned at_a_rung;     /* calibration certified thresholds */
    unsigned exhaustive;    /* every pair was judged in the end */
    unsigned inferring;     /* some matches were accepted unjudged */
    unsigned uncertified;
};

/* Runs seeds 1 to `runs`, on all cores. */
struct coverage coverage_measure(const struct hostile_case *hostile, enum method method, unsigned runs);

/* Delta plus three standard errors, rounded up to a whole percent: 130 misses in 1,000 runs. */
unsigned coverage_limit(unsigned runs);

#endif
