/* What a request may cost, whether the caps allow it, and what it did cost. */
#ifndef FDJ_MODEL_BILL_H
#define FDJ_MODEL_BILL_H

#include "state.h"

/* The most that the call can cost; 0 where nothing is known of the price. */
double bill_worst_cost(struct model_client *client, enum model_role role, const struct model_call *call);

enum admission {
    ADMITTED,
    ADMIT_LATER, /* when a request in flight is back */
    NOT_ADMITTED,
};

/* Whether a request that may cost `usd` can start beside `flying` others, which may cost `flying_usd`. Fills
 * `why` for NOT_ADMITTED. */
enum admission bill_admit(struct model_client *client, enum model_role role, double usd, size_t flying,
                          double flying_usd, struct error *why);

/* Reports one reply to the owner, estimating what `usage` lacks. */
bool bill_reply(struct model_client *client, enum model_role role, const struct model_call *call,
                struct usage usage, size_t output_bytes, struct error *err);

#endif
