/* One attempt at calibration: what was fixed at the lock, what was drawn, and what came of it. */
#ifndef FDJ_WORKFLOW_ATTEMPT_H
#define FDJ_WORKFLOW_ATTEMPT_H

#include "settings.h"

#include "fdj/feature/feature.h"
#include "fdj/feature/scale.h"
#include "fdj/plan/dial.h"

struct locked_feature {
    char *name, *definition;
    struct digest frozen; /* of its frozen form, which is stored under this name */
    struct scale scale;
    bool whole;
    struct feature *feature; /* NULL until thawed */
};

/* The outcome of drawing up to some rung. */
struct drawn {
    uint64_t draws;
    struct pair_list matches;   /* in draw order, with repeats */
    struct pair_list undecided; /* likewise */
    struct points points;       /* the matches' clause shares */
};

void drawn_dispose(struct drawn *drawn);

struct attempt {
    /* Fixed at the lock, before the first draw. */
    unsigned number;
    struct digest question;
    struct settings settings;
    struct locked_feature features[MOST_PREDICATES];
    size_t feature_count;
    struct scaffold scaffold; /* of indexes into `features`, in rising order */
    struct dial dial;
    struct ladder ladder;
    double forecast_calls;

    struct drawn drawn;
    size_t reached; /* rungs */
    bool calibrated, accepted;
    struct thresholds certified;

    bool precision_tested;
    struct thresholds tested_at;
    double tested_matches;     /* the estimate from which the tested prefixes were cut */
    struct pair_list inferred; /* sorted */

    bool joined, topped_up;
    struct thresholds joined_at; /* every pair that passes these is judged or inferred */
    uint64_t survivors;
};

void attempt_free(struct attempt *attempt);
bool attempt_save(const struct attempt *attempt, struct store *store, struct error *err);

/* Leaves `*attempt` NULL if there is none of that number. */
bool attempt_load(struct store *store, unsigned number, struct pair_space space, struct attempt **attempt,
                  struct error *err);

/* A pair's share in each clause, from its value under each locked feature. */
void attempt_selectivities(const struct attempt *attempt, const float *values, float *shares);

/* The clause shares of any pairs. Needs the features thawed. */
bool attempt_points(const struct attempt *attempt, const struct pair_list *pairs, struct points *points,
                    const struct progress *progress, struct error *err);

/* The tightest dial setting that any of the rungs reached allows, and that rung's index. */
double attempt_setting(const struct attempt *attempt, size_t *rung);

/* True if no pair can pass `inner` and fail `outer`. */
bool attempt_within(const struct attempt *attempt, const struct thresholds *inner,
                    const struct thresholds *outer);

/* A threshold in the feature's own units, rounded down where its values are whole. */
float natural_cutoff(const struct scale *scale, bool whole, float threshold);

#endif
