/* The ladder's rule: all thresholds move together along the dial, as far as the best rung allows. */
#include "threshold_rule.h"

#include "fdj/base/memory.h"

static struct ladder keep_cheapest(const struct attempt *attempt, struct ladder cheapest)
{
    (void)attempt;
    return cheapest;
}

static struct thresholds choose(const struct attempt *attempt, const struct points *probe)
{
    (void)probe;
    size_t rung = 0;
    return dial_thresholds(&attempt->dial, attempt_setting(attempt, &rung));
}

static struct thresholds at_rung(const struct attempt *attempt, size_t rung)
{
    double *scores = dial_scores(&attempt->dial, &attempt->drawn.points);
    double setting = rung_setting(attempt->ladder.rungs[rung], scores);
    free(scores);
    return dial_thresholds(&attempt->dial, setting);
}

static bool certifies(const struct attempt *attempt, const struct thresholds *thresholds)
{
    struct thresholds needed = choose(attempt, NULL);
    return attempt_within(attempt, &needed, thresholds);
}

static bool check(const struct attempt *attempt, struct strings *checked, struct error *err)
{
    double allowed = recall_delta(&attempt->settings);
    double risk = ladder_risk(&attempt->ladder, attempt->settings.recall);
    if (risk > allowed * (1 + 1e-9))
        return FAIL(err, ERROR_FAILED, "the ladder misleads with probability %.4g, above the %g allowed",
                    risk, allowed);
    strings_printf(checked, "The ladder misleads with probability at most %.4g, within the %g allowed.", risk,
                   allowed);
    return true;
}

const struct threshold_rule ladder_rule = {.costs = ladder_costs_for_ladder,
                                           .rungs = keep_cheapest,
                                           .choose = choose,
                                           .at_rung = at_rung,
                                           .certifies = certifies,
                                           .check = check};
