/* The methods side by side on one data set, over seeds 1, 2, 3... */
#ifndef FDJ_TESTS_COMPARE_H
#define FDJ_TESTS_COMPARE_H

#include "bench/trial.h"

enum contender {
    BY_LADDER = METHOD_LADDER,
    BY_PAPER = METHOD_PAPER,
    BY_CASCADE,
    BY_OPTIMAL_CASCADE,
    CONTENDER_COUNT,
};

extern const char *const contender_names[CONTENDER_COUNT];

/* From arguments of the form NAME=VALUE. An empty value leaves the default. */
struct options {
    const char *data;
    const char *set, *method; /* names between commas; NULL for all */
    unsigned seeds;
    bool each; /* describe each run on standard error */
};

/* Exits with a message on a bad argument. */
struct options options_parse(int argc, char **argv, unsigned default_seeds);
bool is_chosen(const char *choice, const char *name);

/* Sums over runs. */
struct tally {
    unsigned runs, missed;
    unsigned forecasts, good_forecasts; /* good: within a factor of 1.5 of the final cost */
    double calls, calls_in[ASKED_IN_COUNT], recall, cpu_seconds;
};

struct comparison {
    char name[64];
    double pairs, matches;
    struct tally by[CONTENDER_COUNT];
};

struct comparison compare(const char *name, const struct dataset *set, const struct options *options);

/* Markdown: a row for each set, with each method's mean judge calls as a percentage of all pairs. */
void print_costs(const char *heading, const struct comparison *rows, size_t count);

/* Markdown: a row for each set and method, then the pooled accuracy of the forecasts. */
void print_details(const struct comparison *rows, size_t count);

#endif
