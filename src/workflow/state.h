/* The work's state, shared by the files of this module.
 *
 * A job runs without the lock. It alone changes the findings, the survey and the spending, so it may read
 * those freely, and takes the lock to change them. The settings cannot change under it. The design can, so a
 * job reads it through work_design_copy. After any change comes work_settle, which derives the layout; the
 * view is derived from all of this when it is next asked for. */
#ifndef FDJ_WORKFLOW_STATE_H
#define FDJ_WORKFLOW_STATE_H

#include "attempt.h"
#include "design.h"
#include "ledger.h"
#include "survey.h"

#include "fdj/base/memory.h"

#include <pthread.h>

struct tally {
    uint64_t draws, matches;
};

/* The design sample, and how far stages 1 to 3 have come. */
struct sample {
    unsigned size; /* 0 until drawn; each enlargement adds one */
    struct pair_list matches;
    double row_estimate; /* of all matches, from those found for each random row */
    struct tally drawn;  /* its own uniform draws */
    struct tally absorbed;
    unsigned absorbed_attempt; /* the last whose draws have joined it */
    unsigned rounds;
    struct strings tried; /* built-in proposals that did not earn a place */
    bool stalled;         /* the last round gained nothing, and the sample has not grown since */
    bool designed;
};

/* All that belongs to one question: a condition put to one judge. */
struct findings {
    struct digest question;
    struct ledger ledger;
    struct sample sample;
    struct attempt *attempt; /* the latest, or NULL */
    double delta_spent;
};

/* The outcome of the scaffold search on some basis of features, sample and targets. */
struct draft {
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
struct layout {
    struct placed_feature placed[MOST_CLAUSES][MOST_ALTERNATIVES];
    struct thresholds pins; /* NAN where free */
    struct thresholds thresholds;

    bool locked; /* the attempt belongs to this scaffold and these targets */
    size_t locked_clause[MOST_CLAUSES];
    struct thresholds locked_thresholds; /* by the attempt's clauses; a dropped one is fully open */
    bool certifiable;

    bool measured;            /* the rest is known */
    struct scaffold surveyed; /* of places in the survey */
    struct cost_estimate estimate;
    double passes, clause_passes[MOST_CLAUSES];
    unsigned keeps, clause_keeps[MOST_CLAUSES];
};

/* Entry i's document holds the state on the other side of that edit. */
struct history {
    unsigned first; /* entries dropped for age */
    struct strings labels;
    size_t done;
};

struct work {
    pthread_mutex_t lock;
    struct work_hooks hooks;
    struct progress progress;
    bool busy;
    const char *activity;
    enum purpose purpose;

    char *path;
    struct store *store;
    bool read_only;
    struct table *owned[2];
    struct tables tables;
    struct pair_space space;
    uint64_t pairs;
    struct digest records;

    struct settings settings;
    struct digest judge; /* of the model and its instructions, or of the key's pairs */
    struct pair_list key;
    struct model_settings *models;
    struct model_client *client;
    struct token_estimate tokens; /* of one question to a model */
    struct spending spending[PURPOSE_COUNT];
    unsigned attempts; /* on all questions, so that each has a random stream of its own */

    struct findings found;
    struct design design;
    struct history history;

    struct survey *survey;
    struct {
        struct feature **items;
        size_t count, capacity;
    } spares; /* built for sampling, and kept for the first round */
    struct ladder_costs *ladder_costs;
    struct digest ladder_costs_basis;
    struct draft draft;
    struct layout layout;

    uint64_t revision, layout_revision, view_layout_revision;
    struct view view;
    double *accepted_cover; /* of each surveyed match */
    double *listed_cover;   /* the same, but under the pending features until one is accepted */
};

/* work.c */
bool work_save(struct work *work, struct error *err); /* the settings and the design */
void work_touch(struct work *work);                   /* the view is out of date */
void work_say(struct work *work, const char *format, ...) PRINTF_LIKE(2, 3);
struct design work_design_copy(struct work *work);
struct spending work_spent(const struct work *work);
struct name name_pair(const struct work *work, pair_id pair);
struct digest records_digest(struct tables tables);

/* Names the job's next step. A `total` of 0 is unknown. */
void work_step(struct work *work, const char *activity, enum purpose purpose, double total);

/* findings.c */
bool findings_load(struct work *work, struct digest question, struct findings *found, struct error *err);
bool findings_save(struct work *work, struct error *err); /* but not the verdicts or the attempt */
void findings_dispose(struct findings *found);

/* The estimate of all matches: from the design sample alone, or with calibration's draws too. */
double sample_estimate(const struct work *work, struct tally more);
double matches_estimate(const struct work *work);

/* question.c */
struct digest question_digest(const char *condition, const struct digest *judge);
struct digest key_digest(const struct pair_list *matches);
struct digest model_digest(const char *name);
bool question_edit(struct work *work, const struct edit *edit, struct error *err);

/* layout.c */
void work_settle(struct work *work);
struct evidence work_evidence(const struct work *work, const struct survey *survey, double all_matches);
float layout_cutoff(const struct layout *layout, size_t clause, size_t place, float threshold);
bool layout_is_calibrated(const struct work *work);
bool layout_is_joined(const struct work *work);

/* draft.c. A job passes a copy of the design, and may then call this without the lock. */
struct draft draft_search(const struct work *work, const struct design *design, const struct survey *survey);
void draft_dispose(struct draft *draft);

/* Brings the draft up to date. False while a feature is still to be measured. */
bool draft_update(struct work *work);

/* guarantee.c */
struct guarantee guarantee_of(const struct work *work);
struct figure promised_confidence(double delta);

/* forecast.c */
struct forecast forecast_of(const struct work *work);
bool should_judge_everything(const struct work *work);
double judge_price(const struct work *work); /* of one call; NAN if unknown */
double extraction_price(const struct work *work, double calls);
double first_rung_draws(const struct work *work, double all_matches);

/* view.c */
enum stage stage_of(const struct work *work);
const struct measure *measure_of(const struct work *work, size_t feature);
struct figure describe_cutoff(const struct feature *feature, float cutoff);
void view_dispose(struct work *work);

/* pairs.c */
size_t count_inferred(const struct work *work);
size_t count_overruled(const struct work *work);
void count_output(const struct work *work, struct view *view);

#endif
