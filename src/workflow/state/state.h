/* The work's state, shared by the files of this module.
 *
 * A job runs without the mutex. It alone changes the question's state, the measurements and the spending, so
 * it may read those freely, and takes the mutex to change them. The settings cannot change under it. The
 * design can, so a job reads it through work_design_copy. After any change comes work_recompute, which
 * derives the filter's state; the view is derived from all of this when it is next asked for. */
#ifndef FDJ_WORKFLOW_STATE_H
#define FDJ_WORKFLOW_STATE_H

#include "../data/copies.h"
#include "../data/design.h"
#include "../data/labels.h"
#include "../data/ledger.h"
#include "../data/measurements.h"
#include "../data/origin.h"
#include "../data/sharing.h"
#include "../data/standing.h"
#include "../data/sweep_record.h"
#include "certifier.h"
#include "shortened.h"
#include "unrelated.h"

#include "fdj/base/memory.h"
#include "fdj/workflow/view.h"

#include <assert.h>
#include <pthread.h>

struct tally {
    uint64_t draws, matches;
};

/* The design sample, and how far stages 1 to 3 have come. */
struct sample {
    unsigned size; /* 0 until drawn; each enlargement adds one */
    struct pair_list matches;
    double row_estimate;       /* of all matches, from how many the sampled rows had */
    struct tally drawn;        /* its own uniform draws */
    struct tally absorbed;     /* draws taken over from calibration, or from an earlier session */
    unsigned absorbed_attempt; /* the last attempt whose draws were taken over */
    unsigned rounds;           /* of proposals */
    struct strings tried;      /* built-in proposals that did not earn a place */
    bool stalled;              /* the last round gained nothing, and the sample has not grown since */
    bool designed;
};

/* Mean tokens, by estimate. */
struct prompt_sizes {
    double single;            /* of a question about one pair, with its reply */
    double lineup, record[2]; /* of a lineup's instructions, and of each record in it */
};

/* All that belongs to one question: a condition put to one judge. */
struct question_state {
    struct digest digest;
    struct ledger ledger;
    struct labels labels;
    struct shortened_noes shortened;
    struct judge_memory first_opinions, second_opinions;
    struct shared_verdicts shared_first, shared_second;
    struct unrelated unrelated;
    struct sample sample;
    struct attempt *attempt; /* the latest, or NULL */
    double delta_spent;      /* by all attempts */
    struct sweep_record sweep;
    struct ledger second;      /* the sweep's second opinions */
    struct prompt_sizes sizes; /* zero until the sweep needs them */
};

/* The outcome of the scaffold search on some basis of features, sample and targets. */
struct search_result {
    struct digest basis;
    struct scaffold scaffold;
    struct {
        struct search_trial *items;
        size_t count, capacity;
    } trials;
};

struct placed_feature {
    const struct feature *feature; /* NULL until measured or thawed */
    const struct scale *scale;     /* NULL until measured or locked */
    bool whole;
};

/* The design's scaffold with its thresholds as they stand. */
struct filter_state {
    struct placed_feature placed[MOST_CLAUSES][MOST_ALTERNATIVES];
    struct thresholds pins; /* NAN where free */
    struct thresholds thresholds;

    bool locked; /* the attempt belongs to this scaffold and these targets */
    size_t locked_clause[MOST_CLAUSES];
    struct thresholds locked_thresholds; /* by the attempt's clauses; a dropped one is fully open */
    bool certifiable;

    bool measured;                     /* the rest is known */
    struct scaffold measured_scaffold; /* of indexes into the measurements */
    struct cost_estimate estimate;
    double passes, clause_passes[MOST_CLAUSES];
    unsigned keeps, clause_keeps[MOST_CLAUSES];
};

/* Counts of pairs, which hold while `revision` is the work's. */
struct output_counts {
    uint64_t revision;
    int64_t matches, inferred, labelled, overruled;
    int64_t in_key; /* matches that the answer key holds, when the true recall is shown */
};

/* See edit/history.h. */
struct history {
    unsigned first; /* entries dropped for age */
    struct strings titles;
    size_t done;
};

/* The running job, as far as it decides when to stop and ask. */
struct job_terms {
    enum job_kind kind;
    bool attended, warned_of_judge;
    double judged_before,
        agreed_calls; /* the job stops if it far exceeds the agreed calls, which may be INFINITY */
};

struct work {
    pthread_mutex_t mutex;
    struct work_hooks hooks;
    const struct certifier *const *certifiers; /* by method */
    struct progress progress;
    bool busy;
    struct job_terms job;
    const char *activity;
    enum purpose purpose;

    struct store *store;
    bool read_only;
    struct table *owned[2];
    struct tables tables;
    struct pair_space space;
    uint64_t pairs;
    struct digest records;
    struct copies copies; /* zero until a model is first asked */
    struct origin origin;

    struct settings settings;
    struct digest judge; /* of the model and its instructions, or of the key's pairs */
    struct pair_list key;
    struct pair_list known; /* another tool's pairs; sorted */
    struct {
        double seconds, requests, last_reply;
    } pace; /* of the model since the work was opened, for forecasts of time */
    struct model_settings *models;
    struct model_client *client;
    struct token_estimate tokens; /* of one question to a model */
    struct spending spending[PURPOSE_COUNT];
    unsigned attempts; /* on all questions, so that each has a random stream of its own */

    struct question_state question;
    struct design design;
    struct history history;

    struct measurements *measurements;
    struct {
        struct feature **items;
        size_t count, capacity;
    } spares; /* built for sampling, and kept so that the first round of proposals need not build them again
               */
    struct ladder_costs *ladder_costs;
    struct digest ladder_costs_basis;
    struct search_result search_result;
    struct filter_state filter;
    struct standing standing;

    uint64_t revision, filter_revision, view_filter_revision;
    struct output_counts counts;
    struct view view;
    double *accepted_cover; /* each measured match's cost to cover, under the accepted features */
    double *listed_cover;   /* the same, but while no feature is accepted, under the pending ones */
};

static inline const struct certifier *certifier_of(const struct work *work)
{
    return work->certifiers[work->settings.method];
}

/* The rule of the method that the latest attempt was made under. */
static inline const struct threshold_rule *attempt_rule(const struct work *work)
{
    assert(work->question.attempt);
    return work->certifiers[work->question.attempt->settings.method]->rule;
}

/* work.c */
bool work_save(struct work *work, struct error *err); /* the settings and the design */
void work_touch(struct work *work);                   /* marks the view as out of date */
void work_say(struct work *work, const char *format, ...) PRINTF_LIKE(2, 3);
struct design work_design_copy(struct work *work);
struct spending work_spent(const struct work *work);
struct name name_pair(const struct work *work, pair_id pair);
bool model_proposes(const struct work *work);

/* Each fails with the remedy: if the session is open for reading only, and if a job is running. */
bool is_writable(const struct work *work, struct error *err);
bool is_idle(const struct work *work, struct error *err);

/* Runs a test under the mutex, for a job. */
bool work_holds(struct work *work, bool (*test)(const struct work *work));

/* Names the job's next step. A `total` of 0 is unknown. */
void work_step(struct work *work, const char *activity, enum purpose purpose, double total);

/* identity.c */
struct digest records_digest(struct tables tables);
struct digest question_digest(const char *condition, const struct digest *judge);
struct digest key_digest(const struct pair_list *matches);
struct digest model_digest(const char *name);
struct digest reason_key(const struct work *work, pair_id pair);

/* question_state.c */
bool question_state_load(struct work *work, struct digest digest, struct question_state *state,
                         struct error *err);
bool question_state_save(struct work *work, struct error *err); /* but not the verdicts or the attempt */
bool ledger_load(struct work *work, const struct digest *question, struct ledger *ledger, struct error *err);
void question_state_dispose(struct question_state *state);

/* The estimate of all matches: from the design sample and `more` draws, or from it and calibration's. */
double sample_estimate(const struct work *work, struct tally more);
double matches_estimate(const struct work *work);

/* scaffold_search.c */
struct evidence work_evidence(const struct work *work, const struct measurements *measurements,
                              double all_matches);

/* A job passes a copy of the design, and may then call this without the mutex. */
struct search_result search_scaffold(const struct work *work, const struct design *design,
                                     const struct measurements *measurements);
void search_result_dispose(struct search_result *result);

/* Searches again if the features, sample or targets have changed. False while a feature is not measured. */
bool search_result_update(struct work *work);

/* filter_state.c */
void work_recompute(struct work *work);
float filter_state_cutoff(const struct filter_state *filter, size_t clause, size_t index, float threshold);
bool work_is_calibrated(const struct work *work);
bool work_is_joined(const struct work *work);

/* The attempt's scaffold as indexes into the measurements, which always hold its features. */
struct scaffold attempt_in_measurements(const struct work *work);

/* Saves the attempt as the job has just changed it. Needs the mutex. */
bool attempt_publish(struct work *work, struct error *err);

#endif
