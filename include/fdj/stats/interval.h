/* What a random sample shows about a share of a finite population. Pure functions. */
#ifndef FDJ_STATS_INTERVAL_H
#define FDJ_STATS_INTERVAL_H

#include <stdint.h>

/* The answers about items drawn uniformly, without replacement. */
struct sample_counts {
    uint64_t population;
    unsigned yes, no, unsure;
};

static inline unsigned sample_counts_drawn(struct sample_counts counts)
{
    return counts.yes + counts.no + counts.unsure;
}

struct interval {
    double low, high;
};

/* The exact interval for the population's share of yeses: each end is wrong with a chance of at most half of
 * `risk`. An unsure item counts as a no for the low end and as a yes for the high end, so the interval holds
 * whatever those items really are. An empty sample gives 0 to 1. */
struct interval interval_exact(struct sample_counts counts, double risk);

/* The counts that a sample of `size` would have, if its answers came in the same proportions. */
struct sample_counts sample_counts_scaled(struct sample_counts counts, unsigned size);

/* About the smallest such sample whose interval is half as wide. 0 if none up to `largest` is, or if the
 * interval is a point already. */
unsigned interval_halving_size(struct sample_counts counts, double risk, unsigned largest);

#endif
