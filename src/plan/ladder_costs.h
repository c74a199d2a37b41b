#ifndef FDJ_PLAN_LADDER_COSTS_H
#define FDJ_PLAN_LADDER_COSTS_H

#include "fdj/plan/cost.h"

/* A rung lands on some match, and its "tail" is the share of all matches that score worse. The tails that
 * matter are cut into cells. */
#define TAIL_CELLS 100
#define MOST_OFFERS 5

struct offer {
    struct ladder ladder;
    /* The chance of landing in each cell. Higher rungs are climbed only after the first has drawn an
     * outlier, so theirs allow for one. */
    double odds[MOST_RUNGS][TAIL_CELLS];
};

struct ladder_costs {
    double recall;
    double cell_width;
    struct offer offers[MOST_OFFERS];
    size_t count;
};

#endif
