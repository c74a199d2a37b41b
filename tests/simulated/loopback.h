/* A minimal HTTP server: one thread, on a loopback port that the system chooses. */
#ifndef FDJ_TESTS_LOOPBACK_H
#define FDJ_TESTS_LOOPBACK_H

#include "fdj/base/buffer.h"

/* Appends the reply's JSON body and returns its status. `head` starts with the request line. */
typedef int loopback_handler(void *context, const char *head, const char *body, struct buffer *reply);

struct loopback;

struct loopback *loopback_start(loopback_handler *handle, void *context, struct error *err);
unsigned loopback_port(const struct loopback *server);
void loopback_stop(struct loopback *server);

/* For the handler alone: adds a line such as "Retry-After: 1" to the reply that it is writing. */
void loopback_add_header(struct loopback *server, const char *line);

#endif
