/* The settings as the client sees them: for each role, a model on a server at a price. */
#ifndef FDJ_MODEL_ROUTE_H
#define FDJ_MODEL_ROUTE_H

#include "fdj/model/settings.h"

/* A company or program whose address and variables are known. */
struct service {
    const char *name;
    const struct provider *provider;
    const char *url;      /* NULL where each customer has their own */
    const char *url_path; /* added to an address that has no path */
    const char *url_variable, *key_variable, *model_variable;
    const char *key_header; /* what the key follows */
    const char *model, *embedding_model;
    const char *family; /* how the names of its models begin */
    bool new_token_field;
};

struct address {
    char *origin; /* scheme, host and port: what a key belongs to */
    char *host;   /* for messages */
    char *path;   /* without a closing slash */
    char *query;  /* or NULL */
    bool local, encrypted;
};

struct server {
    const struct service *service; /* NULL where there is no server */
    const struct provider *provider;
    struct address address;
    bool official; /* at the service's own address */
    char *key, *key_variable;
    struct strings headers, header_secrets;
};

/* Dollars for a million tokens. */
struct rates {
    double input, cached, output;
};

/* Every rate is NAN where the price is unknown. */
struct price {
    struct rates usual, long_prompt;
    double long_above; /* a request with more input tokens is billed at `long_prompt` throughout */
};

/* Of the price, for a request at the flex tier. */
#define FLEX_SHARE 0.5

struct route {
    const struct server *server;
    char *model; /* NULL where the role has no model */
    struct price price;
    bool flex;
};

struct model_settings {
    struct server chat, embedding;
    struct route routes[ROLE_COUNT];
    unsigned concurrency;
    unsigned window;        /* tokens, as the user gave it; 0 leaves it to the server */
    double timeout_seconds; /* 0 leaves it to the client */
    char *effort;           /* the judge's and the extractors' reasoning effort, or NULL */
};

/* What the user said about a server. Any member may be NULL. */
struct server_choice {
    const char *service, *url, *key_variable;
    const char *model;
    bool embeds;
    const struct strings *headers; /* lines that passed headers_check_line */
};

/* Leaves `server->service` NULL, and succeeds, when neither the choice nor the environment names a server. */
bool server_find(const struct server_choice *choice, struct server *server, struct error *err);
void server_dispose(struct server *server);

/* The address of `path` on the server, owned by the caller. */
char *server_url(const struct server *server, const char *path);

/* The same for a path that stands beside /v1 and not under it. */
char *server_root_url(const struct server *server, const char *path);

/* `service` is a provider's name, as in the config file. */
bool server_is(const struct server *server, const char *service);

/* Looks in the user's price file, then in the one compiled in. */
bool price_find(const char *model, struct price *price, struct error *err);

#endif
