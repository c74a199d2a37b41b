/* Batches of made-up chat requests to the scripted server, under a config file that the test writes. */
#ifndef FDJ_TESTS_CHAT_RUN_H
#define FDJ_TESTS_CHAT_RUN_H

#include "support/customer.h"

/* A rule for the script: llama.cpp's reply when its shared cache is full. */
#define CROWDED_RULE                                                                                         \
    "'status': 500, 'body': {'error': {'code': 500, 'message': 'Context size has been exceeded.', 'type': "  \
    "'server_error'}}"

/* A batch of like requests, and what came back. */
struct run {
    struct customer *customer;
    struct chat_request shape; /* the members that are not text */
    size_t filler_bytes;
    size_t answered;
    size_t stop_at;         /* the count of answers at which the batch is stopped; 0 for never */
    struct chat_reply last; /* without its text */
    struct error err;
};

/* Makes the scratch folder the place of config files. Call it once, before the first run. */
void use_scratch_config(void);

/* `config` holds lines of the config file. The base URL is the server's `path`, or /v1 for run_start. The
 * caller frees the customer. */
struct run run_start_at(const struct model_server *server, const char *path, const char *config,
                        const char *model);
struct run run_start(const struct model_server *server, const char *config, const char *model);

/* Sends requests whose text ends in "item 0", "item 1" and so on. */
bool run_ask(struct run *run, size_t count);
void assert_answered(struct run *run, size_t count);

/* A member of the log's entry for one request. */
double logged(const struct model_server *server, int request, const char *name);

#endif
