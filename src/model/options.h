/* The options in the models' config file, each checked by itself. settings.c works out what they mean
 * together. */
#ifndef FDJ_MODEL_OPTIONS_H
#define FDJ_MODEL_OPTIONS_H

#include "fdj/base/buffer.h"

enum {
    MOST_CONCURRENCY = 512,
};

enum option {
    PROVIDER,
    BASE_URL,
    KEY_VARIABLE,
    MODEL,
    PROPOSER_MODEL,
    SECOND_MODEL,
    EMBEDDING_PROVIDER,
    EMBEDDING_BASE_URL,
    EMBEDDING_KEY_VARIABLE,
    EMBEDDING_MODEL,
    REASONING_EFFORT,
    CONCURRENCY,
    TIMEOUT,
    CONTEXT_WINDOW,
    SERVICE_TIER,
    HEADER,
    EMBEDDING_HEADER,
    OPTION_COUNT,
};

struct options {
    char *values[OPTION_COUNT]; /* NULL where the file gives none */
    double concurrency, timeout, window;
    struct strings headers, embedding_headers;
};

/* The caller disposes of `options`, also after a failure. */
bool options_read(struct options *options, struct error *err);
void options_dispose(struct options *options);

#endif
