/* OpenAI's chat completions, which most other servers speak too. */
#include "provider.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <string.h>

static void add_messages(cJSON *body, const struct chat_call *call, const struct style *style)
{
    cJSON *messages = cJSON_AddArrayToObject(body, "messages");
    if (*call->system && !style->system_role) {
        char *both = xformat("%s\n\n%s", call->system, call->user);
        size_t shared = strlen(both) - strlen(call->user) + call->shared_bytes;
        json_add_message(messages, "user",
                         json_content(both, call->cache_key ? shared : 0, style->cache_mark));
        free(both);
        return;
    }
    if (*call->system)
        json_add_message(messages, "system", json_system_content(call, style));
    json_add_message(messages, "user", json_user_content(call, style));
}

static void add_schema(cJSON *body, const char *schema, enum schema_dialect dialect)
{
    cJSON *format = cJSON_AddObjectToObject(body, "response_format");
    cJSON_AddStringToObject(format, "type", dialect == SCHEMA_NATIVE ? "json_schema" : "json_object");
    if (dialect == SCHEMA_NATIVE) {
        format = cJSON_AddObjectToObject(format, "json_schema");
        cJSON_AddStringToObject(format, "name", "reply");
        cJSON_AddTrueToObject(format, "strict");
    }
    cJSON_AddRawToObject(format, "schema", schema);
}

static cJSON *write_chat(const struct chat_call *call, const struct style *style)
{
    cJSON *body = cJSON_CreateObject();
    cJSON_AddStringToObject(body, "model", call->model);
    add_messages(body, call, style);
    cJSON_AddNumberToObject(body, style->new_token_field ? "max_completion_tokens" : "max_tokens",
                            call->tokens);
    if (style->temperature)
        cJSON_AddNumberToObject(body, "temperature", 0);
    if (style->effort)
        cJSON_AddStringToObject(body, "reasoning_effort", style->effort);
    if (call->schema && style->schema != SCHEMA_IN_PROMPT)
        add_schema(body, call->schema, style->schema);
    /* No two prompts end alike, so automatic caching would charge for writes that are never read. */
    if (style->explicit_cache)
        cJSON_AddStringToObject(cJSON_AddObjectToObject(body, "prompt_cache_options"), "mode", "explicit");
    /* Requests with one key reach one cache. OpenRouter also keeps them with one upstream provider. */
    if (call->cache_key)
        cJSON_AddStringToObject(body, "prompt_cache_key", call->cache_key);
    return body;
}

static bool read_chat(const cJSON *reply, struct chat_completion *completion)
{
    const cJSON *usage = json_at(reply, "usage");
    double input = json_count_at(usage, "prompt_tokens", -1);
    double output = json_count_at(usage, "completion_tokens", -1);
    /* Some servers count thinking in the total alone. */
    if (input >= 0 && output >= 0)
        output = fmax(output, json_count_at(usage, "total_tokens", 0) - input);
    completion->usage =
        (struct usage){input, json_count_at(usage, "prompt_tokens_details.cached_tokens", 0),
                       json_count_at(usage, "prompt_tokens_details.cache_write_tokens", 0), output};

    const cJSON *message = json_at(reply, "choices.message");
    const char *finish = json_text_at(reply, "choices.finish_reason");
    completion_add_content(completion, json_at(message, "content"));
    if (*json_text_at(message, "reasoning") || *json_text_at(message, "reasoning_content") ||
        json_count_at(usage, "completion_tokens_details.reasoning_tokens", 0) > 0)
        completion->thought = true;
    if (*json_text_at(message, "refusal") || strcmp(finish, "content_filter") == 0) {
        buffer_add_text(&completion->text, json_text_at(message, "refusal"));
        completion->outcome = CHAT_REFUSED;
    } else if (strcmp(finish, "length") == 0) {
        completion->outcome = CHAT_CUT_OFF;
    }
    return message || *finish;
}

const struct provider openai_provider = {"/chat/completions", NULL, true, write_chat, read_chat};
