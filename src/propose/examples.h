/* The pairs that the model proposer is shown, and on which its features are tried. */
#ifndef FDJ_PROPOSE_EXAMPLES_H
#define FDJ_PROPOSE_EXAMPLES_H

#include "fdj/propose/propose.h"

/* Badly covered matches, then near misses. Without either, one pair that nobody has judged. */
struct examples {
    struct pair_list pairs;
    size_t matches, judged;
};

struct examples examples_of(const struct proposal_request *request);

#endif
