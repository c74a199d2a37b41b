/* A model client for the scripted server, with an owner that keeps all that it is given. */
#ifndef FDJ_TESTS_CUSTOMER_H
#define FDJ_TESTS_CUSTOMER_H

#include "support/model_server.h"

#include "fdj/base/map.h"
#include "fdj/model/client.h"

struct customer {
    struct model_settings *settings;
    struct model_client *client;
    struct progress progress;
    struct caps caps; /* none at first */
    struct spending spent;
    struct buffer notices; /* one a line */
    struct dictionary keys;
    struct {
        struct buffer *items;
        size_t count, capacity;
    } memory;
};

/* Where `flags` names no address or model, it uses the server's address and a model of known price. */
struct customer *customer_new(const struct model_server *server, struct model_flags flags);
void customer_free(struct customer *customer);

#endif
