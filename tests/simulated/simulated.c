/* The simulated model's side of OpenAI's protocol, and its counts. */
#include "simulated/simulated.h"

#include "simulated/loopback.h"
#include "simulated/reader.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <cJSON.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

struct simulated_model {
    struct reader *reader;
    struct loopback *server;
    char url[48];
    pthread_mutex_t lock; /* guards `usage` */
    struct simulated_usage usage;
};

static uint64_t tokens_in(size_t bytes)
{
    return (bytes + SIMULATED_BYTES_PER_TOKEN - 1) / SIMULATED_BYTES_PER_TOKEN;
}

static void add_string(struct buffer *out, const cJSON *value)
{
    if (cJSON_IsString(value))
        buffer_add_text(out, value->valuestring);
}

/* A message's content is a text, or a list of parts with a text each. */
static void add_messages(struct buffer *prompt, const cJSON *request)
{
    const cJSON *message = NULL, *part = NULL;
    cJSON_ArrayForEach (message, cJSON_GetObjectItem(request, "messages")) {
        const cJSON *content = cJSON_GetObjectItem(message, "content");
        if (prompt->length)
            buffer_add_char(prompt, '\n');
        add_string(prompt, content);
        cJSON_ArrayForEach (part, content)
            add_string(prompt, cJSON_GetObjectItem(part, "text"));
    }
}

static size_t printed_length(const cJSON *json)
{
    char *text = cJSON_PrintUnformatted(json);
    size_t length = text ? strlen(text) : 0;
    cJSON_free(text);
    return length;
}

/* True if the words had to be cut to the request's limit. */
static bool cut_to_limit(struct buffer *words, const cJSON *request)
{
    const cJSON *limit = cJSON_GetObjectItem(request, "max_tokens");
    limit = limit ? limit : cJSON_GetObjectItem(request, "max_completion_tokens");
    if (!cJSON_IsNumber(limit) || tokens_in(words->length) <= (uint64_t)limit->valueint)
        return false;
    buffer_truncate(words,
                    text_prefix_length(words->data, (size_t)limit->valueint * SIMULATED_BYTES_PER_TOKEN));
    return true;
}

static void add_count(struct simulated_count *sum, struct simulated_count count)
{
    sum->requests += count.requests;
    sum->input_tokens += count.input_tokens;
    sum->output_tokens += count.output_tokens;
}

static void add_completion(struct buffer *out, const char *words, bool cut, struct simulated_count count)
{
    cJSON *content = cJSON_CreateStringReference(words);
    char *quoted = cJSON_PrintUnformatted(content);
    buffer_printf(out,
                  "{\"model\":\"" SIMULATED_MODEL_NAME "\",\"choices\":[{\"message\":{\"role\":\"assistant\","
                  "\"content\":%s},\"finish_reason\":\"%s\"}],\"usage\":{\"prompt_tokens\":%" PRIu64
                  ",\"completion_tokens\":%" PRIu64 "}}",
                  quoted, cut ? "length" : "stop", count.input_tokens, count.output_tokens);
    cJSON_free(quoted);
    cJSON_Delete(content);
}

static void complete(struct simulated_model *model, const cJSON *request, struct buffer *reply)
{
    struct buffer prompt = {0}, words = {0};
    add_messages(&prompt, request);
    const cJSON *format = cJSON_GetObjectItem(request, "response_format");
    enum simulated_kind kind = reader_reply(model->reader, buffer_text(&prompt), format != NULL, &words);
    bool cut = cut_to_limit(&words, request);
    struct simulated_count count = {1, tokens_in(prompt.length + printed_length(format)),
                                    tokens_in(words.length)};
    pthread_mutex_lock(&model->lock);
    add_count(&model->usage.kinds[kind], count);
    add_count(&model->usage.total, count);
    pthread_mutex_unlock(&model->lock);
    add_completion(reply, buffer_text(&words), cut, count);
    buffer_dispose(&prompt);
    buffer_dispose(&words);
}

static int handle(void *context, const char *head, const char *body, struct buffer *reply)
{
    if (strstr(head, "GET /v1/models ") == head) {
        buffer_add_text(reply, "{\"data\":[{\"id\":\"" SIMULATED_MODEL_NAME "\"}]}");
        return 200;
    }
    if (strstr(head, "POST /v1/chat/completions ") != head) {
        buffer_add_text(reply,
                        "{\"error\":{\"message\":\"the simulated model serves only chat completions\"}}");
        return 404;
    }
    cJSON *request = cJSON_Parse(body);
    complete(context, request, reply);
    cJSON_Delete(request);
    return 200;
}

struct simulated_model *simulated_start(struct tables tables, const struct pair_list *matches,
                                        const struct simulated_options *options, struct error *err)
{
    struct simulated_model *model = xcalloc(1, sizeof *model);
    pthread_mutex_init(&model->lock, NULL);
    model->reader = reader_new(tables, matches, options);
    model->server = loopback_start(handle, model, err);
    if (!model->server) {
        simulated_stop(model);
        return NULL;
    }
    snprintf(model->url, sizeof model->url, "http://127.0.0.1:%u/v1", loopback_port(model->server));
    return model;
}

void simulated_stop(struct simulated_model *model)
{
    if (model->server)
        loopback_stop(model->server);
    reader_free(model->reader);
    pthread_mutex_destroy(&model->lock);
    free(model);
}

const char *simulated_url(const struct simulated_model *model)
{
    return model->url;
}

struct simulated_usage simulated_usage(struct simulated_model *model)
{
    pthread_mutex_lock(&model->lock);
    struct simulated_usage usage = model->usage;
    pthread_mutex_unlock(&model->lock);
    return usage;
}

bool simulated_is_match(const struct simulated_model *model, pair_id pair)
{
    return reader_is_match(model->reader, pair);
}
