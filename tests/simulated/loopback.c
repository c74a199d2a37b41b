#include "simulated/loopback.h"

#include "fdj/base/memory.h"

#include <errno.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_SOCKETS = 1024,
};

struct loopback {
    loopback_handler *handle;
    void *context;
    unsigned port;
    pthread_t thread;
    struct pollfd sockets[MOST_SOCKETS]; /* the listener comes first */
    struct buffer requests[MOST_SOCKETS];
    size_t count;
    struct buffer headers; /* of the reply that the handler is writing */
};

/* Where the body starts, once all of it has arrived; otherwise NULL. */
static char *whole_body(const struct buffer *request)
{
    static const char field[] = "\r\nContent-Length:";
    char *gap = strstr(request->data, "\r\n\r\n");
    if (!gap)
        return NULL;
    const char *length = strcasestr(request->data, field);
    size_t expected = length && length < gap ? strtoul(length + strlen(field), NULL, 10) : 0;
    return request->length - (size_t)(gap + 4 - request->data) >= expected ? gap + 4 : NULL;
}

static bool respond(struct loopback *server, int socket, const char *head, const char *body)
{
    struct buffer json = {0}, reply = {0};
    int status = server->handle(server->context, head, body, &json);
    buffer_printf(&reply, "HTTP/1.1 %d \r\n%sContent-Type: application/json\r\nContent-Length: %zu\r\n\r\n%s",
                  status, buffer_text(&server->headers), json.length, buffer_text(&json));
    buffer_dispose(&server->headers);
    bool sent = send(socket, reply.data, reply.length, MSG_NOSIGNAL) == (ssize_t)reply.length;
    buffer_dispose(&json);
    buffer_dispose(&reply);
    return sent;
}

/* False once the connection has ended. */
static bool receive(struct loopback *server, size_t place)
{
    struct buffer *request = &server->requests[place];
    char bytes[1 << 16];
    ssize_t length = read(server->sockets[place].fd, bytes, sizeof bytes);
    if (length <= 0)
        return length < 0 && errno == EINTR;
    buffer_add(request, bytes, (size_t)length);
    char *body = whole_body(request);
    if (!body)
        return true;
    body[-1] = '\0';
    bool sent = respond(server, server->sockets[place].fd, request->data, body);
    buffer_truncate(request, 0);
    return sent;
}

static void drop(struct loopback *server, size_t place)
{
    close(server->sockets[place].fd);
    buffer_dispose(&server->requests[place]);
    server->count--;
    server->sockets[place] = server->sockets[server->count];
    server->requests[place] = server->requests[server->count];
}

static void admit(struct loopback *server)
{
    int socket = accept4(server->sockets[0].fd, NULL, NULL, SOCK_CLOEXEC);
    if (socket < 0)
        return;
    server->sockets[server->count] = (struct pollfd){socket, POLLIN, 0};
    server->requests[server->count++] = (struct buffer){0};
}

/* Runs until the listener is shut down. */
static void *serve(void *context)
{
    struct loopback *server = context;
    while (!(server->sockets[0].revents & POLLHUP)) {
        if (poll(server->sockets, server->count, -1) < 0)
            continue;
        for (size_t i = server->count - 1; i > 0; i--)
            if (server->sockets[i].revents && !receive(server, i))
                drop(server, i);
        if (server->sockets[0].revents == POLLIN && server->count < MOST_SOCKETS)
            admit(server);
    }
    return NULL;
}

struct loopback *loopback_start(loopback_handler *handle, void *context, struct error *err)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool listening = listener >= 0 && bind(listener, (struct sockaddr *)&address, size) == 0 &&
                     listen(listener, MOST_SOCKETS) == 0 &&
                     getsockname(listener, (struct sockaddr *)&address, &size) == 0;
    int failure = listening ? 0 : errno;
    struct loopback *server = xcalloc(1, sizeof *server);
    server->handle = handle;
    server->context = context;
    server->port = ntohs(address.sin_port);
    server->sockets[server->count++] = (struct pollfd){listener, POLLIN, 0};
    if (listening && (failure = pthread_create(&server->thread, NULL, serve, server)) == 0)
        return server;
    error_set(err, ERROR_FAILED, "cannot serve on a loopback port: %s", strerror(failure));
    drop(server, 0);
    free(server);
    return NULL;
}

unsigned loopback_port(const struct loopback *server)
{
    return server->port;
}

void loopback_add_header(struct loopback *server, const char *line)
{
    buffer_printf(&server->headers, "%s\r\n", line);
}

void loopback_stop(struct loopback *server)
{
    shutdown(server->sockets[0].fd, SHUT_RDWR);
    pthread_join(server->thread, NULL);
    while (server->count)
        drop(server, server->count - 1);
    free(server);
}
