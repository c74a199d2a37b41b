/* The greedy search for a scaffold, and cost to cover. */
#ifndef FDJ_PLAN_SEARCH_H
#define FDJ_PLAN_SEARCH_H

#include "fdj/plan/cost.h"

struct trial {
    unsigned step;
    struct scaffold scaffold;
    double cost;
    bool chosen;
};

/* Those of one step stand together, cheapest first. */
struct trials {
    struct trial *items;
    size_t count, capacity;
};

/* The most clauses that the paper's guarantee allows, within our own limit. */
size_t most_clauses(double recall);

/* Builds a scaffold from the listed features, and appends each candidate that it weighed to `trials`. */
struct scaffold scaffold_search(const struct evidence *evidence, const size_t *features, size_t count,
                                size_t clause_limit, struct trials *trials);

/* For each match, the non-matches in the whole join that are at least as close under one feature. They are
 * counted among the uniform `probe` values, leaving out those flagged as known matches. */
void cost_to_cover(const float *matches, size_t match_count, const float *probe, const bool *known_match,
                   size_t probe_count, double pairs, double *costs);

#endif
