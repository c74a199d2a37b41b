#include "headers.h"
#include "provider.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/config.h"

#include <math.h>
#include <string.h>

enum {
    DEFAULT_CONCURRENCY = 16,
    MOST_CONCURRENCY = 512,
    LONGEST_TIMEOUT = 86400,
    SMALLEST_WINDOW = 256,
    LARGEST_WINDOW = 100000000,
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

static const char *const option_names[OPTION_COUNT] = {
    "provider",
    "base-url",
    "key-variable",
    "model",
    "proposer-model",
    "second-model",
    "embedding-provider",
    "embedding-base-url",
    "embedding-key-variable",
    "embedding-model",
    "reasoning-effort",
    "concurrency",
    "timeout",
    "context-window",
    "service-tier",
    "header",
    "embedding-header",
};

struct config {
    char *values[OPTION_COUNT];
    double concurrency, timeout, window;
    struct strings headers, embedding_headers;
};

/* No message quotes the line, in case somebody has put a key there. */
static bool unknown_option(struct error *err)
{
    struct buffer names = {0};
    for (size_t i = 0; i < OPTION_COUNT; i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", option_names[i]);
    error_set(err, ERROR_INPUT, "write NAME = VALUE, where NAME is one of %s; keys belong in the environment",
              buffer_text(&names));
    buffer_dispose(&names);
    return false;
}

static char *unquote(char *value)
{
    size_t length = strlen(value);
    if (length < 2 || (*value != '"' && *value != '\'') || value[length - 1] != *value)
        return value;
    value[length - 1] = '\0';
    return value + 1;
}

static bool take_option(void *context, char *line, struct error *err)
{
    struct config *config = context;
    char *equals = strchr(line, '=');
    if (!equals)
        return unknown_option(err);
    *equals = '\0';
    int option = text_find(config_trim(line), option_names, OPTION_COUNT);
    const char *value = unquote(config_trim(equals + 1));
    if (option < 0)
        return unknown_option(err);
    if (option == CONCURRENCY && !config_number(value, 1, MOST_CONCURRENCY, &config->concurrency))
        return FAIL(err, ERROR_INPUT, "concurrency must be a number from 1 to %d", MOST_CONCURRENCY);
    if (option == TIMEOUT && !config_number(value, 0.01, LONGEST_TIMEOUT, &config->timeout))
        return FAIL(err, ERROR_INPUT, "timeout must be a number of seconds, up to %d", LONGEST_TIMEOUT);
    if (option == CONTEXT_WINDOW && !config_number(value, SMALLEST_WINDOW, LARGEST_WINDOW, &config->window))
        return FAIL(err, ERROR_INPUT, "context-window must be a number of tokens, at least %d",
                    SMALLEST_WINDOW);
    if (option == SERVICE_TIER && !text_equal(value, "flex") && !text_equal(value, "standard"))
        return FAIL(err, ERROR_INPUT, "service-tier must be flex or standard");
    if (option == HEADER || option == EMBEDDING_HEADER) {
        strings_add(option == HEADER ? &config->headers : &config->embedding_headers, value);
        return headers_check_line(value, err);
    }
    if ((option == KEY_VARIABLE || option == EMBEDDING_KEY_VARIABLE) &&
        value[strspn(value, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
        return FAIL(err, ERROR_INPUT,
                    "give the name of an environment variable, such as MY_API_KEY, and not the key itself");
    replace_string(&config->values[option], *value ? value : NULL);
    return true;
}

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
static bool find_chat_server(const struct model_flags *flags, const struct config *config,
                             struct server *server, bool *elsewhere, struct error *err)
{
    char *const *values = config->values;
    struct server_choice choice = {
        values[PROVIDER], values[BASE_URL], values[KEY_VARIABLE], either(flags->model, values[MODEL]), false,
        &config->headers};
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
                            struct config *config, struct error *err)
{
    char **values = config->values;
    const struct server *server = &settings->chat;
    bool elsewhere = false;
    if (!find_chat_server(flags, config, &settings->chat, &elsewhere, err))
        return false;
    if (!server->service)
        return true;
    if (elsewhere) {
        replace_string(&values[PROPOSER_MODEL], NULL);
        replace_string(&values[SECOND_MODEL], NULL);
        replace_string(&values[SERVICE_TIER], NULL);
        config->window = 0;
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
                                const struct config *config, struct error *err)
{
    char *const *values = config->values;
    const char *model = either(flags->embedding_model, values[EMBEDDING_MODEL]);
    struct server_choice choice = {
        values[EMBEDDING_PROVIDER], values[EMBEDDING_BASE_URL], values[EMBEDDING_KEY_VARIABLE], model, true,
        &config->embedding_headers};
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

/* A header may hold a secret, so the file that gives it must also say where it goes. */
static bool check_headers(const struct config *config, struct error *err)
{
    char *const *values = config->values;
    if (config->headers.count && !values[PROVIDER] && !values[BASE_URL])
        return FAIL(err, ERROR_INPUT,
                    "a header goes only to the server that " MODEL_CONFIG_FILE
                    " names; give its provider or base-url there");
    if (config->embedding_headers.count && !values[EMBEDDING_PROVIDER] && !values[EMBEDDING_BASE_URL])
        return FAIL(err, ERROR_INPUT,
                    "an embedding-header goes only to the server that " MODEL_CONFIG_FILE
                    " names; give its embedding-provider or embedding-base-url there");
    return true;
}

/* The proposer is asked only a few times while somebody waits, so it keeps the standard tier. */
static bool set_tier(struct model_settings *settings, const struct config *config, struct error *err)
{
    if (!text_equal(config->values[SERVICE_TIER], "flex") || !settings->chat.service)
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
    struct config config = {.concurrency = DEFAULT_CONCURRENCY};
    bool ok = config_read_file(MODEL_CONFIG_FILE, (struct line_reader){&config, take_option}, err) &&
              check_headers(&config, err) && set_chat_routes(settings, flags, &config, err) &&
              set_tier(settings, &config, err) && set_embedding_route(settings, flags, &config, err);
    settings->window = (unsigned)config.window;
    settings->concurrency =
        flags->concurrency ? LESSER(flags->concurrency, MOST_CONCURRENCY) : (unsigned)config.concurrency;
    settings->timeout_seconds = flags->timeout_seconds > 0 ? flags->timeout_seconds : config.timeout;
    settings->effort = xstrdup(config.values[REASONING_EFFORT]);
    for (size_t i = 0; i < OPTION_COUNT; i++)
        free(config.values[i]);
    strings_dispose(&config.headers);
    strings_dispose(&config.embedding_headers);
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
