#include "state.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>

struct model_client *model_client_new(const struct model_settings *settings, const struct model_owner *owner)
{
    struct model_client *client = xcalloc(1, sizeof *client);
    client->settings = settings;
    if (owner)
        client->owner = *owner;
    client->jitter = random_stream(random_fresh_seed(), "backoff", 0);
    for (enum model_role role = 0; role < ROLE_COUNT; role++)
        if (model_settings_name(settings, role))
            client->channels[role] =
                (struct channel){.route = &settings->routes[role],
                                 .search = style_search_start(settings, role),
                                 .pace = {.allowed = settings->concurrency, .growth = 1}};
    return client;
}

void model_client_free(struct model_client *client)
{
    if (!client)
        return;
    http_free(client->http);
    strings_dispose(&client->told);
    free(client);
}

const struct model_settings *model_client_settings(const struct model_client *client)
{
    return client->settings;
}

const struct model_owner *model_client_owner(const struct model_client *client)
{
    return &client->owner;
}

void model_client_tell(struct model_client *client, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *line = text_vprintable(format, arguments);
    va_end(arguments);
    if (client->owner.notice && !strings_contain(&client->told, line)) {
        strings_add(&client->told, line);
        client->owner.notice(client->owner.context, line);
    }
    free(line);
}

bool client_has_model(const struct model_client *client, enum model_role role, struct error *err)
{
    if (client && client->channels[role].route)
        return true;
    if (role == ROLE_EMBEDDER)
        return FAIL(err, ERROR_INPUT, "no embedding model is set up; name one with --embedding-model");
    return FAIL(err, ERROR_INPUT, "no model is set up; run fdj doctor to see how");
}

void client_announce(struct model_client *client, enum model_role role)
{
    const struct route *route = client->channels[role].route;
    const struct address *address = &route->server->address;
    if (address->local)
        model_client_tell(client, "Records go to %s, on this machine.", address->host);
    else
        model_client_tell(client, "Records leave this machine for %s%s.", address->host,
                          address->encrypted ? "" : ", unencrypted");
}

double model_tokens_in(size_t bytes)
{
    return ceil((double)bytes / 3.5);
}

bool client_recall(const struct model_client *client, const struct digest *key, struct buffer *out)
{
    return client->owner.recall && client->owner.recall(client->owner.context, key, out);
}

bool client_remember(const struct model_client *client, const struct digest *key, const void *bytes,
                     size_t length, struct error *err)
{
    return !client->owner.remember || client->owner.remember(client->owner.context, key, bytes, length, err);
}
