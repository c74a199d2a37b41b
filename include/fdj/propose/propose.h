/* Proposers suggest features. They measure nothing: the caller keeps those that prove useful. */
#ifndef FDJ_PROPOSE_PROPOSE_H
#define FDJ_PROPOSE_PROPOSE_H

#include "fdj/feature/feature.h"

struct known_feature {
    const char *name, *definition, *description;
    const struct feature *feature; /* NULL if it could not be built */
    bool vetoed;
    const char *veto_reason; /* or NULL */
    bool unseen;             /* by the user, so a proposer that thinks of it too may give it its own name */
};

struct proposal_request {
    struct extract_context extract; /* the tables, the model client and the cancel flag */
    const char *condition;
    unsigned round;               /* from 0 */
    struct pair_list matches;     /* every sampled match, worst covered first */
    size_t badly_covered;         /* how many of those; a model is shown a varied few of them */
    struct pair_list near_misses; /* judged non-matches that some feature put close */
    double allowance;             /* the most that a paid feature may cost, as feature_spec_price counts */
    struct known_feature *known;
    size_t known_count;
    const struct strings *hints;
    bool orders_search; /* the features also put a search in order, and are not only cut at thresholds */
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

/* Each appends to `out` and repeats no known definition that the user has seen. */
typedef bool proposer(const struct proposal_request *request, struct proposals *out, struct error *err);

/* The usual size of a round of the model proposer, for forecasts. */
enum {
    MODEL_ROUND_CALLS = 2,
    MODEL_ROUND_INPUT_TOKENS = 8000,
    MODEL_ROUND_OUTPUT_TOKENS = 1200,
};

/* Needs no model. It proposes plain distances, most promising first; the caller tries their ranks. */
proposer propose_builtin;

/* Asks once, and once more if there is something to repair. Nonsense from the model, and a feature that costs
 * more than the allowance, become proposals with a problem, never a failure. */
proposer propose_by_model;

/* A few unlike features under which to look for first matches, before any verdict is known. The
 * caller checks afterwards whether `progress` was cancelled. */
void propose_starters(struct tables tables, const struct progress *progress, struct proposals *out);

#endif
