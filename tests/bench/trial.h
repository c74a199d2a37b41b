/* One run of the real pipeline on a data set, in memory, with its answer key as the judge. A benchmark has
 * nothing to recover, so any unexpected error ends the program. */
#ifndef FDJ_TESTS_TRIAL_H
#define FDJ_TESTS_TRIAL_H

#include "fdj/workflow/view.h"
#include "generators/draft.h"

/* The product's defaults, which every benchmark uses. */
#define TARGET_RECALL 0.9
#define TARGET_DELTA 0.1

extern const char *const method_names[2];

void must(bool ok, const struct error *err);

/* The session has its own copy of the tables. */
struct work *trial_start(const struct dataset *set, enum method method, uint64_t seed);
void trial_edit(struct work *work, struct edit edit);
void trial_set(struct work *work, const char *name, const char *value);
void trial_run(struct work *work, enum job_kind kind);

struct definition {
    const char *name, *text;
};

/* Samples, then imposes features and a scaffold as a user would. The list ends with a NULL name. */
void trial_design(struct work *work, const struct definition *features, const char *scaffold);

struct outcome {
    double calls, calls_in[ASKED_IN_COUNT];
    double forecast_calls;    /* at the lock; 0 if there was none */
    double recall, precision; /* of the output, against the key; 1 where there is nothing to count */
    double filter_recall;
    uint64_t inferred;
    bool certified, exhaustive;
    struct rung rung; /* where calibration stopped; zero if at none */
};

struct outcome trial_outcome(struct work *work, const struct dataset *set);

bool falls_short(double share, double target);

#endif
