/* What went wrong with a request, and what can be done about it. */
#ifndef FDJ_MODEL_FAULT_H
#define FDJ_MODEL_FAULT_H

#include "http.h"
#include "provider.h"

enum fault_kind {
    FAULT_NONE,

    /* These pass. */
    FAULT_BUSY,    /* a rate limit or an overload */
    FAULT_CROWDED, /* the requests in flight do not fit the server's memory together */
    FAULT_SERVER,
    FAULT_UNREACHABLE,
    FAULT_TIMEOUT,

    /* These concern one request. */
    FAULT_TOO_LONG,
    FAULT_CUT_OFF, /* thinking took all the room for the reply */
    FAULT_FILTERED,
    FAULT_REJECTED,

    /* These need the user. */
    FAULT_KEY,
    FAULT_WORKSPACE,
    FAULT_NO_FLEX,
    FAULT_QUOTA,
    FAULT_NOT_FOUND,
    FAULT_REDIRECT,
    FAULT_UNTRUSTED,
};

struct fault {
    enum fault_kind kind;
    char text[400]; /* the status and the server's words, without the key */
    struct overflow overflow;
    double wait; /* seconds that the server asks for; 0 if it does not say */
};

/* `json` is the parsed body, or NULL. A body that is no JSON is the caller's to judge. */
struct fault fault_read(const struct server *server, const struct http_reply *reply, const cJSON *json);

/* The cause and the remedy, for a fault that ends the job. */
void fault_explain(const struct fault *fault, const struct route *route, enum model_role role,
                   struct error *err);

/* Whether `text` holds any of `phrases`, which are separated by bars, in any case. */
bool mentions(const char *text, const char *phrases);

#endif
