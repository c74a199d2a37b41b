/* Words and figures that the summary, the report and the command line must agree on. */
#ifndef FDJ_REPORT_TERMS_H
#define FDJ_REPORT_TERMS_H

#include "fdj/workflow/view.h"

/* "judge", "user", "inferred"; "" for nobody. */
const char *terms_decider(enum decider decider);

/* True for a threshold that reads well after "at most", as "2 days" does and "equal" or "any" do not. */
bool terms_is_bound(const struct predicate_view *predicate);

/* True for an alternative that passes no pair at its threshold, in a clause that has a working one. */
bool terms_is_idle(const struct clause_view *clause, size_t place);

/* "date <= 2 days AND (officers <= 0.2 OR place <= rank 3)"; "" without one. Idle alternatives are left
 * out. The caller frees it. */
char *terms_scaffold(const struct view *view);

/* NAN if the price of any call is unknown. */
double terms_cost(const struct spending *spending);

/* The calls as a share of all pairs. */
struct figure terms_share(const struct view *view, double calls);

/* True if the judge is the simulated model of tests/simulated/, which must never pass for a language model.
 */
bool terms_judge_is_simulated(const struct view *view);

#endif
