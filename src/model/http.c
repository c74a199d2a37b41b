#include "http.h"

#include "fdj/base/memory.h"
#include "fdj/model/config.h"

#include <ctype.h>
#include <curl/curl.h>
#include <math.h>
#include <string.h>
#include <time.h>

#if LIBCURL_VERSION_NUM < 0x075300
#error "fdj needs libcurl 7.83 or later, for curl_easy_header"
#endif

enum {
    LARGEST_REPLY = 32 << 20,
    CONNECT_SECONDS = 15,
};

struct lane {
    CURL *easy;
    struct curl_slist *headers;
    struct http_reply reply;
    bool busy;
};

struct http {
    CURLM *multi;
    struct lane *lanes;
    size_t lane_count;
    bool unsent; /* a request was added since libcurl last ran */
};

struct http *http_new(size_t lanes)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    struct http *http = xcalloc(1, sizeof *http);
    *http = (struct http){curl_multi_init(), xcalloc(lanes, sizeof *http->lanes), lanes, false};
    curl_multi_setopt(http->multi, CURLMOPT_MAXCONNECTS, (long)lanes + 1);
    return http;
}

void http_free(struct http *http)
{
    if (!http)
        return;
    for (size_t i = 0; i < http->lane_count; i++) {
        http_abort(http, i);
        curl_easy_cleanup(http->lanes[i].easy);
        curl_slist_free_all(http->lanes[i].headers);
        buffer_dispose(&http->lanes[i].reply.body);
    }
    curl_multi_cleanup(http->multi);
    free(http->lanes);
    free(http);
    curl_global_cleanup();
}

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
    struct buffer *body = context;
    if (body->length + size * count > LARGEST_REPLY)
        return 0;
    buffer_add(body, bytes, size * count);
    return size * count;
}

/* Redirects stay off, so that a key and the records reach the named host and no other. */
static CURL *new_handle(struct lane *lane)
{
    CURL *easy = curl_easy_init();
    curl_easy_setopt(easy, CURLOPT_PRIVATE, lane);
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(easy, CURLOPT_WRITEDATA, &lane->reply.body);
    curl_easy_setopt(easy, CURLOPT_FOLLOWLOCATION, 0L);
    curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl_easy_setopt(easy, CURLOPT_TCP_KEEPALIVE, 1L);
    curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "");
    curl_easy_setopt(easy, CURLOPT_USERAGENT, "fdj");
#if LIBCURL_VERSION_NUM >= 0x075700
    /* Otherwise a cancel waits for a name lookup that hangs. */
    curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);
#endif
    if (variable_value("SSL_CERT_FILE"))
        curl_easy_setopt(easy, CURLOPT_CAINFO, variable_value("SSL_CERT_FILE"));
    return easy;
}

void http_send(struct http *http, size_t lane, const struct server *server, const char *url, const char *body)
{
    struct lane *own = &http->lanes[lane];
    if (!own->easy)
        own->easy = new_handle(own);
    curl_slist_free_all(own->headers);
    own->headers = curl_slist_append(NULL, "Expect:");
    for (size_t i = 0; i < server->headers.count; i++)
        own->headers = curl_slist_append(own->headers, server->headers.items[i]);
    buffer_dispose(&own->reply.body);

    curl_easy_setopt(own->easy, CURLOPT_URL, url);
    curl_easy_setopt(own->easy, CURLOPT_HTTPHEADER, own->headers);
    if (body)
        curl_easy_setopt(own->easy, CURLOPT_COPYPOSTFIELDS, body);
    else
        curl_easy_setopt(own->easy, CURLOPT_HTTPGET, 1L);
    /* A proxy would take records off the machine when the user believes that they stay. */
    curl_easy_setopt(own->easy, CURLOPT_NOPROXY, server->address.local ? "*" : NULL);
    curl_multi_add_handle(http->multi, own->easy);
    own->busy = http->unsent = true;
}

void http_abort(struct http *http, size_t lane)
{
    if (http->lanes[lane].busy)
        curl_multi_remove_handle(http->multi, http->lanes[lane].easy);
    http->lanes[lane].busy = false;
}

static enum http_failure failure_of(CURLcode code)
{
    switch (code) {
    case CURLE_OK:
        return HTTP_ANSWERED;
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_COULDNT_RESOLVE_PROXY:
    case CURLE_COULDNT_CONNECT:
    case CURLE_SSL_CONNECT_ERROR:
    case CURLE_OPERATION_TIMEDOUT:
        return HTTP_UNREACHABLE;
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        return HTTP_UNTRUSTED;
    case CURLE_WRITE_ERROR:
        return HTTP_TOO_LARGE;
    default:
        return HTTP_DROPPED;
    }
}

double duration_read(const char *text)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"ms", 0.001}, {"s", 1}, {"m", 60}, {"h", 3600}};
    double seconds = 0;
    while (isdigit((unsigned char)*text)) {
        char *end = NULL;
        double amount = strtod(text, &end);
        size_t unit = 0;
        while (unit < COUNT_OF(units) && strncmp(end, units[unit].name, strlen(units[unit].name)) != 0)
            unit++;
        if (unit == COUNT_OF(units))
            return 0;
        seconds += amount * units[unit].seconds;
        text = end + strlen(units[unit].name);
    }
    return seconds;
}

/* "" if the reply has none. It lasts until the next call. */
static const char *header_value(CURL *easy, const char *name)
{
    struct curl_header *header = NULL;
    return curl_easy_header(easy, name, 0, CURLH_HEADER, -1, &header) == CURLHE_OK ? header->value : "";
}

static double retry_after(CURL *easy)
{
    const char *value = header_value(easy, "retry-after-ms");
    if (*value)
        return strtod(value, NULL) / 1000;
    value = header_value(easy, "retry-after");
    char *end = NULL;
    double seconds = strtod(value, &end);
    return *end ? difftime(curl_getdate(value, NULL), time(NULL)) : seconds;
}

static double allowance_back_in(CURL *easy)
{
    static const char *const names[][2] = {{"x-ratelimit-remaining-requests", "x-ratelimit-reset-requests"},
                                           {"x-ratelimit-remaining-tokens", "x-ratelimit-reset-tokens"}};
    double seconds = 0;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(header_value(easy, names[i][0]), "0") == 0)
            seconds = fmax(seconds, duration_read(header_value(easy, names[i][1])));
    return seconds;
}

static const struct http_reply *finished(struct http *http, size_t *number)
{
    int left = 0;
    const CURLMsg *message = curl_multi_info_read(http->multi, &left);
    if (!message)
        return NULL;
    void *private = NULL;
    curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &private);
    struct lane *lane = private;
    lane->reply.failure = failure_of(message->data.result);
    lane->reply.detail = lane->reply.failure == HTTP_TOO_LARGE ? "the reply was too large"
                                                               : curl_easy_strerror(message->data.result);
    curl_easy_getinfo(lane->easy, CURLINFO_RESPONSE_CODE, &lane->reply.status);
    lane->reply.retry_after = fmax(retry_after(lane->easy), 0);
    lane->reply.allowance_back_in = allowance_back_in(lane->easy);
    *number = (size_t)(lane - http->lanes);
    http_abort(http, *number);
    return &lane->reply;
}

const struct http_reply *http_next(struct http *http, double seconds, size_t *lane)
{
    const struct http_reply *reply = http->unsent ? NULL : finished(http, lane);
    if (reply)
        return reply;
    if (!http->unsent)
        curl_multi_poll(http->multi, NULL, 0, (int)ceil(seconds * 1000), NULL);
    int running = 0;
    curl_multi_perform(http->multi, &running);
    http->unsent = false;
    return finished(http, lane);
}
