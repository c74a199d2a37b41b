/* How many sampled matches r freely chosen thresholds may miss.
 *
 * In the paper's worst case each axis holds 1/r of the matches, so a sample is k uniform points on r
 * segments. Giving up j points of a segment cuts it off as far as its (j+1)-th point, and a sample misleads
 * at m if some split of m misses cuts off more than 1 - T in all. One trial yields the least such m, so one
 * simulation serves every m.
 *
 * A simulation cannot vouch for a very small delta, and the segments are the worst case only while
 * r <= 1/(1 - T). A union bound covers both gaps, as it holds for any data: one fixed split cuts off at most
 * m + r gaps between sampled points, and there are C(m + r - 1, r - 1) splits. */
#include "fdj/stats/stats.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

#include <math.h>

enum {
    TRIALS = 20000,
};

/* The part of delta that pays for the chance that the simulation flatters. */
#define SIMULATION_SHARE 0.01

/* The part of a sample that has not been looked at: `points` uniform points on `length`. */
struct unseen {
    unsigned points;
    double length;
};

/* Walks in from one end of a segment: depths[j] becomes the length cut off by giving up j points. */
static void walk_segment(struct unseen *unseen, double segment, double *depths, unsigned count,
                         struct random *random)
{
    double depth = 0;
    for (unsigned j = 0; j < count; j++) {
        if (depth < segment) {
            double gap = INFINITY;
            if (unseen->points > 0)
                gap = unseen->length * (1 - pow(random_unit(random), 1.0 / unseen->points));
            bool met = gap < segment - depth;
            unseen->points -= met;
            unseen->length -= met ? gap : segment - depth;
            depth = met ? depth + gap : segment;
        }
        depths[j] = depth;
    }
}

/* cuts[m] is the most that m misses cut off; this lets them use one more segment. */
static void add_segment(double *cuts, const double *depths, unsigned count)
{
    for (unsigned misses = count; misses-- > 0;) {
        double most = 0;
        for (unsigned here = 0; here <= misses; here++)
            most = GREATER(most, cuts[misses - here] + depths[here]);
        cuts[misses] = most;
    }
}

/* For each m below `count`, the number of trials that mislead. The caller owns the result. */
static unsigned *simulate(unsigned matches, unsigned count, unsigned clauses, double recall, unsigned trials)
{
    unsigned *failures = xcalloc(count, sizeof *failures);
    double *cuts = xcalloc(count, sizeof *cuts), *depths = xcalloc(count, sizeof *depths);
    struct random random = random_stream(matches, "worst case", clauses);
    for (unsigned trial = 0; trial < trials; trial++) {
        struct unseen unseen = {matches, 1};
        walk_segment(&unseen, 1.0 / clauses, cuts, count, &random);
        for (unsigned clause = 1; clause < clauses; clause++) {
            walk_segment(&unseen, 1.0 / clauses, depths, count, &random);
            add_segment(cuts, depths, count);
        }
        for (unsigned misses = 0; misses < count; misses++)
            failures[misses] += cuts[misses] > 1 - recall;
    }
    free(cuts);
    free(depths);
    return failures;
}

double worst_case_risk(unsigned matches, unsigned misses, unsigned clauses, double recall, unsigned trials)
{
    if (clauses <= 1)
        return binomial_at_most(misses, matches, 1 - recall);
    if (misses >= matches || trials == 0)
        return 1;
    unsigned *failures = simulate(matches, misses + 1, clauses, recall, trials);
    double risk = (double)failures[misses] / trials;
    free(failures);
    return risk;
}

static double one_split_risk(unsigned matches, unsigned misses, unsigned clauses, double recall)
{
    return binomial_at_most(misses + clauses - 1, matches, 1 - recall);
}

/* How many values of m, from 0 up, the union bound allows. It is exact for one clause, and for m = 0. */
static unsigned allowed_by_union(unsigned matches, unsigned clauses, double recall, double risk)
{
    unsigned count = 0;
    double splits = 1;
    while (count < matches && splits * one_split_risk(matches, count, clauses, recall) <= risk) {
        count++;
        splits *= (double)(count + clauses - 1) / count;
    }
    return count;
}

/* The same by simulation, which allows an m riskier than `risk` with probability at most `doubt`. Failures
 * only rise with m and the tests stop at the first refusal, so they share that one `doubt`. */
static unsigned allowed_by_simulation(unsigned matches, unsigned clauses, double recall, double risk,
                                      double doubt)
{
    unsigned conceivable = 0;
    while (conceivable < matches && one_split_risk(matches, conceivable, clauses, recall) <= risk)
        conceivable++;
    if (conceivable <= 1 || binomial_at_most(0, TRIALS, risk) > doubt)
        return 0;
    unsigned *failures = simulate(matches, conceivable, clauses, recall, TRIALS);
    unsigned count = 0;
    while (count < conceivable && binomial_at_most(failures[count], TRIALS, risk) <= doubt)
        count++;
    free(failures);
    return count;
}

int adjusted_misses(unsigned matches, unsigned clauses, double recall, double delta)
{
    bool segments_are_worst = clauses * (1 - recall) <= 1 + 1e-9;
    if (clauses <= 1 || !segments_are_worst)
        return (int)allowed_by_union(matches, GREATER(clauses, 1), recall, delta) - 1;
    double doubt = delta * SIMULATION_SHARE, risk = delta - doubt;
    unsigned proven = allowed_by_union(matches, clauses, recall, risk);
    unsigned simulated = allowed_by_simulation(matches, clauses, recall, risk, doubt);
    return (int)GREATER(proven, simulated) - 1;
}
