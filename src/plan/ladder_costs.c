/* Every ladder here keeps its total risk within delta; they differ in where they spend it. One that spends
 * nearly all on the first rung is cheapest under a good filter, and one that saves it for the high rungs is
 * cheapest where matches are plentiful and the filter is poor. */
#include "ladder_costs.h"

#include "fdj/base/memory.h"

#include <math.h>

#define PAPER_MATCHES 200

static void add_offer(struct ladder_costs *ladder_costs, struct ladder ladder)
{
    struct offer *offer = &ladder_costs->offers[ladder_costs->count++];
    offer->ladder = ladder;
    for (size_t r = 0; r < ladder.count; r++) {
        unsigned outliers = r > 0 ? 1 : 0;
        unsigned matches = ladder.rungs[r].matches - outliers;
        unsigned misses = ladder.rungs[r].misses - outliers;
        double beyond = 1;
        for (size_t cell = 0; cell < TAIL_CELLS; cell++) {
            double edge = (double)(cell + 1) * ladder_costs->cell_width;
            double further = cell + 1 < TAIL_CELLS ? binomial_at_most(misses, matches, edge) : 0;
            offer->odds[r][cell] = beyond - further;
            beyond = further;
        }
    }
}

static struct ladder_costs *ladder_costs_new(double recall)
{
    struct ladder_costs *ladder_costs = xcalloc(1, sizeof *ladder_costs);
    ladder_costs->recall = recall;
    ladder_costs->cell_width = fmin(2 * (1 - recall), 1) / TAIL_CELLS;
    return ladder_costs;
}

struct ladder_costs *ladder_costs_for_ladder(double recall, double delta)
{
    static const unsigned misses[] = {0, 1, 2, 4, 7, 14, 30, 60};
    static const double shares[MOST_OFFERS][COUNT_OF(misses)] = {
        {0.89, 0.95, 0.975, 0.988, 0.995, 0.998, 0.9995, 1}, {0.72, 0.86, 0.93, 0.97, 0.99, 0.996, 0.999, 1},
        {0.48, 0.68, 0.82, 0.92, 0.97, 0.99, 0.997, 1},      {0.15, 0.30, 0.48, 0.68, 0.85, 0.95, 0.99, 1},
        {0.03, 0.07, 0.12, 0.22, 0.38, 0.62, 0.84, 1},
    };
    struct ladder_costs *ladder_costs = ladder_costs_new(recall);
    for (size_t i = 0; i < MOST_OFFERS; i++)
        add_offer(ladder_costs, ladder_build(misses, shares[i], COUNT_OF(misses), recall, delta));
    return ladder_costs;
}

struct rung paper_rung(unsigned clauses, double recall, double delta)
{
    for (unsigned matches = PAPER_MATCHES;; matches += matches / 2) {
        int misses = adjusted_misses(matches, clauses, recall, delta);
        if (misses >= 0)
            return (struct rung){matches, (unsigned)misses};
    }
}

struct ladder_costs *ladder_costs_for_paper(double recall, double delta)
{
    struct ladder_costs *ladder_costs = ladder_costs_new(recall);
    add_offer(ladder_costs, (struct ladder){{paper_rung(1, recall, delta)}, 1});
    return ladder_costs;
}

void ladder_costs_free(struct ladder_costs *ladder_costs)
{
    free(ladder_costs);
}

struct ladder ladder_costs_first_ladder(const struct ladder_costs *ladder_costs)
{
    return ladder_costs->offers[0].ladder;
}
