/* Features as the model wrote them, before they become proposals. */
#ifndef FDJ_PROPOSE_DRAFTS_H
#define FDJ_PROPOSE_DRAFTS_H

#include "briefing.h"

enum {
    MOST_DRAFTS = 5,
};

struct draft {
    char *name, *description;
    struct feature_spec spec;
    bool complete;         /* the reply gave all of `spec` */
    char *fault;           /* what is wrong with it, or NULL */
    bool usable;           /* in spite of any fault */
    bool beyond_repair;    /* the fault is its price or its idea, not its wording */
    struct buffer outputs; /* what it gave on the examples, for the model to read */
};

struct drafts {
    struct draft items[MOST_DRAFTS];
    size_t count;
};

void draft_dispose(struct draft *draft);
void drafts_dispose(struct drafts *drafts);

/* drafts.c: fills an empty list from a reply. False if the reply is not a list of features. */
bool drafts_read(const char *reply, const struct briefing *briefing, struct drafts *out);

/* asking.c: puts a task to the model and fills an empty list. If no usable reply comes, the list stays empty
 * and `*failure` says why. */
bool ask_for_drafts(struct briefing *briefing, const char *task, struct drafts *out, const char **failure,
                    struct error *err);

/* checking.c: prices the drafts, runs them on the examples, and notes their faults. */
bool drafts_check(struct drafts *drafts, const struct briefing *briefing, struct error *err);

#endif
