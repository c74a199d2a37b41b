/* The client's inside: what it has learnt of each model, and one request on its way. */
#ifndef FDJ_MODEL_STATE_H
#define FDJ_MODEL_STATE_H

#include "style.h"
#include "truncation.h"

#include "fdj/base/random.h"

enum {
    REMEMBERED_PREFIXES = 64,
};

/* The dearest that a server has charged beyond the listed price, in dollars for a token. */
struct charges {
    double even;     /* counting input and output tokens alike */
    double weighted; /* counting an output token as several; see bill.c */
    bool reported;   /* the server says what it charges */
    bool recalled;   /* the owner's memory has been asked */
};

/* How fast requests may go to one model. */
struct pace {
    double allowed; /* requests in flight */
    double growth;  /* what `allowed` gains each time that so many replies have come */
    double narrowed_at, quiet_until;
    double slowest; /* seconds, of the replies so far */
};

/* What the client has learnt of one role's model and its server. */
struct channel {
    const struct route *route;
    struct style_search search;
    unsigned revision; /* of the style */
    unsigned window;   /* tokens; see model_window */
    bool window_asked, window_asked_after_reply;
    unsigned chosen_window; /* tokens, where each request says how large a window to load */
    struct pace pace;
    struct charges charges;
    double estimated_input, reported_input; /* tokens, of the replies that report them */
    uint64_t replies;
    uint64_t refusals; /* requests that kept failing while the server answered others */

    /* A ring of the latest prefixes written to the server's cache. */
    struct digest cached[REMEMBERED_PREFIXES];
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

    /* Set by the batch's `write`. */
    const char *path;
    cJSON *body;
    size_t input_bytes;
    unsigned output_tokens;
    bool has_schema;
    struct digest prefix; /* of the start of the prompt that the server is to cache; empty if none */

    /* For the batch's own use; zero at first. */
    struct digest key;
    struct text_size size;
    unsigned chosen_window;
    bool has_thinking_room;
    bool forgoes_thinking_room; /* the request did not fit the window with it */
};

/* Fails, with the remedy, if the role has no model. */
bool client_has_model(const struct model_client *client, enum model_role role, struct error *err);

/* Tells the user where records are about to go. */
void client_announce(struct model_client *client, enum model_role role);

bool client_recall(const struct model_client *client, const struct digest *key, struct buffer *out);
bool client_remember(const struct model_client *client, const struct digest *key, const void *bytes,
                     size_t length, struct error *err);

#endif
