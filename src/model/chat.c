/* Chat requests as a batch for the pump. Writing one recalls a remembered reply, or else adds room for
 * thinking, the window to load and the cache mark. Reading one bills it, takes off the thinking, and checks
 * that the server saw the whole prompt before the reply is remembered and handed on. */
#include "bill.h"
#include "headers.h"
#include "pump.h"
#include "window.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/model/prompt.h"

#include <stdio.h>
#include <string.h>

enum {
    THINKING_TOKENS = 4096,
    FIRST_WINDOW = 4096,
    LARGEST_WINDOW = 1 << 18,
    LEAST_CACHED_BYTES = 1500, /* about 512 tokens, below which no provider caches */
};

struct chat {
    struct model_client *client;
    const struct chat_batch *batch;
    struct channel *channel;
};

static enum step hand_on(const struct chat *chat, struct model_call *call, struct chat_reply reply,
                         struct error *err)
{
    enum chat_next next = chat->batch->take(chat->batch->context, call->index, call->attempt, &reply, err);
    call->attempt++;
    return next == CHAT_DONE ? STEP_DONE : next == CHAT_ASK_AGAIN ? STEP_SEND : STEP_FAIL;
}

/* The attempt is part of the key, or asking again would only recall the reply that was turned down. */
static struct digest key_of(const struct chat *chat, const struct model_call *call,
                            const struct chat_request *request)
{
    char attempt[16];
    snprintf(attempt, sizeof attempt, "%u", call->attempt);
    const char *parts[] = {
        "chat", chat->channel->route->model, request->system.data, request->user.data, request->schema,
        attempt};
    return digest_texts(parts, COUNT_OF(parts));
}

/* A write to a cache costs a quarter more than plain input and a read a tenth of it, so one read repays the
 * write. The digest is empty if the prompt's start is not worth caching. */
static struct digest prefix_to_cache(const struct style *style, const struct chat_request *request,
                                     size_t shared_bytes)
{
    if (style->cache_mark == MARK_NONE || request->shared_by < 2 ||
        request->system.length + shared_bytes < LEAST_CACHED_BYTES)
        return (struct digest){""};
    struct digest user = digest_bytes(buffer_text(&request->user), shared_bytes);
    return digest_texts((const char *[]){request->schema, request->system.data, user.hex}, 3);
}

/* The window to load the model with: one that holds `tokens`, if the model allows. It never shrinks and grows
 * by doubling, because each change loads the model anew. */
static unsigned choose_window(const struct chat *chat, double tokens)
{
    unsigned most = model_window(chat->client, chat->batch->role);
    unsigned window = GREATER(chat->channel->chosen_window, FIRST_WINDOW);
    while (window < tokens && window < LARGEST_WINDOW)
        window *= 2;
    return chat->channel->chosen_window = most ? LESSER(window, most) : window;
}

static void fill_call(const struct chat *chat, struct model_call *call, struct chat_request *request)
{
    const struct style *style = &chat->channel->search.style;
    const struct route *route = chat->channel->route;
    const struct provider *provider = route->server->provider;
    if (request->schema && style->schema != SCHEMA_NATIVE)
        template_fill(&request->system, asset_text("src/model/assets/schema.txt"),
                      (const char *[]){"schema", request->schema, NULL});
    unsigned room = style->thinks && !call->forgoes_thinking_room
                        ? (unsigned)THINKING_TOKENS << LESSER(call->attempt, 2)
                        : 0;
    call->output_tokens = CLAMP(request->output_tokens + room, 1, style->most_tokens);
    call->input_bytes =
        request->system.length + request->user.length + (request->schema ? strlen(request->schema) : 0);
    call->size = (struct text_size){0};
    text_size_add(&call->size, buffer_text(&request->system));
    text_size_add(&call->size, buffer_text(&request->user));
    call->has_schema = request->schema != NULL;
    if (provider->chooses_window)
        call->chosen_window = choose_window(chat, model_tokens_in(call->input_bytes) + call->output_tokens);
    call->has_thinking_room = room > 0;
    size_t shared_bytes = text_prefix_length(buffer_text(&request->user), request->shared_bytes);
    call->prefix = prefix_to_cache(style, request, shared_bytes);
    call->path = provider->chat_path;
    call->body =
        provider->write_chat(&(struct chat_call){.model = route->model,
                                                 .system = buffer_text(&request->system),
                                                 .user = buffer_text(&request->user),
                                                 .schema = request->schema,
                                                 .tokens = call->output_tokens,
                                                 .window = call->chosen_window,
                                                 .cache_key = *call->prefix.hex ? call->prefix.hex : NULL,
                                                 .shared_bytes = shared_bytes},
                             style);
}

static void leave_content_out(struct chat_request *request)
{
    request->shared_by = 0;
    buffer_truncate(&request->user, 0);
    buffer_add_text(&request->user, "This only tests the connection. Reply as briefly as you can.");
}

static enum step write_chat(void *context, struct model_call *call, struct error *err)
{
    const struct chat *chat = context;
    enum step step = STEP_SEND;
    while (step == STEP_SEND && !call->body) {
        struct chat_request request = {0};
        struct buffer known = {0};
        chat->batch->build(chat->batch->context, call->index, call->attempt, &request);
        if (chat->batch->remember)
            call->key = key_of(chat, call, &request);
        if (call->trial)
            leave_content_out(&request);
        if (chat->batch->remember && client_recall(chat->client, &call->key, &known))
            step = hand_on(chat, call, (struct chat_reply){.text = buffer_text(&known)}, err);
        else
            fill_call(chat, call, &request);
        buffer_dispose(&known);
        buffer_dispose(&request.system);
        buffer_dispose(&request.user);
    }
    return step;
}

static bool was_cut_by_server(const struct chat *chat, const struct model_call *call,
                              const struct chat_completion *completion)
{
    const struct server *server = chat->channel->route->server;
    if (server->official && !server->address.local)
        return false;
    /* Ollama tells its window only once the model is loaded, as it is now. */
    bool ollama =
        completion->from_ollama || (server_is(server, "ollama") && server->provider == &openai_provider);
    unsigned window = ollama ? window_after_reply(chat->client, chat->batch->role) : 0;
    if (!was_truncated(call->size, completion->usage.input, window))
        return false;
    if (ollama)
        model_client_tell(chat->client,
                          "Ollama has cut a long prompt. To have it load a window that fits, leave /v1 out "
                          "of its address and put provider = ollama in " MODEL_CONFIG_FILE ".");
    return true;
}

static enum step take_completion(const struct chat *chat, struct model_call *call,
                                 const struct chat_completion *completion, struct error *err)
{
    struct channel *channel = chat->channel;
    struct buffer visible = {0}, text = {0};
    bool thought = reply_add_visible(&visible, buffer_text(&completion->text)) || completion->thought;
    server_redact(&text, channel->route->server, buffer_text(&visible));
    enum chat_outcome outcome = completion->outcome;
    if (was_cut_by_server(chat, call, completion))
        outcome = CHAT_TOO_LONG;
    else if (outcome == CHAT_ANSWERED && !text.length)
        outcome = CHAT_EMPTY;
    thought = thought || (outcome == CHAT_CUT_OFF && !text.length);
    if (thought)
        channel->revision += style_search_saw_thinking(&channel->search);

    enum step step = STEP_FAIL;
    if (outcome == CHAT_CUT_OFF && thought && !call->has_thinking_room && !call->forgoes_thinking_room)
        step = STEP_SEND;
    else if (outcome != CHAT_ANSWERED || !chat->batch->remember ||
             client_remember(chat->client, &call->key, text.data, text.length, err))
        step = hand_on(chat, call, (struct chat_reply){.outcome = outcome, .text = buffer_text(&text)}, err);
    buffer_dispose(&visible);
    buffer_dispose(&text);
    return step;
}

static enum step read_chat(void *context, struct model_call *call, const cJSON *reply, struct error *err)
{
    const struct chat *chat = context;
    struct chat_completion completion = {0};
    bool readable = chat->channel->route->server->provider->read_chat(reply, &completion);
    enum step step = STEP_FAIL;
    if (bill_reply(chat->client, chat->batch->role, call, completion.usage, completion.text.length, err))
        step = !readable     ? STEP_GARBLED
               : call->trial ? STEP_DONE
                             : take_completion(chat, call, &completion, err);
    buffer_dispose(&completion.text);
    return step;
}

static enum step refused(void *context, struct model_call *call, const struct fault *fault, struct error *err)
{
    if (fault->kind == FAULT_CUT_OFF)
        return take_completion(context, call, &(struct chat_completion){.outcome = CHAT_CUT_OFF}, err);
    if (fault->kind == FAULT_TOO_LONG && call->chosen_window &&
        choose_window(context, call->chosen_window + 1) > call->chosen_window)
        return STEP_SEND;
    /* Some servers count the room for the reply against the context. */
    if (fault->kind == FAULT_TOO_LONG && call->has_thinking_room) {
        call->forgoes_thinking_room = true;
        return STEP_SEND;
    }
    if (fault->kind == FAULT_TOO_LONG)
        return hand_on(context, call, (struct chat_reply){CHAT_TOO_LONG, "", fault->overflow}, err);
    return hand_on(context, call, (struct chat_reply){.outcome = CHAT_REFUSED, .text = fault->text}, err);
}

bool model_chat(struct model_client *client, const struct chat_batch *batch, struct error *err)
{
    if (!client_has_model(client, batch->role, err))
        return false;
    struct chat chat = {client, batch, &client->channels[batch->role]};
    return pump_run(
        client, &(struct pump_batch){batch->role, batch->count, &chat, write_chat, read_chat, refused}, err);
}
