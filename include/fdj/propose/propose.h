/* Proposers suggest features. They measure nothing: the caller keeps those that earn their place. */
#ifndef FDJ_PROPOSE_PROPOSE_H
#define FDJ_PROPOSE_PROPOSE_H

#include "fdj/feature/feature.h"

struct known_feature {
    const char *name, *definition, *description;
    const struct feature *feature; /* NULL if it could not be built */
    bool vetoed;
    const char *veto_reason; /* or NULL */
};

struct proposal_request {
    struct extract_context extract; /* the tables, the model client and the cancel flag */
    const char *condition;
    unsigned round;               /* from 0 */
    struct pair_list matches;     /* every sampled match, worst covered first */
    size_t example_count;         /* how many of those to show a model */
    struct pair_list near_misses; /* judged non-matches that are as close as those examples */
    const struct known_feature *known;
    size_t known_count;
    const struct strings *hints;
};

struct proposal {
    char *name; /* short: lower-case letters, digits and underscores; the caller makes it unique */
    char *definition;
    char *description;
    char *problem; /* why it is useless, or NULL. The definition is then as far as it got, maybe "" */
};

struct proposals {
    struct proposal *items;
    size_t count, capacity;
};

void proposals_dispose(struct proposals *proposals);

/* Each appends to `out` and repeats no known definition. */
typedef bool proposer(const struct proposal_request *request, struct proposals *out, struct error *err);

/* Needs no model. It proposes plain distances, most promising first; the caller tries their ranks. */
proposer propose_builtin;

/* The paper's Algorithm 2. Nonsense from the model becomes a proposal with a problem, never a failure. */
proposer propose_by_model;

/* A few unlike features under which to look for first matches, before any verdict is known. The
 * caller checks afterwards whether `progress` was cancelled. */
void propose_starters(struct tables tables, const struct progress *progress, struct proposals *out);

#endif
