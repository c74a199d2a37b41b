/* Asks a server how many tokens its model takes in one request. No record goes out, and nothing is billed. */
#include "window.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

/* In seconds. A server that is slow to tell its window is taken not to tell it. */
static const double tick = 0.05, longest_wait = 5;

struct inquiry {
    const struct route *route;
    const struct progress *progress;
    struct http *http;
};

/* Frees `url`. NULL unless the server answers with JSON. */
static cJSON *fetch(const struct inquiry *inquiry, char *url, const char *body)
{
    http_send(inquiry->http, 0, inquiry->route->server, url, body);
    free(url);
    const struct http_reply *reply = NULL;
    size_t lane = 0;
    double deadline = clock_seconds() + longest_wait;
    while (!reply && clock_seconds() < deadline && !progress_cancelled(inquiry->progress))
        reply = http_next(inquiry->http, tick, &lane);
    http_abort(inquiry->http, 0);
    if (!reply || reply->failure != HTTP_ANSWERED || reply->status != 200)
        return NULL;
    return cJSON_ParseWithLength(buffer_text(&reply->body), reply->body.length);
}

/* Ollama lists "llama3" as "llama3:latest". */
static const cJSON *entry_named(const cJSON *list, const char *member, const char *model)
{
    for (const cJSON *entry = cJSON_IsArray(list) ? list->child : NULL; entry; entry = entry->next) {
        const char *name = json_text_at(entry, member);
        size_t length = strlen(model);
        if (strncmp(name, model, length) == 0 && (!name[length] || text_equal(name + length, ":latest")))
            return entry;
    }
    return NULL;
}

/* llama.cpp's list of models has the length that the model was trained for, and /props that of a slot. */
static double window_of_slot(const struct inquiry *inquiry)
{
    cJSON *props = fetch(inquiry, server_root_url(inquiry->route->server, "/props"), NULL);
    double window = json_count_at(props, "default_generation_settings.n_ctx", 0);
    cJSON_Delete(props);
    return window;
}

/* vLLM lists max_model_len and OpenRouter context_length. llama.cpp serves its model under any name. */
static double window_in_list(const struct inquiry *inquiry)
{
    cJSON *list = fetch(inquiry, server_url(inquiry->route->server, "/models"), NULL);
    const cJSON *entry = entry_named(json_at(list, "data"), "id", inquiry->route->model);
    double window = text_equal(json_text_at(list, "data.owned_by"), "llamacpp")
                        ? window_of_slot(inquiry)
                        : json_count_at(entry, "max_model_len", json_count_at(entry, "context_length", 0));
    cJSON_Delete(list);
    return window;
}

/* In OpenAI's dialect Ollama chooses the window itself, and tells it only while the model is loaded. */
static double window_of_loaded_model(const struct inquiry *inquiry)
{
    cJSON *list = fetch(inquiry, server_root_url(inquiry->route->server, "/api/ps"), NULL);
    const cJSON *entry = entry_named(json_at(list, "models"), "name", inquiry->route->model);
    double window = json_count_at(entry, "context_length", 0);
    cJSON_Delete(list);
    return window;
}

/* Through its own API, Ollama loads any window up to the one that the model was trained for. */
static double trained_window(const struct inquiry *inquiry)
{
    cJSON *request = cJSON_CreateObject();
    cJSON_AddStringToObject(request, "model", inquiry->route->model);
    char *body = cJSON_PrintUnformatted(request);
    cJSON *shown = fetch(inquiry, server_url(inquiry->route->server, "/api/show"), body);
    const cJSON *facts = json_at(shown, "model_info");
    char *name =
        xformat("%s.context_length", json_text_at(cJSON_GetObjectItem(facts, "general.architecture"), ""));
    double window = json_count_at(cJSON_GetObjectItem(facts, name), "", 0);
    free(name);
    cJSON_Delete(shown);
    cJSON_free(body);
    cJSON_Delete(request);
    return window;
}

static double ask_for_window(const struct inquiry *inquiry)
{
    const struct server *server = inquiry->route->server;
    if (server->provider == &ollama_provider)
        return trained_window(inquiry);
    if (server_is(server, "ollama"))
        return window_of_loaded_model(inquiry);
    if (server_is(server, "openrouter") || (server_is(server, "openai") && !server->official))
        return window_in_list(inquiry);
    return 0;
}

static void learn_window(struct model_client *client, struct channel *channel,
                         double (*ask)(const struct inquiry *))
{
    /* The client's own lanes may be busy, as this can happen in the middle of a batch. */
    struct inquiry inquiry = {channel->route, client->owner.progress, http_new(1)};
    channel->window = (unsigned)ask(&inquiry);
    channel->window_asked = !progress_cancelled(inquiry.progress);
    http_free(inquiry.http);
}

unsigned model_window(struct model_client *client, enum model_role role)
{
    struct channel *channel = &client->channels[role];
    if (!channel->route)
        return 0;
    if (client->settings->window && role != ROLE_EMBEDDER)
        return client->settings->window;
    if (!channel->window_asked)
        learn_window(client, channel, ask_for_window);
    return channel->window;
}

unsigned window_after_reply(struct model_client *client, enum model_role role)
{
    struct channel *channel = &client->channels[role];
    if (!channel->window_asked_after_reply)
        learn_window(client, channel, window_of_loaded_model);
    channel->window_asked_after_reply = true;
    return channel->window ? channel->window : client->settings->window;
}
