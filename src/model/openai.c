/* OpenAI's chat completions and embeddings, which most other servers speak too. */
#include "vectors.h"

#include <math.h>
#include <string.h>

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

/* OpenRouter would otherwise drop the middle of a prompt that overflows a small window, and not say so. */
static void forbid_compression(cJSON *body)
{
    cJSON *plugin = cJSON_CreateObject();
    cJSON_AddStringToObject(plugin, "id", "context-compression");
    cJSON_AddFalseToObject(plugin, "enabled");
    cJSON_AddItemToArray(cJSON_AddArrayToObject(body, "plugins"), plugin);
}

static cJSON *write_chat(const struct chat_call *call, const struct style *style)
{
    cJSON *body = cJSON_CreateObject();
    cJSON_AddStringToObject(body, "model", call->model);
    json_add_messages(body, call, style);
    cJSON_AddNumberToObject(body, style->new_token_field ? "max_completion_tokens" : "max_tokens",
                            call->tokens);
    if (style->temperature)
        cJSON_AddNumberToObject(body, "temperature", 0);
    if (style->effort)
        cJSON_AddStringToObject(body, "reasoning_effort", style->effort);
    if (style->template_switch >= SWITCH_TRIED)
        cJSON_AddFalseToObject(cJSON_AddObjectToObject(body, "chat_template_kwargs"), "enable_thinking");
    if (call->schema && style->schema != SCHEMA_IN_PROMPT)
        add_schema(body, call->schema, style->schema);
    /* No two prompts end alike, so automatic caching would charge for writes that are never read. */
    if (style->explicit_cache)
        cJSON_AddStringToObject(cJSON_AddObjectToObject(body, "prompt_cache_options"), "mode", "explicit");
    /* Requests with one key reach one cache. OpenRouter also keeps them with one upstream provider. */
    if (call->cache_key)
        cJSON_AddStringToObject(body, "prompt_cache_key", call->cache_key);
    if (style->forbid_compression)
        forbid_compression(body);
    if (style->flex)
        cJSON_AddStringToObject(body, "service_tier", "flex");
    return body;
}

/* NAN if it is no plausible sum. */
static double dollars_at(const cJSON *json, const char *path)
{
    double usd = cJSON_GetNumberValue(json_at(json, path));
    return usd >= 0 && usd <= 1e6 ? usd : NAN;
}

/* With the user's own key for the upstream provider, OpenRouter's charge is only its fee. Without one, it may
 * repeat its charge as the upstream cost. */
static void read_charge(const cJSON *reported, struct usage *usage)
{
    double charge = dollars_at(reported, "cost");
    double upstream = dollars_at(reported, "cost_details.upstream_inference_cost");
    bool own_key = !isnan(upstream) && !cJSON_IsFalse(json_at(reported, "is_byok"));
    usage->charged = !isnan(charge);
    usage->usd = usage->charged ? charge + (own_key ? upstream : 0) : 0;
}

static struct usage read_usage(const cJSON *reply)
{
    const cJSON *reported = json_at(reply, "usage");
    struct usage usage = {.input = json_count_at(reported, "prompt_tokens", -1),
                          .cached = json_count_at(reported, "prompt_tokens_details.cached_tokens", 0),
                          .written = json_count_at(reported, "prompt_tokens_details.cache_write_tokens", 0),
                          .output = json_count_at(reported, "completion_tokens", -1),
                          .flex = strcmp(json_text_at(reply, "service_tier"), "flex") == 0};
    /* Some servers count thinking in the total alone. */
    if (usage.input >= 0 && usage.output >= 0)
        usage.output = fmax(usage.output, json_count_at(reported, "total_tokens", 0) - usage.input);
    read_charge(reported, &usage);
    return usage;
}

static bool read_chat(const cJSON *reply, struct chat_completion *completion)
{
    completion->usage = read_usage(reply);
    completion->from_ollama = strcmp(json_text_at(reply, "system_fingerprint"), "fp_ollama") == 0;
    const cJSON *message = json_at(reply, "choices.message");
    const char *finish = json_text_at(reply, "choices.finish_reason");
    completion_add_content(completion, json_at(message, "content"));
    if (*json_text_at(message, "reasoning") || *json_text_at(message, "reasoning_content") ||
        json_count_at(reply, "usage.completion_tokens_details.reasoning_tokens", 0) > 0)
        completion->thought = true;
    /* Gemini adds the cause: "content_filter: PROHIBITED_CONTENT". */
    if (*json_text_at(message, "refusal") || strstr(finish, "content_filter")) {
        buffer_add_text(&completion->text, json_text_at(message, "refusal"));
        completion->outcome = CHAT_REFUSED;
    } else if (strcmp(finish, "length") == 0) {
        completion->outcome = CHAT_CUT_OFF;
    }
    /* vLLM hands over what it has so far when its engine drops a request. */
    return (message || *finish) && strcmp(finish, "abort") != 0;
}

static cJSON *write_embed(const char *model, const struct strings *texts, const struct style *style)
{
    cJSON *body = json_embed_request(model, texts);
    if (style->base64)
        cJSON_AddStringToObject(body, "encoding_format", "base64");
    return body;
}

static bool read_embed(const cJSON *reply, size_t count, struct embeddings *out, struct usage *usage)
{
    *usage = read_usage(reply);
    usage->output = 0;
    return vectors_read(json_at(reply, "data"), "embedding", count, out);
}

const struct provider openai_provider = {.chat_path = "/chat/completions",
                                         .embed_path = "/embeddings",
                                         .efforts = (const char *const[]){"none", "minimal", "low", NULL},
                                         .write_chat = write_chat,
                                         .read_chat = read_chat,
                                         .write_embed = write_embed,
                                         .read_embed = read_embed};
