/* The paper's rule: one sample, and any thresholds that miss no more of it than the adjusted target allows.
 */
#include "threshold_rule.h"

static struct ladder one_rung(const struct attempt *attempt, struct ladder cheapest)
{
    const struct settings *settings = &attempt->settings;
    cheapest.rungs[0] =
        paper_rung((unsigned)attempt->scaffold.count, settings->recall, recall_delta(settings));
    return cheapest;
}

static bool certifies(const struct attempt *attempt, const struct thresholds *thresholds)
{
    struct rung rung = attempt->ladder.rungs[0];
    return points_passing(&attempt->drawn.points, thresholds) >= rung.matches - rung.misses;
}

/* Pins are kept if they can be certified, and otherwise ignored. */
static struct thresholds choose(const struct attempt *attempt, const struct points *probe)
{
    struct thresholds pins;
    for (size_t c = 0; c < MOST_CLAUSES; c++)
        pins.of[c] = attempt->dial.pinned[c] ? attempt->dial.base.of[c] : NAN;
    size_t misses = attempt->ladder.rungs[0].misses;
    struct thresholds fitted = thresholds_fit(&attempt->drawn.points, probe, misses, &pins);
    return certifies(attempt, &fitted) ? fitted : thresholds_fit(&attempt->drawn.points, probe, misses, NULL);
}

static struct thresholds at_rung(const struct attempt *attempt, size_t rung)
{
    (void)rung;
    return attempt->certified;
}

static bool check(const struct attempt *attempt, struct strings *checked, struct error *err)
{
    const struct settings *settings = &attempt->settings;
    struct rung rung = attempt->ladder.rungs[0];
    if (attempt->ladder.count != 1 ||
        (int)rung.misses > adjusted_misses(rung.matches, (unsigned)attempt->scaffold.count, settings->recall,
                                           recall_delta(settings)))
        return FAIL(err, ERROR_FAILED, "the adjusted target does not allow %u misses among %u matches",
                    rung.misses, rung.matches);
    strings_printf(checked, "The adjusted target allows %u misses among %u matches.", rung.misses,
                   rung.matches);
    return true;
}

const struct threshold_rule paper_rule = {.costs = ladder_costs_for_paper,
                                          .rungs = one_rung,
                                          .choose = choose,
                                          .at_rung = at_rung,
                                          .certifies = certifies,
                                          .check = check};
