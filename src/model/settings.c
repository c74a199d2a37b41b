/* Gives each role its model and server: from the flags, else the config file, else the environment. */
#include "options.h"
#include "provider.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/config.h"

#include <math.h>

static const char *either(const char *first, const char *second)
{
    return first ? first : second;
}

static bool set_route(struct route *route, const struct server *server, const char *model, struct error *err)
{
    if (!server->service || !model)
        return true;
    *route = (struct route){.server = server, .model = xstrdup(model)};
    return price_find(model, &route->price, err);
}

/* What the config file says about its own server does not carry over to one that a flag names. */
static bool find_chat_server(const struct model_flags *flags, const struct options *options,
                             struct server *server, bool *elsewhere, struct error *err)
{
    char *const *values = options->values;
    struct server_choice choice = {
        values[PROVIDER], values[BASE_URL], values[KEY_VARIABLE], either(flags->model, values[MODEL]), false,
        &options->headers};
    if (!flags->base_url)
        return server_find(&choice, server, err);
    struct server configured = {0};
    bool ok = server_find(&(struct server_choice){.url = flags->base_url}, server, err) &&
              (!(choice.service || choice.url) ||
               server_find(&(struct server_choice){.service = choice.service, .url = choice.url}, &configured,
                           err));
    bool same = ok && text_equal(configured.address.origin, server->address.origin);
    *elsewhere = configured.service && !same;
    server_dispose(&configured);
    if (!same)
        return ok;
    server_dispose(server);
    choice.url = flags->base_url;
    return server_find(&choice, server, err);
}

static bool set_chat_routes(struct model_settings *settings, const struct model_flags *flags,
                            struct options *options, struct error *err)
{
    char **values = options->values;
    const struct server *server = &settings->chat;
    bool elsewhere = false;
    if (!find_chat_server(flags, options, &settings->chat, &elsewhere, err))
        return false;
    if (!server->service)
        return true;
    if (elsewhere) {
        replace_string(&values[PROPOSER_MODEL], NULL);
        replace_string(&values[SECOND_MODEL], NULL);
        replace_string(&values[SERVICE_TIER], NULL);
        options->window = 0;
        if (!values[EMBEDDING_PROVIDER] && !values[EMBEDDING_BASE_URL])
            replace_string(&values[EMBEDDING_MODEL], NULL);
    }
    const char *model =
        either(flags->model, either(values[MODEL], variable_value(server->service->model_variable)));
    if (!model && (server->official || !(flags->base_url || values[BASE_URL])))
        model = server->service->model;
    if (!model && flags->base_url && !flags->proposer_model && !flags->embedding_model)
        return FAIL(err, ERROR_INPUT, "which model should %s run? Name it with --model",
                    server->address.host);
    const char *proposer = either(flags->proposer_model, either(values[PROPOSER_MODEL], model));
    const char *second = either(flags->second_model, either(values[SECOND_MODEL], model));
    return set_route(&settings->routes[ROLE_JUDGE], server, model, err) &&
           set_route(&settings->routes[ROLE_SECOND_JUDGE], server, second, err) &&
           set_route(&settings->routes[ROLE_EXTRACTOR], server, model, err) &&
           set_route(&settings->routes[ROLE_PROPOSER], server, proposer, err);
}

/* Records go to a second host only if the user has named an embedding model or server. */
static bool set_embedding_route(struct model_settings *settings, const struct model_flags *flags,
                                const struct options *options, struct error *err)
{
    char *const *values = options->values;
    const char *model = either(flags->embedding_model, values[EMBEDDING_MODEL]);
    struct server_choice choice = {
        values[EMBEDDING_PROVIDER], values[EMBEDDING_BASE_URL], values[EMBEDDING_KEY_VARIABLE], model, true,
        &options->embedding_headers};
    const struct server *server = &settings->chat;
    if (choice.service || choice.url || (model && !(server->service && server->provider->embed_path))) {
        server = &settings->embedding;
        if (!server_find(&choice, &settings->embedding, err))
            return false;
    }
    if (!model && server->service && server->official)
        model = server->service->embedding_model;
    if (model && settings->chat.service && !(server->service && server->provider->embed_path))
        return FAIL(err, ERROR_INPUT,
                    "Anthropic serves no embeddings; give an embedding-base-url in " MODEL_CONFIG_FILE
                    ", or leave out the embedding model");
    return set_route(&settings->routes[ROLE_EMBEDDER], server, model, err);
}

/* The proposer is asked only a few times while somebody waits, so it keeps the standard tier. */
static bool set_tier(struct model_settings *settings, const struct options *options, struct error *err)
{
    if (!text_equal(options->values[SERVICE_TIER], "flex") || !settings->chat.service)
        return true;
    if (settings->chat.provider != &openai_provider)
        return FAIL(err, ERROR_INPUT, "%s has no flex tier; take service-tier out of " MODEL_CONFIG_FILE,
                    settings->chat.address.host);
    settings->routes[ROLE_JUDGE].flex = settings->routes[ROLE_SECOND_JUDGE].flex = true;
    settings->routes[ROLE_EXTRACTOR].flex = true;
    return true;
}

struct model_settings *model_settings_load(const struct model_flags *flags, struct error *err)
{
    struct model_settings *settings = xcalloc(1, sizeof *settings);
    struct options options;
    bool ok = options_read(&options, err) && set_chat_routes(settings, flags, &options, err) &&
              set_tier(settings, &options, err) && set_embedding_route(settings, flags, &options, err);
    settings->window = (unsigned)options.window;
    settings->concurrency =
        flags->concurrency ? LESSER(flags->concurrency, MOST_CONCURRENCY) : (unsigned)options.concurrency;
    settings->timeout_seconds = flags->timeout_seconds > 0 ? flags->timeout_seconds : options.timeout;
    settings->effort = xstrdup(options.values[REASONING_EFFORT]);
    options_dispose(&options);
    if (ok)
        return settings;
    model_settings_free(settings);
    return NULL;
}

void model_settings_free(struct model_settings *settings)
{
    if (!settings)
        return;
    for (size_t role = 0; role < ROLE_COUNT; role++)
        free(settings->routes[role].model);
    server_dispose(&settings->chat);
    server_dispose(&settings->embedding);
    free(settings->effort);
    free(settings);
}

const char *model_settings_name(const struct model_settings *settings, enum model_role role)
{
    return settings ? settings->routes[role].model : NULL;
}

const char *model_settings_host(const struct model_settings *settings, enum model_role role)
{
    return model_settings_name(settings, role) ? settings->routes[role].server->address.host : NULL;
}

bool model_settings_local(const struct model_settings *settings, enum model_role role)
{
    return model_settings_name(settings, role) && settings->routes[role].server->address.local;
}

const char *model_settings_key_variable(const struct model_settings *settings, enum model_role role)
{
    const struct server *server = model_settings_name(settings, role) ? settings->routes[role].server : NULL;
    return server && server->key ? server->key_variable : NULL;
}

double model_settings_price(const struct model_settings *settings, enum model_role role, double input_tokens,
                            double output_tokens)
{
    if (!model_settings_name(settings, role))
        return NAN;
    const struct route *route = &settings->routes[role];
    const struct rates *rates = &route->price.usual;
    return (input_tokens * rates->input + output_tokens * rates->output) / 1e6 *
           (route->flex ? FLEX_SHARE : 1);
}

const char *model_setup_advice(void)
{
    return asset_text("src/model/assets/setup.txt");
}
