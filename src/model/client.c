#include "pump.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* Writing to a provider's prompt cache costs this much more than plain input. */
static const double cache_write_factor = 1.25;

/* What a chat template adds to a prompt, at most. */
static const double framing_tokens = 64;

/* Other servers either cache a prompt's start by themselves and for nothing, or not at all. */
static enum cache_mark cache_mark_of(const struct route *route)
{
    const struct server *server = route->server;
    bool routed = server_is(server, "openrouter");
    if (server_is(server, "anthropic") || (routed && strstr(route->model, "anthropic/")))
        return MARK_CONTROL;
    if (server_is(server, "azure") || (server_is(server, "openai") && server->official) ||
        (routed && strstr(route->model, "openai/")))
        return MARK_BREAKPOINT;
    return MARK_NONE;
}

static struct style first_style(const struct model_settings *settings, enum model_role role)
{
    const struct server *server = settings->routes[role].server;
    bool openai = server->service->new_token_field && (server->official || !server->service->url);
    /* The proposer is asked a few times and gains from thought; the others are asked thousands of times. */
    bool thinks = role == ROLE_PROPOSER || (settings->effort && !text_equal(settings->effort, "none"));
    const char *effort = settings->effort ? settings->effort : "none";
    enum cache_mark mark = cache_mark_of(&settings->routes[role]);
    return (struct style){.effort = role == ROLE_PROPOSER ? NULL : effort,
                          .most_tokens = UINT_MAX,
                          .temperature = !thinks,
                          .system_role = true,
                          .base64 = true,
                          .new_token_field = openai,
                          .cache_mark = mark,
                          .explicit_cache = mark == MARK_BREAKPOINT,
                          .thinks = thinks};
}

struct model_client *model_client_new(const struct model_settings *settings, const struct model_owner *owner)
{
    struct model_client *client = xcalloc(1, sizeof *client);
    client->settings = settings;
    if (owner)
        client->owner = *owner;
    client->jitter = random_stream(random_fresh_seed(), "backoff", 0);
    for (enum model_role role = 0; role < ROLE_COUNT; role++)
        if (model_settings_name(settings, role))
            client->channels[role] = (struct channel){.route = &settings->routes[role],
                                                      .style = first_style(settings, role),
                                                      .allowed = settings->concurrency};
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
    if (isnan(route->price.input))
        model_client_tell(client,
                          "The price of %s is unknown, so only --max-calls binds. To count dollars, add it "
                          "to " MODEL_PRICE_FILE " in fdj's config folder.",
                          route->model);
}

static double cost_of(const struct price *price, struct usage usage)
{
    double cached = fmin(usage.cached, usage.input), written = fmin(usage.written, usage.input - cached);
    double fresh = usage.input - cached - written;
    return ((fresh + written * cache_write_factor) * price->input + cached * price->cached +
            usage.output * price->output) /
           1e6;
}

/* No tokenizer makes more tokens than there are bytes. */
double client_worst_cost(const struct model_client *client, enum model_role role,
                         const struct model_call *call)
{
    double input = (double)call->input_bytes + framing_tokens;
    double usd =
        cost_of(&client->channels[role].route->price, (struct usage){input, 0, input, call->output_tokens});
    return isnan(usd) ? 0 : usd;
}

bool client_bill(struct model_client *client, enum model_role role, const struct model_call *call,
                 struct usage usage, size_t output_bytes, struct error *err)
{
    const struct route *route = client->channels[role].route;
    if (usage.input <= 0 || usage.output < 0)
        model_client_tell(client, "Some replies from %s report no usage, so their tokens are estimated.",
                          route->server->address.host);
    if (usage.input <= 0)
        usage.input = model_tokens_in(call->input_bytes);
    if (usage.output < 0)
        usage.output = fmin(model_tokens_in(output_bytes), call->output_tokens);
    double usd = cost_of(&route->price, usage);
    struct spending spending = {1, (uint64_t)usage.input, (uint64_t)usage.output, isnan(usd) ? 1U : 0U,
                                isnan(usd) ? 0 : usd};
    return !client->owner.spent || client->owner.spent(client->owner.context, &spending, err);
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
