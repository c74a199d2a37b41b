/* Requests over libcurl's multi interface, on connections that are kept and reused. */
#ifndef FDJ_MODEL_HTTP_H
#define FDJ_MODEL_HTTP_H

#include "route.h"

enum http_failure {
    HTTP_ANSWERED,
    HTTP_UNREACHABLE,
    HTTP_UNTRUSTED,
    HTTP_DROPPED,
    HTTP_TIMED_OUT,
    HTTP_TOO_LARGE,
};

struct http_reply {
    enum http_failure failure;
    const char *detail; /* of a failure */
    long status;
    double retry_after;       /* seconds; 0 if the server did not say */
    double allowance_back_in; /* seconds until each allowance that is used up is whole again, or 0 */
    struct buffer body;
};

/* The seconds in a duration at the start of `text`, such as 6m0s, 8.64s or 20ms; 0 if there is none. */
double duration_read(const char *text);

struct http;

/* Makes room for `lanes` requests at once, numbered from 0. */
struct http *http_new(size_t lanes);
void http_free(struct http *http);

/* Posts a copy of `body` to an address on `server`, or gets that address if `body` is NULL. The lane must be
 * idle. */
void http_send(struct http *http, size_t lane, const struct server *server, const char *url,
               const char *body);

/* Drops the lane's request. */
void http_abort(struct http *http, size_t lane);

/* Moves all requests along, waiting up to `seconds` if none has finished. Returns a finished one, borrowed
 * until its lane is used again, or NULL. */
const struct http_reply *http_next(struct http *http, double seconds, size_t *lane);

#endif
