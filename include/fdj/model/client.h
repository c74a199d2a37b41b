/* Requests to model servers, many in flight, all driven from the calling thread. */
#ifndef FDJ_MODEL_CLIENT_H
#define FDJ_MODEL_CLIENT_H

#include "fdj/base/digest.h"
#include "fdj/base/parallel.h"
#include "fdj/model/money.h"
#include "fdj/model/settings.h"

/* What the client needs from its owner. Any member may be NULL. */
struct model_owner {
    void *context;
    struct progress *progress;

    /* What the caps still allow. The client keeps the worst case of all requests in flight within it. */
    struct caps (*remaining)(void *context);

    /* Called for every billed reply, just before the reply is handed on. */
    bool (*spent)(void *context, const struct spending *spending, struct error *err);

    /* Durable memory for paid answers. `recall` appends to `out`, and is false for an unknown key. */
    bool (*recall)(void *context, const struct digest *key, struct buffer *out);
    bool (*remember)(void *context, const struct digest *key, const void *bytes, size_t length,
                     struct error *err);

    /* One line for the user: the host about to get records, a rate limit, a shortened record. */
    void (*notice)(void *context, const char *text);
};

struct model_client;

/* Borrows `settings`. One thread uses a client at a time. */
struct model_client *model_client_new(const struct model_settings *settings, const struct model_owner *owner);
void model_client_free(struct model_client *client);
const struct model_settings *model_client_settings(const struct model_client *client);
const struct model_owner *model_client_owner(const struct model_client *client);

/* Gives the owner a notice, unless this client has given the same one before. */
void model_client_tell(struct model_client *client, const char *format, ...) PRINTF_LIKE(2, 3);

/* A rough count of the tokens in so many bytes of text. */
double model_tokens_in(size_t bytes);

/* The prompt tokens that the role's server has reported so far, over that rough count of them; 1 until it
 * has. */
double model_token_ratio(const struct model_client *client, enum model_role role);

/* The tokens that the role's model takes in one request, prompt and reply together; 0 if that is unknown. The
 * first call for a role asks the server, which is free and takes a few seconds at worst. */
unsigned model_window(struct model_client *client, enum model_role role);

struct chat_request {
    struct buffer system, user;
    const char *schema;     /* a JSON Schema for the reply, or NULL; it must outlive the batch */
    unsigned output_tokens; /* room for the visible reply; the client adds room for thinking */

    /* For providers' prompt caches: `shared_by` requests, this one included, have the same `system` and the
     * same first `shared_bytes` of `user`. Give them neighbouring indexes, as a cache lasts only minutes. */
    size_t shared_bytes, shared_by;
};

enum chat_outcome {
    CHAT_ANSWERED,
    CHAT_EMPTY,
    CHAT_CUT_OFF,
    CHAT_REFUSED,
    CHAT_TOO_LONG, /* the request does not fit the model's context */
};

/* What a server said of a request that was too long. Each is 0 if it did not say. */
struct overflow {
    unsigned prompt_tokens;
    unsigned limit_tokens; /* for prompt and reply together: the model's window, or a minute's allowance */
};

struct chat_reply {
    enum chat_outcome outcome;
    const char *text;         /* valid UTF-8 without thinking blocks, never NULL, borrowed for the call */
    struct overflow overflow; /* for CHAT_TOO_LONG */
};

enum chat_next {
    CHAT_DONE,
    CHAT_ASK_AGAIN, /* `build` is called again, with the next attempt number */
    CHAT_FAIL,      /* `take` has filled `err`; after ERROR_STOPPED it still gets the replies on their way */
};

struct chat_batch {
    enum model_role role;
    size_t count;
    bool remember; /* replies go through the owner's memory, so that a repeat is free */
    void *context;
    void (*build)(void *context, size_t index, unsigned attempt, struct chat_request *request);
    enum chat_next (*take)(void *context, size_t index, unsigned attempt, const struct chat_reply *reply,
                           struct error *err);
};

/* Starts the requests in index order and hands on replies as they arrive. Passing faults are retried here
 * and never reach `take`. A cap or a cancel is ERROR_STOPPED; a bad key, an unknown model, an empty quota
 * or a server that stays down is ERROR_FAILED. */
bool model_chat(struct model_client *client, const struct chat_batch *batch, struct error *err);

struct embeddings {
    float *values; /* a row of `dimensions` for each text; the caller frees it */
    size_t dimensions;
};

/* Embeds texts that are not empty, in batches, through the owner's memory. */
bool model_embed(struct model_client *client, const char *const *texts, size_t count, struct embeddings *out,
                 struct error *err);

#endif
