/* What a join will cost, as a share of all pairs. These forecasts steer choices; no guarantee rests on
 * them. */
#ifndef FDJ_PLAN_COST_H
#define FDJ_PLAN_COST_H

#include "fdj/plan/dial.h"

/* The ladders on offer for one recall target and delta, with the odds of where each rung will land. */
struct ladder_costs;

struct ladder_costs *ladder_costs_for_ladder(double recall, double delta);

/* The paper's rule, approximated as a ladder of one rung. */
struct ladder_costs *ladder_costs_for_paper(double recall, double delta);
void ladder_costs_free(struct ladder_costs *ladder_costs);

/* The ladder whose first rung draws the fewest matches. */
struct ladder ladder_costs_first_ladder(const struct ladder_costs *ladder_costs);

/* The paper's calibration sample: 200 matches, or more where that would allow no threshold at all. */
struct rung paper_rung(unsigned clauses, double recall, double delta);

/* What is known before calibration. */
struct evidence {
    struct measured_pairs matches; /* the design sample's */
    struct measured_pairs probe;   /* uniform pairs, judged or not */
    const double *extraction;      /* for each feature, the cost of extracting it from every record */
    double pairs, all_matches;     /* in the whole join; the second is an estimate */
    const struct ladder_costs *ladder_costs;
};

struct cost_estimate {
    struct dial dial;
    struct ladder ladder;
    double calibrate, confirm, extract; /* expected */
    double total;
    double typical; /* the median of the calls to the judge */
};

/* Fits the scaffold's dial and picks its cheapest ladder. `pins` is as for thresholds_fit. */
struct cost_estimate estimate_cost(const struct evidence *evidence, const struct scaffold *scaffold,
                                   const struct thresholds *pins);

/* The share of all pairs that is judged in drawing so many matches. */
double drawing_cost(double drawn_matches, double all_matches);

struct climb {
    const struct ladder *ladder;
    size_t reached;       /* rungs so far, at least 1 */
    const double *drawn;  /* the scores of the matches drawn up to there */
    const double *design; /* the scores of the design sample's matches */
    size_t design_count;
    const struct curve *curve;
    double setting; /* the best that the rungs so far allow */
    double all_matches;
};

/* True if some higher rung is forecast to save more refinement than its draws cost. */
bool climb_pays(const struct climb *climb);

#endif
