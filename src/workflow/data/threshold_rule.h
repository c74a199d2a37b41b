/* How an attempt turns the matches that it drew into thresholds. Ladder and paper differ in this, and in
 * little else. */
#ifndef FDJ_WORKFLOW_THRESHOLD_RULE_H
#define FDJ_WORKFLOW_THRESHOLD_RULE_H

#include "attempt.h"

#include "fdj/plan/cost.h"

struct threshold_rule {
    /* What calibration is forecast to cost under this rule. The caller frees it. */
    struct ladder_costs *(*costs)(double recall, double delta);

    /* The rungs to lock, given those that the forecast found cheapest. */
    struct ladder (*rungs)(const struct attempt *attempt, struct ladder cheapest);

    /* The cheapest thresholds that the draws so far certify, and those that one rung alone does. */
    struct thresholds (*choose)(const struct attempt *attempt, const struct points *probe);
    struct thresholds (*at_rung)(const struct attempt *attempt, size_t rung);

    /* True if the draws certify these thresholds. Needs a rung reached. */
    bool (*certifies)(const struct attempt *attempt, const struct thresholds *thresholds);

    /* Checks that the locked rungs keep within delta, and says so in `checked`. */
    bool (*check)(const struct attempt *attempt, struct strings *checked, struct error *err);
};

extern const struct threshold_rule ladder_rule, paper_rule;

#endif
