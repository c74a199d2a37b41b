/* Ollama's own API. Unlike its imitation of OpenAI's, it lets a request choose the window, and refuse to be
 * cut. */
#include "vectors.h"

#include <string.h>

static cJSON *write_chat(const struct chat_call *call, const struct style *style)
{
    cJSON *body = cJSON_CreateObject();
    cJSON_AddStringToObject(body, "model", call->model);
    json_add_messages(body, call, style);
    cJSON_AddFalseToObject(body, "stream");
    cJSON_AddFalseToObject(body, "truncate");
    cJSON_AddFalseToObject(body, "shift");
    cJSON *options = cJSON_AddObjectToObject(body, "options");
    cJSON_AddNumberToObject(options, "num_ctx", call->window);
    cJSON_AddNumberToObject(options, "num_predict", call->tokens);
    if (style->temperature)
        cJSON_AddNumberToObject(options, "temperature", 0);
    if (style->effort)
        cJSON_AddItemToObject(body, "think",
                              strcmp(style->effort, "none") == 0 ? cJSON_CreateFalse()
                                                                 : cJSON_CreateString(style->effort));
    if (call->schema && style->schema == SCHEMA_NATIVE)
        cJSON_AddRawToObject(body, "format", call->schema);
    return body;
}

static bool read_chat(const cJSON *reply, struct chat_completion *completion)
{
    completion->usage = (struct usage){.input = json_count_at(reply, "prompt_eval_count", -1),
                                       .output = json_count_at(reply, "eval_count", -1)};
    completion_add_content(completion, json_at(reply, "message.content"));
    completion->thought = *json_text_at(reply, "message.thinking") != '\0';
    if (strcmp(json_text_at(reply, "done_reason"), "length") == 0)
        completion->outcome = CHAT_CUT_OFF;
    /* A reply that is not done was broken off by the server. */
    return json_at(reply, "message") && !cJSON_IsFalse(json_at(reply, "done"));
}

static cJSON *write_embed(const char *model, const struct strings *texts, const struct style *style)
{
    (void)style;
    cJSON *body = json_embed_request(model, texts);
    cJSON_AddFalseToObject(body, "truncate");
    return body;
}

static bool read_embed(const cJSON *reply, size_t count, struct embeddings *out, struct usage *usage)
{
    *usage = (struct usage){.input = json_count_at(reply, "prompt_eval_count", -1)};
    return vectors_read(json_at(reply, "embeddings"), "", count, out);
}

const struct provider ollama_provider = {.chat_path = "/api/chat",
                                         .embed_path = "/api/embed",
                                         .efforts = (const char *const[]){"none", "low", NULL},
                                         .chooses_window = true,
                                         .write_chat = write_chat,
                                         .read_chat = read_chat,
                                         .write_embed = write_embed,
                                         .read_embed = read_embed};
