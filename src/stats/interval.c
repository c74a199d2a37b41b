/* The interval inverts the hypergeometric test: it holds every number of yeses in the population under which
 * the sample is not in either tail. It is the Clopper-Pearson interval of a finite population, and shrinks to
 * a point once everything is drawn. */
#include "fdj/stats/interval.h"

#include <assert.h>
#include <math.h>

static double log_choose(double from, unsigned chosen)
{
    double sum = 0;
    for (unsigned i = 0; i < chosen; i++)
        sum += log((from - i) / (i + 1));
    return sum;
}

/* The chance that a sample holds at least `seen` of the marked items, where it can hold exactly so many. */
static double chance_of_at_least(unsigned seen, unsigned drawn, double marked, double population)
{
    double others = population - marked;
    double log_term =
        log_choose(marked, seen) + log_choose(others, drawn - seen) - log_choose(population, drawn);
    double sum = exp(log_term);
    for (unsigned count = seen; count < drawn && count < marked; count++) {
        log_term += log((marked - count) * (drawn - count) / ((count + 1) * (others - (drawn - count) + 1)));
        sum += exp(log_term);
    }
    return sum;
}

/* The fewest marked items in the population under which `seen` of them in the sample is no surprise. */
static uint64_t fewest_marked(unsigned seen, unsigned drawn, uint64_t population, double risk)
{
    uint64_t low = seen, high = population - (drawn - seen);
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        if (chance_of_at_least(seen, drawn, (double)middle, (double)population) > risk)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

struct interval interval_exact(struct sample_counts counts, double risk)
{
    unsigned drawn = sample_counts_drawn(counts);
    assert(drawn <= counts.population);
    if (drawn == 0)
        return (struct interval){0, 1};
    uint64_t fewest = fewest_marked(counts.yes, drawn, counts.population, risk / 2);
    uint64_t most = counts.population - fewest_marked(counts.no, drawn, counts.population, risk / 2);
    return (struct interval){(double)fewest / (double)counts.population,
                             (double)most / (double)counts.population};
}

struct sample_counts sample_counts_scaled(struct sample_counts counts, unsigned size)
{
    assert(sample_counts_drawn(counts) > 0);
    double scale = (double)size / sample_counts_drawn(counts);
    unsigned yes = (unsigned)round(counts.yes * scale);
    unsigned decided = (unsigned)round((counts.yes + counts.no) * scale);
    return (struct sample_counts){counts.population, yes, decided - yes, size - decided};
}

static double width_at(struct sample_counts counts, unsigned size, double risk)
{
    struct interval interval = interval_exact(sample_counts_scaled(counts, size), risk);
    return interval.high - interval.low;
}

unsigned interval_halving_size(struct sample_counts counts, double risk, unsigned largest)
{
    unsigned too_small = sample_counts_drawn(counts);
    unsigned enough = counts.population < largest ? (unsigned)counts.population : largest;
    if (too_small == 0 || too_small >= enough)
        return 0;
    double wanted = width_at(counts, too_small, risk) / 2;
    if (width_at(counts, enough, risk) > wanted)
        return 0;
    while (too_small + 1 < enough) {
        unsigned middle = too_small + (enough - too_small) / 2;
        if (width_at(counts, middle, risk) <= wanted)
            enough = middle;
        else
            too_small = middle;
    }
    return enough;
}
