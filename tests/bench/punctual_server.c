#include "bench/punctual_server.h"

#include "support/test.h"

#include "fdj/base/buffer.h"
#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"

#include <math.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#define REPLY                                                                                                \
    "{\"choices\": [{\"message\": {\"content\": \"%-3s\"}, \"finish_reason\": \"stop\"}], "                  \
    "\"usage\": {\"prompt_tokens\": 100, \"completion_tokens\": 1}}"

enum {
    MOST_SOCKETS = 256,
};

struct connection {
    struct buffer request;
    double due; /* infinite until the request is whole */
};

struct server {
    double reply_seconds;
    struct pollfd sockets[MOST_SOCKETS]; /* the listener comes first */
    struct connection connections[MOST_SOCKETS];
    size_t count;
};

static bool is_whole(const struct buffer *request)
{
    const char *text = buffer_text(request);
    const char *body = strstr(text, "\r\n\r\n"), *length = strstr(text, "Content-Length:");
    return body && length && strlen(body + 4) >= strtoul(strchr(length, ' '), NULL, 10);
}

static bool names_one_item_twice(const char *request)
{
    const char *first = strstr(request, "item "), *second = first ? strstr(first + 1, "item ") : NULL;
    return second && strtol(first + 5, NULL, 10) == strtol(second + 5, NULL, 10);
}

static void drop(struct server *server, size_t place)
{
    close(server->sockets[place].fd);
    buffer_dispose(&server->connections[place].request);
    server->count--;
    server->sockets[place] = server->sockets[server->count];
    server->connections[place] = server->connections[server->count];
}

static void receive(struct server *server, size_t place)
{
    struct connection *connection = &server->connections[place];
    char bytes[4096];
    ssize_t length = read(server->sockets[place].fd, bytes, sizeof bytes);
    if (length <= 0) {
        drop(server, place);
        return;
    }
    buffer_add(&connection->request, bytes, (size_t)length);
    if (is_whole(&connection->request))
        connection->due = clock_seconds() + server->reply_seconds;
}

static void reply(struct connection *connection, int socket)
{
    char *body = xformat(REPLY, names_one_item_twice(buffer_text(&connection->request)) ? "yes" : "no");
    char *text = xformat("HTTP/1.1 200 OK\r\nContent-Length: %zu\r\n\r\n%s", strlen(body), body);
    send(socket, text, strlen(text), MSG_NOSIGNAL);
    free(text);
    free(body);
    buffer_truncate(&connection->request, 0);
    connection->due = INFINITY;
}

/* Returns the seconds until the next is due. */
static double send_due_replies(struct server *server)
{
    double next = clock_seconds() + 0.5;
    for (size_t i = 1; i < server->count; i++) {
        if (server->connections[i].due <= clock_seconds())
            reply(&server->connections[i], server->sockets[i].fd);
        next = fmin(next, server->connections[i].due);
    }
    return fmax(next - clock_seconds(), 0);
}

static void *serve(void *context)
{
    for (struct server *server = context;;) {
        struct timespec wait = {0, (long)(1e9 * send_due_replies(server))};
        ppoll(server->sockets, server->count, &wait, NULL);
        for (size_t i = server->count - 1; i > 0; i--)
            if (server->sockets[i].revents)
                receive(server, i);
        if (server->sockets[0].revents && server->count < MOST_SOCKETS) {
            int socket = accept4(server->sockets[0].fd, NULL, NULL, SOCK_CLOEXEC);
            server->sockets[server->count] = (struct pollfd){socket, POLLIN, 0};
            server->connections[server->count++] = (struct connection){.due = INFINITY};
        }
    }
    return NULL;
}

unsigned punctual_server_start(double reply_seconds)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, size), 0);
    assert_int_equal(listen(listener, MOST_SOCKETS), 0);
    assert_int_equal(getsockname(listener, (struct sockaddr *)&address, &size), 0);
    struct server *server = xcalloc(1, sizeof *server);
    *server = (struct server){.reply_seconds = reply_seconds, .sockets = {{listener, POLLIN, 0}}, .count = 1};
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, serve, server), 0);
    return ntohs(address.sin_port);
}
