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
    FIRST_TRIALS = 1250,
    LOOKS = 3, /* each with four times the trials of the last */
    MOST_TRIALS = FIRST_TRIALS << 2 * (LOOKS - 1),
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

struct simulation {
    unsigned matches, clauses;
    double recall;
    struct random random;
    unsigned trials;
    unsigned *failures; /* for each m below `count`, the trials that misled */
    unsigned count;
};

static struct simulation simulation_start(unsigned matches, unsigned clauses, double recall, unsigned count)
{
    return (struct simulation){matches,
                               clauses,
                               recall,
                               random_stream(matches, "worst case", clauses),
                               .failures = xcalloc(count, sizeof(unsigned)),
                               .count = count};
}

static void simulate_up_to(struct simulation *run, unsigned trials)
{
    double *cuts = xcalloc(run->count, sizeof *cuts), *depths = xcalloc(run->count, sizeof *depths);
    double segment = 1.0 / run->clauses;
    for (; run->trials < trials; run->trials++) {
        struct unseen unseen = {run->matches, 1};
        walk_segment(&unseen, segment, cuts, run->count, &run->random);
        for (unsigned clause = 1; clause < run->clauses; clause++) {
            walk_segment(&unseen, segment, depths, run->count, &run->random);
            add_segment(cuts, depths, run->count);
        }
        for (unsigned misses = 0; misses < run->count; misses++)
            run->failures[misses] += cuts[misses] > 1 - run->recall;
    }
    free(cuts);
    free(depths);
}

double worst_case_risk(unsigned matches, unsigned misses, unsigned clauses, double recall, unsigned trials)
{
    if (clauses <= 1)
        return binomial_at_most(misses, matches, 1 - recall);
    if (misses >= matches || trials == 0)
        return 1;
    struct simulation run = simulation_start(matches, clauses, recall, misses + 1);
    simulate_up_to(&run, trials);
    double risk = (double)run.failures[misses] / trials;
    free(run.failures);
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
 * only rise with m and the tests stop at the first refusal, so only the first m that is too risky needs
 * paying for, once at each look. */
static unsigned allowed_by_simulation(unsigned matches, unsigned clauses, double recall, double risk,
                                      double doubt)
{
    unsigned conceivable = 0;
    while (conceivable < matches && one_split_risk(matches, conceivable, clauses, recall) <= risk)
        conceivable++;
    if (conceivable <= 1 || binomial_at_most(0, MOST_TRIALS, risk) > doubt / LOOKS)
        return 0;
    struct simulation run = simulation_start(matches, clauses, recall, conceivable);
    unsigned count = 0;
    for (unsigned trials = FIRST_TRIALS; trials <= MOST_TRIALS && count < run.count; trials *= 4) {
        simulate_up_to(&run, trials);
        while (count < run.count && binomial_at_most(run.failures[count], trials, risk) <= doubt / LOOKS)
            count++;
        /* Drop each m that more trials are unlikely to allow. Refusing one is always safe. */
        while (run.count > count && run.failures[run.count - 1] > trials * risk + sqrt(trials * risk))
            run.count--;
    }
    free(run.failures);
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
