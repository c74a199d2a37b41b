/* One run of the real pipeline on a data set, in memory, with its answer key or the simulated model as the
 * judge. A benchmark has nothing to recover, so any unexpected error ends the program. */
#ifndef FDJ_TESTS_TRIAL_H
#define FDJ_TESTS_TRIAL_H

#include "fdj/workflow/view.h"
#include "generators/draft.h"
#include "simulated/simulated.h"

/* The product's defaults, which every benchmark uses. */
#define TARGET_RECALL 0.9
#define TARGET_DELTA 0.1

#define TRIAL_CONDITION "The two records match."

extern const char *const method_names[3];

void must(bool ok, const struct error *err);

/* The session has its own copy of the tables. */
struct work *trial_start(const struct dataset *set, enum method method, uint64_t seed);

/* The same, but kept in a file unless `path` is NULL. */
struct work *trial_start_at(const char *path, const struct dataset *set, enum method method, uint64_t seed);

/* Makes the server at `url` the judge, under the simulated model's name. */
void trial_use_server(struct work *work, const char *url);

/* The caller stops it. */
struct simulated_model *trial_start_model(const struct dataset *set, struct simulated_options options);

/* From now on each notice is appended to `notices` as a line. */
void trial_keep_notices(struct work *work, struct buffer *notices);

void trial_edit(struct work *work, struct edit edit);
void trial_set(struct work *work, const char *name, const char *value);
void trial_run(struct work *work, enum job_kind kind);

/* Runs until the session has sent `cap` requests in all, and lifts the cap. True if the join ended first. */
bool trial_run_until(struct work *work, uint64_t cap);

struct definition {
    const char *name, *text;
};

/* Samples, then imposes features and a scaffold as a user would. The list ends with a NULL name. */
void trial_design(struct work *work, const struct definition *features, const char *scaffold);

struct outcome {
    double calls, calls_in[ASKED_IN_COUNT];
    double requests, tokens; /* of every kind; an answer key counts no tokens */
    size_t rounds;
    double forecast_calls;    /* at the lock; 0 if there was none */
    double recall, precision; /* of the output, against the key; 1 where there is nothing to count. A lookup's
                                 recall is over rows */
    double filter_recall;
    uint64_t inferred;
    bool certified, exhaustive;
    struct rung rung; /* where calibration stopped; zero if at none */
};

struct outcome trial_outcome(struct work *work, const struct dataset *set);

size_t count_left_rows(const struct pair_list *sorted);
bool falls_short(double share, double target);

#endif
