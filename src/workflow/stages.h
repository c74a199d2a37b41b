/* The steps that jobs are made of. All run on the job's thread, without the lock. Each one's decisions
 * follow from the seed and the verdicts alone, so a step that was stopped is simply run again: it finds the
 * verdicts that it had, at no cost, and goes on as it would have. */
#ifndef FDJ_WORKFLOW_STAGES_H
#define FDJ_WORKFLOW_STAGES_H

#include "state.h"

#include "fdj/filter/filter.h"

/* asking.c */

/* A client that charges the work and remembers in its file; NULL if no model is set up. */
struct model_client *client_for(struct work *work);

/* Asks about those pairs that have no verdict yet, each once. */
bool ask_judge(struct work *work, const struct pair_list *pairs, enum asked_in asked_in, struct error *err);
bool ask_about_undecided(struct work *work, struct error *err);
bool ask_for_reason(struct work *work, pair_id pair, struct error *err);
struct digest reason_key(const struct work *work, pair_id pair);

/* drawing.c: uniform draws with replacement. */
struct drawing {
    struct random random;
    enum asked_in asked_in;
    bool replay; /* asks nothing, and fails at a draw without a verdict */
    struct drawn drawn;
    bool exhausted; /* it stopped short, as half of all pairs are judged */
};

/* Goes on until it holds so many matches or has made so many draws. */
bool draw_until(struct work *work, struct drawing *drawing, size_t matches, uint64_t draws,
                struct error *err);
struct drawing calibration_drawing(const struct attempt *attempt, bool replay);

/* neighbours.c */
struct harvested {
    struct pair_list matches;
    double estimate; /* of all matches; 0 if none was found */
};

bool sample_neighbours(struct work *work, unsigned size, struct harvested *found, struct error *err);

/* sampler.c */
bool sample_enlarge(struct work *work, struct error *err);
bool sample_draw_more(struct work *work, uint64_t draws, struct error *err);
bool sample_absorb_attempt(struct work *work, struct error *err);

/* measuring.c */
enum scope {
    SCOPE_SCAFFOLD,
    SCOPE_ALL,
};

bool needs_measuring(const struct work *work, enum scope scope);
bool measure_features(struct work *work, enum scope scope, struct error *err);

/* The calls that measuring would make to a model. */
double measuring_calls(struct work *work);

/* A new survey, sharing what the present one has on the same ground once survey_extend asks for it. */
struct survey *survey_begin(struct work *work, const struct design *design);
bool survey_extend(struct work *work, struct survey *survey, const struct strings *definitions,
                   struct error *err);
void list_to_measure(const struct work *work, const struct design *design, enum scope scope,
                     struct strings *out);

/* Seals the survey and makes it the work's, searching for the scaffold if that is due. */
bool survey_publish(struct work *work, struct survey *survey, struct error *err);
struct feature *build_definition(const char *definition, const struct extract_context *context,
                                 struct error *err);
struct extract_context extract_context_for(struct work *work, const struct survey *sample);
bool prefetch_definitions(const struct strings *definitions, const struct extract_context *context,
                          struct error *err);
bool thaw_attempt(struct work *work, struct error *err);
void drop_spares(struct work *work);

/* rounds.c */
bool model_proposes(const struct work *work);
bool propose_round(struct work *work, struct error *err);

/* designing.c */
bool run_design(struct work *work, bool unattended, struct error *err);

/* lock.c */
bool needs_new_attempt(const struct work *work);
bool lock_scaffold(struct work *work, struct error *err);

/* calibrate.c */
bool calibrate(struct work *work, bool one_more_rung, struct error *err);

/* The attempt's scaffold by places in the survey, which always holds its features. */
struct scaffold attempt_in_survey(const struct work *work);

/* Saves the attempt as the job has just changed it. Needs the lock. */
bool attempt_publish(struct work *work, struct error *err);

/* survivors.c */
struct filter *filter_at(const struct work *work, const struct thresholds *thresholds);
bool next_survivors(struct work *work, struct filter *filter, struct survivors *out, struct error *err);
bool is_settled(const struct work *work, pair_id pair); /* judged, or inferred by the attempt */

/* precision.c. With `replay` it asks nothing, and fails at a draw without a verdict. */
bool infer_matches(struct work *work, const struct thresholds *thresholds, double all_matches, bool replay,
                   struct pair_list *inferred, struct error *err);

/* join.c */
bool join_survivors(struct work *work, struct error *err);
bool judge_everything(struct work *work, struct error *err);

/* quote.c. These two need the lock. */
bool job_can_start(const struct work *work, const struct job *job, struct error *err);
void describe_forecast(const struct work *work, const struct forecast *forecast, struct buffer *text);

#endif
