#include "fdj/stats/bound.h"

#include "fdj/stats/stats.h"

#include <assert.h>
#include <math.h>

/* Saved sessions rest on these, so they can never change. A large theta pays most when there is no hit, and a
 * small one forgives a few. */
static const double thetas[BOUND_TERMS] = {30, 2.5, 1.5, 0.9, 0.5, 0.25};
static const double weights[BOUND_TERMS] = {0.25, 0.3, 0.2, 0.13, 0.08, 0.04};

/* A recall target is taken as a whole number of these parts, rounded up. */
#define RECALL_PARTS 1000000000U

#define LIMIT_RISK 0.05
#define BISECTIONS 40

/* Only the mean and the second moment of a lineup round's hits are known. This is the largest value of
 * E[exp(-theta x)] that they allow. */
static double lineup_log_phi(double theta, double mean, double noticing)
{
    if (noticing <= 0)
        return 0;
    double b = 1 + mean / noticing;
    return log1p(noticing * mean / b * expm1(-theta * b));
}

double bound_log_factor(size_t term, const struct round_tally *round, double missing, double hits)
{
    assert(term < BOUND_TERMS && round->share >= 0 && round->share <= 1 && round->noticing <= 1);
    double theta = thetas[term];
    double mean = round->share * missing;
    double log_phi =
        round->kind == ROUND_PAIRS ? mean * expm1(-theta) : lineup_log_phi(theta, mean, round->noticing);
    return -theta * hits - log_phi;
}

double bound_log_term(const struct sweep_tally *tally, size_t term, double missing)
{
    double sum = log(weights[term]);
    for (size_t i = 0; i < tally->count; i++) {
        const struct round_tally *round = &tally->rounds[i];
        double visible =
            missing + (double)round->found_since - (round->kind == ROUND_PAIRS ? 0 : tally->blind);
        sum += bound_log_factor(term, round, fmax(visible, 0), (double)round->hits);
    }
    return sum;
}

double bound_log_evidence(const struct sweep_tally *tally, double missing)
{
    double terms[BOUND_TERMS];
    double largest = -INFINITY;
    for (size_t i = 0; i < BOUND_TERMS; i++) {
        terms[i] = bound_log_term(tally, i, missing);
        largest = fmax(largest, terms[i]);
    }
    double sum = 0;
    for (size_t i = 0; i < BOUND_TERMS; i++)
        sum += exp(terms[i] - largest);
    return largest + log(sum);
}

/* The evidence grows with the number missing, so bisection finds the least number that it rules out. */
uint64_t bound_most_missing(const struct sweep_tally *tally, double delta, uint64_t open)
{
    uint64_t possible = 0;
    uint64_t ruled_out = open + 1;
    while (ruled_out - possible > 1) {
        uint64_t middle = possible + (ruled_out - possible) / 2;
        if (bound_log_evidence(tally, (double)middle) >= -log(delta))
            ruled_out = middle;
        else
            possible = middle;
    }
    return possible;
}

uint64_t bound_shortfall(uint64_t kept, uint64_t found, double recall)
{
    assert(kept <= found && recall > 0 && recall <= 1);
    uint64_t parts = (uint64_t)ceil(recall * RECALL_PARTS - 1e-4);
    uint64_t first_short = kept / parts * RECALL_PARTS + kept % parts * RECALL_PARTS / parts + 1;
    return first_short > found ? first_short - found : 0;
}

double chance_at_most(unsigned successes, unsigned trials)
{
    double low = 0;
    double high = 1;
    for (int i = 0; successes < trials && i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        if (binomial_at_most(successes, trials, middle) > LIMIT_RISK)
            low = middle;
        else
            high = middle;
    }
    return high;
}

double chance_at_least(unsigned successes, unsigned trials)
{
    return 1 - chance_at_most(trials - successes, trials);
}
