/* What the model proposer is shown. */
#ifndef FDJ_PROPOSE_BRIEFING_H
#define FDJ_PROPOSE_BRIEFING_H

#include "examples.h"

struct briefing {
    const struct proposal_request *request;
    struct examples examples;
    bool offers_model, offers_semantic; /* they are set up, and cheap enough */
    unsigned brevity;                   /* each step leaves about a third as much of the data */
};

struct briefing briefing_new(const struct proposal_request *request);
void briefing_dispose(struct briefing *briefing);

/* Append the system message, and the JSON Schema of a reply. */
void briefing_add_text(struct buffer *out, const struct briefing *briefing);
void briefing_add_schema(struct buffer *out, const struct briefing *briefing);

/* Appends one line: the first few values, or that there are none, or why it failed. */
void add_extraction(struct buffer *out, const struct extraction *extraction);

#endif
