/* Finding a server and its key. A service's key goes to one origin only: the one in the service's own
 * address variable if that is set, and its public address otherwise. A server elsewhere gets a key only
 * through FDJ_API_KEY or a variable that the config file names for it. */
#include "headers.h"
#include "provider.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/config.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <curl/curl.h>
#include <string.h>
#include <strings.h>

#define BEARER "Authorization: Bearer "

/* The first is also the dialect of any server that is not listed. */
static const struct service services[] = {
    {.name = "openai",
     .provider = &openai_provider,
     .url = "https://api.openai.com",
     .url_path = "/v1",
     .url_variable = "OPENAI_BASE_URL",
     .key_variable = "OPENAI_API_KEY",
     .model_variable = "OPENAI_MODEL",
     .key_header = BEARER,
     .model = "gpt-6-luna",
     .embedding_model = "text-embedding-3-small",
     .new_token_field = true},
    {.name = "anthropic",
     .provider = &anthropic_provider,
     .url = "https://api.anthropic.com",
     .url_path = "",
     .url_variable = "ANTHROPIC_BASE_URL",
     .key_variable = "ANTHROPIC_API_KEY",
     .model_variable = "ANTHROPIC_MODEL",
     .key_header = "x-api-key: ",
     .model = "claude-haiku-5-5",
     .family = "claude-"},
    {.name = "azure",
     .provider = &openai_provider,
     .url_path = "/openai/v1",
     .url_variable = "AZURE_OPENAI_ENDPOINT",
     .key_variable = "AZURE_OPENAI_API_KEY",
     .model_variable = "AZURE_OPENAI_DEPLOYMENT",
     .key_header = "api-key: ",
     .new_token_field = true},
    {.name = "gemini",
     .provider = &openai_provider,
     .url = "https://generativelanguage.googleapis.com",
     .url_path = "/v1beta/openai",
     .key_variable = "GEMINI_API_KEY",
     .key_header = BEARER,
     .model = "gemini-3.5-flash-lite",
     .family = "gemini-"},
    {.name = "openrouter",
     .provider = &openai_provider,
     .url = "https://openrouter.ai",
     .url_path = "/api/v1",
     .key_variable = "OPENROUTER_API_KEY",
     .key_header = BEARER,
     .model = "openai/gpt-6-luna"},
    {.name = "ollama",
     .provider = &ollama_provider,
     .url = "http://localhost:11434",
     .url_path = "",
     .key_header = BEARER},
};

/* These say which part of an account a key acts for, and go only where that key goes. */
static const struct {
    const char *service, *start, *variable;
} account_headers[] = {
    {"openai", "OpenAI-Organization: ", "OPENAI_ORG_ID"},
    {"openai", "OpenAI-Project: ", "OPENAI_PROJECT_ID"},
    {"anthropic", "anthropic-workspace-id: ", "ANTHROPIC_WORKSPACE_ID"},
};

static bool is_loopback(const char *host)
{
    struct in_addr number;
    return strcmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &number) == 1 && (ntohl(number.s_addr) >> 24 == 127 || !number.s_addr));
}

static char *url_part(CURLU *url, CURLUPart which, unsigned flags)
{
    char *part = NULL;
    char *copy = curl_url_get(url, which, &part, flags) == CURLUE_OK ? xstrdup(part) : NULL;
    curl_free(part);
    return copy;
}

static void address_dispose(struct address *address)
{
    free(address->origin);
    free(address->host);
    free(address->path);
    free(address->query);
    *address = (struct address){0};
}

static bool trim_ending(char *path, const char *ending)
{
    size_t length = strlen(path), cut = strlen(ending);
    bool found = length >= cut && strcmp(path + length - cut, ending) == 0;
    if (found)
        path[length - cut] = '\0';
    return found;
}

/* People paste the address of an endpoint as often as that of its base. */
static void trim_path(char *path)
{
    static const char *const endings[] = {"/", "/chat/completions", "/embeddings", "/messages"};
    for (size_t i = 0; path && i < COUNT_OF(endings); i++)
        trim_ending(path, endings[i]);
}

static bool address_parse(const char *text, struct address *address)
{
    bool encrypted = strncasecmp(text, "https://", 8) == 0;
    CURLU *url = curl_url();
    bool ok = (encrypted || strncasecmp(text, "http://", 7) == 0) &&
              curl_url_set(url, CURLUPART_URL, text, CURLU_DISALLOW_USER) == CURLUE_OK;
    char *host = ok ? url_part(url, CURLUPART_HOST, 0) : NULL;
    if (host) {
        for (char *letter = host; *letter; letter++)
            *letter = (char)tolower((unsigned char)*letter);
        char *port = url_part(url, CURLUPART_PORT, CURLU_NO_DEFAULT_PORT);
        address->host = port ? xformat("%s:%s", host, port) : xstrdup(host);
        address->origin = xformat("%s://%s", encrypted ? "https" : "http", address->host);
        address->path = url_part(url, CURLUPART_PATH, 0);
        address->query = url_part(url, CURLUPART_QUERY, 0);
        address->local = is_loopback(host);
        address->encrypted = encrypted;
        trim_path(address->path);
        free(port);
    }
    ok = host != NULL;
    free(host);
    curl_url_cleanup(url);
    return ok;
}

static bool has_origin(const char *url, const struct address *address)
{
    struct address other = {0};
    bool same = url && address_parse(url, &other) && text_equal(other.origin, address->origin);
    address_dispose(&other);
    return same;
}

static const char *home_of(const struct service *service)
{
    const char *url = variable_value(service->url_variable);
    return url ? url : service->url;
}

static const struct service *service_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(services); i++)
        if (strcasecmp(name, services[i].name) == 0)
            return &services[i];
    return NULL;
}

/* A gateway that stands in for Anthropic may well serve embeddings in OpenAI's way at the same address.
 * Ollama is known by its port, on any host. */
static const struct service *service_at(const struct address *address, bool embeds)
{
    for (const struct service *service = services; service < services + COUNT_OF(services); service++)
        if (has_origin(service->url, address) ||
            (has_origin(home_of(service), address) && (!embeds || service->provider->embed_path)))
            return service;
    const char *port = strrchr(address->host, ':');
    return text_equal(port, ":11434") ? service_named("ollama") : &services[0];
}

/* The first that the environment sets up, unless the model's name belongs to a later one. */
static const struct service *service_in_environment(const struct server_choice *choice)
{
    const struct service *first = NULL;
    for (const struct service *service = services; service < services + COUNT_OF(services); service++) {
        bool set_up =
            variable_value(service->url_variable) || (service->url && variable_value(service->key_variable));
        if (!set_up || (choice->embeds && !service->provider->embed_path))
            continue;
        if (choice->model && service->family &&
            strncmp(choice->model, service->family, strlen(service->family)) == 0)
            return service;
        first = first ? first : service;
    }
    return first;
}

static bool add_headers(const struct server_choice *choice, struct server *server, struct error *err)
{
    const struct service *service = server->service;
    bool at_home = service->key_variable && has_origin(home_of(service), &server->address);
    const char *variable = choice->key_variable;
    if (!variable && at_home && (variable_value(service->key_variable) || !choice->url))
        variable = service->key_variable;
    if (!variable && !choice->embeds)
        variable = "FDJ_API_KEY";
    server->key_variable = xstrdup(variable);
    strings_add(&server->headers, "Content-Type: application/json");
    if (server->provider->header)
        strings_add(&server->headers, server->provider->header);
    bool ok = headers_add_variable(server, service->key_header, variable, &server->key, err);
    for (size_t i = 0; ok && at_home && i < COUNT_OF(account_headers); i++)
        if (server_is(server, account_headers[i].service))
            ok = headers_add_variable(server, account_headers[i].start, account_headers[i].variable, NULL,
                                      err);
    for (size_t i = 0; ok && choice->headers && i < choice->headers->count; i++)
        ok = headers_add_line(server, choice->headers->items[i], err);
    return ok;
}

/* Ollama's own API is at its root. An address with a path, such as /v1, means its imitation of OpenAI's. */
static const struct provider *choose_provider(struct server *server)
{
    char *path = server->address.path;
    if (!server_is(server, "ollama"))
        return server->service->provider;
    if (trim_ending(path, "/api/chat") || trim_ending(path, "/api") || !*path)
        return &ollama_provider;
    return &openai_provider;
}

bool server_find(const struct server_choice *choice, struct server *server, struct error *err)
{
    const struct service *service = choice->service ? service_named(choice->service) : NULL;
    if (choice->service && !service)
        return FAIL(err, ERROR_INPUT,
                    "the provider in " MODEL_CONFIG_FILE
                    " must be openai, anthropic, azure, gemini, openrouter or "
                    "ollama; for any other server, give its base-url alone");
    if (!service && !choice->url && !(service = service_in_environment(choice)))
        return true;
    const char *url = choice->url ? choice->url : home_of(service);
    if (!url)
        return FAIL(err, ERROR_INPUT, "the provider %s needs an address; set %s", service->name,
                    service->url_variable);
    /* The address is not quoted, as it may hold a password. */
    if (!address_parse(url, &server->address))
        return FAIL(err, ERROR_INPUT,
                    "%s must look like http://localhost:11434 or https://example.com/v1, with no user "
                    "name or password",
                    choice->url ? "the base URL" : service->url_variable);
    server->service = service ? service : service_at(&server->address, choice->embeds);
    server->official = has_origin(server->service->url, &server->address);
    if (text_equal(server->address.path, ""))
        replace_string(&server->address.path, server->service->url_path);
    server->provider = choose_provider(server);
    return add_headers(choice, server, err);
}

void server_dispose(struct server *server)
{
    address_dispose(&server->address);
    free(server->key);
    free(server->key_variable);
    strings_dispose(&server->headers);
    strings_dispose(&server->header_secrets);
    *server = (struct server){0};
}

static char *url_of(const struct address *address, bool without_version, const char *path)
{
    size_t length = strlen(address->path);
    if (without_version && length >= 3 && strcmp(address->path + length - 3, "/v1") == 0)
        length -= 3;
    return xformat("%s%.*s%s%s%s", address->origin, (int)length, address->path, path,
                   address->query ? "?" : "", address->query ? address->query : "");
}

/* Anthropic's paths begin with the version, which a base address may have already. */
char *server_url(const struct server *server, const char *path)
{
    return url_of(&server->address, strncmp(path, "/v1/", 4) == 0, path);
}

char *server_root_url(const struct server *server, const char *path)
{
    return url_of(&server->address, true, path);
}

bool server_is(const struct server *server, const char *service)
{
    return text_equal(server->service->name, service);
}
