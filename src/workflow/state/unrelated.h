/* A check that the judge is not plainly too weak: its verdicts on random pairs with little in common. */
#ifndef FDJ_WORKFLOW_UNRELATED_H
#define FDJ_WORKFLOW_UNRELATED_H

#include "fdj/base/pair.h"

#define UNRELATED_EXAMPLES 3

struct unrelated {
    size_t draws, drawn_yeses; /* that the rest was derived from */
    unsigned pairs, yeses;
    bool too_many;
    pair_id examples[UNRELATED_EXAMPLES]; /* the least alike of the yeses, if they are too many */
};

struct work;

/* The design sample's uniform draws, whose first verdicts this check reads. */
struct random sample_stream(const struct work *work);

/* Brings the question's check up to date with its verdicts. Needs the mutex. */
void unrelated_update(struct work *work);

#endif
