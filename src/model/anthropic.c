/* Anthropic's Messages API. */
#include "provider.h"

#include <string.h>

static cJSON *output_config(cJSON *body)
{
    cJSON *config = cJSON_GetObjectItemCaseSensitive(body, "output_config");
    return config ? config : cJSON_AddObjectToObject(body, "output_config");
}

/* The Claude 5 models think, at the price of output, unless they are told not to. Sonnet 5.5 cannot be told
 * so, but it can be told to think only between tool calls, of which there are none. */
static void add_effort(cJSON *body, const char *effort)
{
    if (strcmp(effort, "none") == 0)
        cJSON_AddStringToObject(cJSON_AddObjectToObject(body, "thinking"), "type", "disabled");
    else if (strcmp(effort, "between_tools") == 0)
        cJSON_AddStringToObject(cJSON_AddObjectToObject(body, "thinking"), "type", effort);
    else
        cJSON_AddStringToObject(output_config(body), "effort", effort);
}

static cJSON *write_chat(const struct chat_call *call, const struct style *style)
{
    cJSON *body = cJSON_CreateObject();
    cJSON_AddStringToObject(body, "model", call->model);
    if (*call->system)
        cJSON_AddItemToObject(body, "system", json_system_content(call, style));
    json_add_message(cJSON_AddArrayToObject(body, "messages"), "user", json_user_content(call, style));
    cJSON_AddNumberToObject(body, "max_tokens", call->tokens);
    if (style->temperature)
        cJSON_AddNumberToObject(body, "temperature", 0);
    if (style->effort)
        add_effort(body, style->effort);
    if (call->schema && style->schema == SCHEMA_NATIVE) {
        cJSON *format = cJSON_AddObjectToObject(output_config(body), "format");
        cJSON_AddStringToObject(format, "type", "json_schema");
        cJSON_AddRawToObject(format, "schema", call->schema);
    }
    return body;
}

static bool read_chat(const cJSON *reply, struct chat_completion *completion)
{
    double fresh = json_count_at(reply, "usage.input_tokens", -1);
    double cached = json_count_at(reply, "usage.cache_read_input_tokens", 0);
    double written = json_count_at(reply, "usage.cache_creation_input_tokens", 0);
    completion->usage = (struct usage){.input = fresh < 0 ? -1 : fresh + cached + written,
                                       .cached = cached,
                                       .written = written,
                                       .output = json_count_at(reply, "usage.output_tokens", -1)};

    const cJSON *content = json_at(reply, "content");
    const char *stop = json_text_at(reply, "stop_reason");
    completion_add_content(completion, content);
    if (strcmp(stop, "refusal") == 0)
        completion->outcome = CHAT_REFUSED;
    else if (strcmp(stop, "max_tokens") == 0)
        completion->outcome = CHAT_CUT_OFF;
    else if (strcmp(stop, "model_context_window_exceeded") == 0)
        completion->outcome = CHAT_TOO_LONG;
    return content || *stop;
}

const struct provider anthropic_provider = {.chat_path = "/v1/messages",
                                            .header = "anthropic-version: 2023-06-01",
                                            .efforts =
                                                (const char *const[]){"none", "between_tools", "low", NULL},
                                            .write_chat = write_chat,
                                            .read_chat = read_chat};
