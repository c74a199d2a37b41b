/* What follows from the work's state. Nothing here changes it, and all of it needs the mutex. */
#ifndef FDJ_WORKFLOW_STATUS_FOLDER_H
#define FDJ_WORKFLOW_STATUS_FOLDER_H

#include "../state/state.h"

/* progress.c */
enum scope {
    SCOPE_SCAFFOLD,
    SCOPE_ALL,
};

enum stage stage_of(const struct work *work);
enum stage design_stage(const struct work *work); /* one of the first three, which all methods share */
bool work_is_done(const struct work *work);
bool needs_new_attempt(const struct work *work);
bool needs_measuring(const struct work *work, enum scope scope);
void list_to_measure(const struct work *work, const struct design *design, enum scope scope,
                     struct strings *out);
bool is_paid(const char *definition);
bool wants_small_probe(const struct work *work, const struct design *design);

/* outcome.c */
struct pair_view decide(const struct work *work, pair_id pair);
void list_labelled(const struct work *work, struct pair_list *out);
void list_matches(const struct work *work, struct pair_list *out);
void list_matches_before_labels(const struct work *work, struct pair_list *out);
size_t count_inferred(const struct work *work);
size_t count_overruled(const struct work *work);
void count_output(struct work *work, struct view *view); /* keeps the counts for the next call */

/* Adds what one pair contributes to the counts, or takes it away if `sign` is -1. */
void counts_add_pair(const struct work *work, pair_id pair, int sign, struct output_counts *counts);

/* guarantee.c */
double recall_at_least(const struct work *work); /* by the sweep's bound */
double spent_delta(const struct work *work);     /* on this question, by attempts and by a sweep */
struct guarantee guarantee_of(const struct work *work);
struct figure promised_confidence(double delta);
void conclude(struct assessment *assessment, enum proof proof, const char *format, ...) PRINTF_LIKE(3, 4);

/* True if so many pairs without a clear verdict, beside so many matches, rule out a certificate. */
bool could_hide_matches(const struct work *work, size_t doubtful, size_t matches);
void ask_for_retry(struct assessment *assessment, const char *among, size_t undecided, size_t matches);

/* forecast.c */
struct forecast forecast_of(const struct work *work);
bool should_judge_everything(const struct work *work);
/* True if ranking all pairs takes so long that a sweep should try to do it only once. */
bool is_large_join(const struct work *work);
double judge_price(const struct work *work); /* of one call; NAN if unknown */
double extraction_price(const struct work *work, double calls);
double first_rung_draws(const struct work *work, double all_matches);

/* wording.c */
const char *calls_word(const struct work *work, double calls);
void add_price(struct buffer *text, double usd);
void describe_forecast(const struct work *work, const struct forecast *forecast, struct buffer *text);

#endif
