/* The probability behind the guarantee. Pure functions: numbers in, numbers out. */
#ifndef FDJ_STATS_STATS_H
#define FDJ_STATS_STATS_H

#include "fdj/base/parallel.h"

/* P(X <= at_most) for X ~ Binomial(trials, chance). */
double binomial_at_most(unsigned at_most, unsigned trials, double chance);

/* The share of all pairs below which no method that asks pair by pair can go. */
double cost_floor(double matches, double pairs, double recall, double delta);

/* After exactly `matches` sampled matches, the dial may cut off the worst `misses` of them. */
struct rung {
    unsigned matches, misses;
};

#define MOST_RUNGS 12

struct ladder {
    struct rung rungs[MOST_RUNGS];
    size_t count;
};

/* The exact chance that any rung misleads. Rungs rise in `matches`. */
double ladder_risk(const struct ladder *ladder, double recall);

/* For each of the rising `misses`, the fewest matches that keep the risk so far within `shares[i]` of
 * delta; the shares rise to at most 1. Needs 0 < recall < 1. */
struct ladder ladder_build(const unsigned *misses, const double *shares, size_t count, double recall,
                           double delta);

/* The chance, on the paper's worst case, that thresholds on `clauses` axes which miss at most `misses` of
 * `matches` sampled matches fall short of `recall`. Exact for one clause, else estimated from `trials`. */
double worst_case_risk(unsigned matches, unsigned misses, unsigned clauses, double recall, unsigned trials);

/* The paper's adjusted target, as the most misses allowed, with the simulation's own error charged to
 * delta; -1 where none is. The same arguments always give the same result. */
int adjusted_misses(unsigned matches, unsigned clauses, double recall, double delta);

/* An anytime-valid test that a share of yeses exceeds `target`, from independent uniform draws. If the
 * share is at most `target`, it ever passes with probability at most `risk`. */
struct share_test {
    double target, risk;
    double log_wealth;
    unsigned draws, yeses;
};

struct share_test share_test_start(double target, double risk);
void share_test_add(struct share_test *test, bool yes);
bool share_test_passed(const struct share_test *test);

/* True once passing within `most_draws` looks out of reach. Giving up never harms validity. */
bool share_test_hopeless(const struct share_test *test, unsigned most_draws);

#endif
