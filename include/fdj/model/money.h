/* What was spent, and how much may be. */
#ifndef FDJ_MODEL_MONEY_H
#define FDJ_MODEL_MONEY_H

#include <stdint.h>

enum purpose {
    PURPOSE_LABELLING,    /* the design sample and calibration */
    PURPOSE_CONSTRUCTION, /* proposing features and trying them on the sample */
    PURPOSE_INFERENCE,    /* extracting the locked features from every record */
    PURPOSE_REFINEMENT,   /* judging the survivors */
    PURPOSE_COUNT,
};

struct spending {
    uint64_t calls; /* answered requests, or questions to an answer key or the user */
    uint64_t input_tokens, output_tokens;
    uint64_t unpriced_calls; /* those that `usd` leaves out for want of a price */
    double usd;
};

static inline void spending_add(struct spending *total, const struct spending *more)
{
    total->calls += more->calls;
    total->input_tokens += more->input_tokens;
    total->output_tokens += more->output_tokens;
    total->unpriced_calls += more->unpriced_calls;
    total->usd += more->usd;
}

struct caps {
    double usd;     /* INFINITY for none */
    uint64_t calls; /* UINT64_MAX for none */
};

#endif
