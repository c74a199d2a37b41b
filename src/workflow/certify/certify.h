/* The methods that lock a filter and calibrate it before they join: ladder and paper. Their steps run on the
 * job's thread without the mutex, and resume as those in stages/ do. */
#ifndef FDJ_WORKFLOW_CERTIFY_FOLDER_H
#define FDJ_WORKFLOW_CERTIFY_FOLDER_H

#include "../stages/stages.h"

#include "fdj/filter/filter.h"

/* certifiers.c */
extern const struct certifier ladder_certifier, paper_certifier;

/* finish.c */
bool run_calibrate_stage(struct work *work, struct error *err);
bool run_join_stage(struct work *work, struct error *err);
bool finish_attempt(struct work *work, const struct job *job, struct error *err);

/* assess.c, forecast.c and verify.c. These need the mutex. */
struct assessment assess_attempt(const struct work *work);
struct forecast forecast_attempt(const struct work *work);
bool filter_is_pointless(const struct work *work);
bool verify_attempt(struct work *work, struct strings *checked, struct strings *limits, struct error *err);

/* lock.c */
bool lock_scaffold(struct work *work, struct error *err);

/* calibrate.c */
bool calibrate(struct work *work, bool one_more_rung, struct error *err);

/* survivors.c */
struct filter *filter_at(const struct work *work, const struct thresholds *thresholds);
bool next_survivors(struct work *work, struct filter *filter, struct survivors *out, struct error *err);
bool is_settled(const struct work *work, pair_id pair); /* judged, or inferred by the attempt */

/* precision.c. With `replay` it asks nothing, and fails at a draw without a verdict. */
bool infer_matches(struct work *work, const struct thresholds *thresholds, double all_matches, bool replay,
                   struct pair_list *inferred, struct error *err);

/* join.c */
bool join_survivors(struct work *work, struct error *err);

#endif
