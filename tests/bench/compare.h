/* The ways to join one data set, side by side, over seeds 1, 2, 3... */
#ifndef FDJ_TESTS_COMPARE_H
#define FDJ_TESTS_COMPARE_H

#include "bench/options.h"
#include "bench/trial.h"

enum contender {
    BY_SWEEP,
    BY_PRECISION, /* the sweep, with a precision target */
    BY_LOOKUP,
    BY_SINGLE,      /* the sweep, without lineups */
    BY_SINGLE_3000, /* the same, with a stray yes once in so many pairs */
    BY_SINGLE_300,
    BY_LADDER,
    BY_PAPER,
    BY_TOP_TEN,
    BY_BLOCK,
    BY_CASCADE,
    BY_OPTIMAL_CASCADE,
    CONTENDER_COUNT,
};

const char *contender_name(enum contender by);

/* A run of fdj under way, by a contender up to BY_PAPER. */
struct entrant {
    struct work *work;
    struct simulated_model *model; /* NULL where the answer key judges */
};

struct entrant entrant_start(const struct dataset *set, enum contender by, uint64_t seed);

/* Closes the run. Requests and tokens are those that the simulated model counted, or would have. */
struct outcome entrant_end(struct entrant entrant, const struct dataset *set);

/* Sums over runs. */
struct run_totals {
    unsigned runs, missed;
    unsigned forecasts, good_forecasts; /* good: within a factor of 1.5 of the final requests */
    double forecast_ratio;              /* of forecast to final requests */
    double requests, tokens, rounds, calls, calls_in[ASKED_IN_COUNT], recall, precision, cpu_seconds;
};

void totals_add(struct run_totals *totals, const struct outcome *run);

struct comparison {
    char name[64];
    double left_rows, pairs, matches;
    struct run_totals by[CONTENDER_COUNT];
};

/* Exits with a message if the options name no contender. */
struct comparison compare(const char *name, const struct dataset *set, const struct options *options);

#endif
