/* The client's inside: what it has learnt of each model, and the loop that keeps requests in flight. */
#ifndef FDJ_MODEL_PUMP_H
#define FDJ_MODEL_PUMP_H

#include "fault.h"

#include "fdj/base/random.h"

enum {
    REMEMBERED_PREFIXES = 64,
};

struct channel {
    const struct route *route;
    struct style style;
    unsigned revision; /* of the style */
    unsigned window;   /* tokens; see model_window */
    bool window_asked;
    double allowed; /* requests in flight */
    double narrowed_at, quiet_until;
    double slowest;             /* seconds, of the replies so far */
    uint64_t replies, refusals; /* the second are requests that failed while the server was well */
    struct digest
        cached[REMEMBERED_PREFIXES]; /* a ring of the latest prefixes written to the server's cache */
    size_t cached_count;
};

struct model_client {
    const struct model_settings *settings;
    struct model_owner owner;
    struct channel channels[ROLE_COUNT];
    struct http *http; /* made at the first request */
    struct strings told;
    struct random jitter;
};

/* One item of a batch, from its first request to its last reply. */
struct model_call {
    size_t index;
    unsigned attempt;
    bool trial; /* `write` is to leave the item's content out, and `read` only to bill */

    /* Set by `write`. */
    const char *path;
    cJSON *body;
    size_t input_bytes;
    unsigned output_tokens;
    struct digest prefix; /* of the start of the prompt that the server is to cache; empty if none */

    /* For the batch's own use; zero at first. */
    struct digest key;
    size_t letters;
    bool roomy, tight; /* room for thinking was given; must not be given */
};

enum step {
    STEP_DONE,
    STEP_SEND,    /* from `write`: the request is ready. From the others: write it again */
    STEP_GARBLED, /* from `read`: this is no reply, so try again later */
    STEP_FAIL,    /* `err` is filled */
};

struct pump_batch {
    enum model_role role;
    size_t count;
    void *context;
    enum step (*write)(void *context, struct model_call *call, struct error *err);

    /* Calls client_bill first. `reply` is NULL if the body was no JSON. */
    enum step (*read)(void *context, struct model_call *call, const cJSON *reply, struct error *err);

    /* For a fault that concerns this request alone. */
    enum step (*refused)(void *context, struct model_call *call, const struct fault *fault,
                         struct error *err);
};

bool pump_run(struct model_client *client, const struct pump_batch *batch, struct error *err);

/* Fails, with the remedy, if the role has no model. */
bool client_has_model(const struct model_client *client, enum model_role role, struct error *err);

/* Tells the user where records are about to go, and if the cost cap cannot bind. */
void client_announce(struct model_client *client, enum model_role role);

/* The most that the call can cost; 0 at an unknown price. */
double client_worst_cost(const struct model_client *client, enum model_role role,
                         const struct model_call *call);

/* Reports one reply to the owner, estimating what `usage` lacks. */
bool client_bill(struct model_client *client, enum model_role role, const struct model_call *call,
                 struct usage usage, size_t output_bytes, struct error *err);

bool client_recall(const struct model_client *client, const struct digest *key, struct buffer *out);
bool client_remember(const struct model_client *client, const struct digest *key, const void *bytes,
                     size_t length, struct error *err);

#endif
