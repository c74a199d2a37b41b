/* What the model proposer is shown at every step. */
#ifndef FDJ_PROPOSE_BRIEFING_H
#define FDJ_PROPOSE_BRIEFING_H

#include "fdj/propose/propose.h"

/* The worst-covered matches, then the near misses. Without either, one pair that nobody has judged. */
struct examples {
    struct pair_list pairs;
    size_t matches, judged;
};

struct examples examples_of(const struct proposal_request *request);

/* The system message. Each step of `brevity` leaves about a third as much of the data. */
char *briefing_text(const struct proposal_request *request, const struct examples *examples,
                    unsigned brevity);

/* Appends one line: the first few values, or that there are none, or why it failed. */
void add_extraction(struct buffer *out, const struct extraction *extraction);

#endif
