/* Servers agree on little but the shape of an error, so its status and its words are both weighed. */
#include "fault.h"

#include "overflow.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_COMPLAINT = 4096,
    FEWEST_TOKENS = 256,
};

/* `phrases` are separated by bars. */
static bool mentions(const char *text, const char *phrases)
{
    while (*phrases) {
        char phrase[64];
        size_t length = strcspn(phrases, "|");
        snprintf(phrase, sizeof phrase, "%.*s", (int)length, phrases);
        if (strcasestr(text, phrase))
            return true;
        phrases += length + (phrases[length] == '|');
    }
    return false;
}

static enum fault_kind kind_of(long status, const char *words)
{
    if (status >= 300 && status < 400)
        return FAULT_REDIRECT;
    if (status == 402 || mentions(words, "insufficient_quota|credit_balance|credit balance|spend_limit|"
                                         "usage_limit_exceeded|API usage limits|PerDay|-per-day|limit: 0,"))
        return FAULT_QUOTA;
    /* It comes as a rate limit, but no wait helps a request that is larger than a minute's allowance. */
    if (mentions(words, "request too large for"))
        return FAULT_TOO_LONG;
    if (status == 429 || status == 503 || status == 529 || mentions(words, "rate_limit|overloaded_error"))
        return FAULT_BUSY;
    if (status == 401 ||
        mentions(words, "invalid_api_key|authentication_error|API key not valid|valid API key"))
        return FAULT_KEY;
    if (status == 404 || status == 405 || mentions(words, "model_not_found|not a valid model"))
        return FAULT_NOT_FOUND;
    if (status == 413 ||
        mentions(words,
                 "context_length|context length|context_size|context size|context window|prompt is too long|"
                 "input is too l|too large to process|input token count|tokens per request"))
        return FAULT_TOO_LONG;
    if (mentions(words, "output limit was reached"))
        return FAULT_CUT_OFF;
    if (mentions(words, "content_filter|content_policy|invalid_prompt|flagged"))
        return FAULT_FILTERED;
    if (status == 403)
        return FAULT_KEY;
    return status >= 400 && status < 500 && status != 408 && status != 409 ? FAULT_REJECTED : FAULT_SERVER;
}

/* Gemini has the same words for a minute's quota and a day's. Only their names differ. */
static void add_quota_names(struct buffer *words, const cJSON *details)
{
    for (const cJSON *detail = details ? details->child : NULL; detail; detail = detail->next) {
        const cJSON *violations = json_at(detail, "violations");
        for (const cJSON *item = violations ? violations->child : NULL; item; item = item->next)
            if (*json_text_at(item, "quotaId") && words->length < LONGEST_COMPLAINT)
                buffer_printf(words, " (%.100s)", json_text_at(item, "quotaId"));
    }
}

/* OpenRouter says only that the provider failed, and passes the provider's own error on as text or JSON. */
static void add_provider_words(struct buffer *words, const cJSON *raw)
{
    const char *text = cJSON_IsString(raw) ? raw->valuestring : json_text_at(raw, "error.message");
    if (*text)
        buffer_printf(words, ": %.*s", (int)text_prefix_length(text, LONGEST_COMPLAINT), text);
}

static void add_words(struct buffer *words, const cJSON *error, const struct http_reply *reply)
{
    static const char *const labels[] = {"param", "code", "type", "details.error_code"};
    const char *message = cJSON_IsString(error) ? error->valuestring : json_text_at(error, "message");
    message = *message ? message : buffer_text(&reply->body);
    buffer_add(words, message, text_prefix_length(message, LONGEST_COMPLAINT));
    add_provider_words(words, json_at(error, "metadata.raw"));
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (*json_text_at(error, labels[i]))
            buffer_printf(words, " (%.64s)", json_text_at(error, labels[i]));
    add_quota_names(words, json_at(error, "details"));
}

/* Servers quote a refused key with its middle starred out, which still gives away both ends. */
static void add_without_starred_words(struct buffer *out, const char *text)
{
    while (*text) {
        size_t length = GREATER(strcspn(text, " "), 1);
        if (memmem(text, length, "***", 3))
            buffer_add_text(out, "[key]");
        else
            buffer_add(out, text, length);
        text += length;
    }
}

static void describe(struct fault *fault, const struct server *server, long status, const char *words)
{
    struct buffer unstarred = {0}, text = {0};
    add_without_starred_words(&unstarred, words);
    buffer_printf(&text, "HTTP %ld%s", status, *words ? ": " : "");
    server_redact(&text, server, buffer_text(&unstarred));
    buffer_truncate(&text, text_prefix_length(buffer_text(&text), sizeof fault->text - 1));
    snprintf(fault->text, sizeof fault->text, "%s", buffer_text(&text));
    buffer_dispose(&unstarred);
    buffer_dispose(&text);
}

struct fault fault_read(const struct server *server, const struct http_reply *reply, const cJSON *json)
{
    static const enum fault_kind failures[] = {
        [HTTP_UNREACHABLE] = FAULT_UNREACHABLE, [HTTP_UNTRUSTED] = FAULT_UNTRUSTED,
        [HTTP_DROPPED] = FAULT_SERVER,          [HTTP_TIMED_OUT] = FAULT_TIMEOUT,
        [HTTP_TOO_LARGE] = FAULT_SERVER,
    };
    struct fault fault = {.kind = failures[reply->failure]};
    if (fault.kind != FAULT_NONE) {
        snprintf(fault.text, sizeof fault.text, "%s", reply->detail);
        return fault;
    }
    const cJSON *error = json_at(json, "error");
    error = error ? error : json_at(json, "choices.error");
    bool success = reply->status >= 200 && reply->status < 300;
    if (success && !error && strcmp(json_text_at(json, "choices.finish_reason"), "error") != 0)
        return fault;
    struct buffer words = {0};
    add_words(&words, error ? error : json, reply);
    fault.kind =
        kind_of(success ? (long)json_count_at(error, "code", 500) : reply->status, buffer_text(&words));
    if (fault.kind == FAULT_TOO_LONG)
        fault.overflow = overflow_read(error, buffer_text(&words));
    describe(&fault, server, reply->status, buffer_text(&words));
    buffer_dispose(&words);
    return fault;
}

static void explain_key(const struct fault *fault, const struct server *server, struct error *err)
{
    const char *host = server->address.host;
    if (server->key)
        error_set(err, ERROR_FAILED, "%s refused the key in %s (%s); check the key and what it may use", host,
                  server->key_variable, fault->text);
    else
        error_set(err, ERROR_FAILED, "%s wants a key, and none is set for that host (%s); put it in %s", host,
                  fault->text,
                  server->key_variable
                      ? server->key_variable
                      : "a variable, and name that as embedding-key-variable in " MODEL_CONFIG_FILE);
}

void fault_explain(const struct fault *fault, const struct route *route, enum model_role role,
                   struct error *err)
{
    static const char *const flags[ROLE_COUNT] = {
        [ROLE_JUDGE] = "--model",
        [ROLE_PROPOSER] = "--proposer-model",
        [ROLE_EXTRACTOR] = "--model",
        [ROLE_EMBEDDER] = "--embedding-model",
        [ROLE_SECOND_JUDGE] = "--second-model",
    };
    const char *host = route->server->address.host, *text = fault->text;
    switch (fault->kind) {
    case FAULT_KEY:
        explain_key(fault, route->server, err);
        break;
    case FAULT_QUOTA:
        error_set(err, ERROR_FAILED,
                  "your quota or credit at %s is used up (%s); add credit or raise the limit there", host,
                  text);
        break;
    case FAULT_NOT_FOUND:
        error_set(err, ERROR_FAILED,
                  "%s does not know the model %s, or the path %s/ (%s); check %s and --base-url", host,
                  route->model, route->server->address.path, text, flags[role]);
        break;
    case FAULT_REDIRECT:
        error_set(err, ERROR_FAILED,
                  "%s redirects elsewhere (%s), and records are sent only where you say; give the final "
                  "address as --base-url",
                  host, text);
        break;
    case FAULT_UNTRUSTED:
        error_set(err, ERROR_FAILED,
                  "the certificate of %s is not trusted (%s); check the address, or name your authority's "
                  "certificate in SSL_CERT_FILE",
                  host, text);
        break;
    case FAULT_UNREACHABLE:
        error_set(err, ERROR_FAILED,
                  "cannot reach %s (%s); check that the server is running, and check --base-url", host, text);
        break;
    case FAULT_TIMEOUT:
        error_set(err, ERROR_FAILED,
                  "%s does not answer in time; try again later, lower --concurrency or raise --timeout",
                  host);
        break;
    case FAULT_BUSY:
        error_set(err, ERROR_FAILED, "%s stays rate-limited or overloaded (%s); try again later", host, text);
        break;
    case FAULT_SERVER:
        error_set(err, ERROR_FAILED, "%s keeps failing (%s); try again later, or run fdj doctor", host, text);
        break;
    default:
        error_set(err, ERROR_FAILED, "%s rejects requests to %s (%s); check %s", host, route->model, text,
                  flags[role]);
    }
}

static bool give_up(bool *option, const struct fault *fault, const char *names)
{
    if (!*option || !mentions(fault->text, names))
        return false;
    *option = false;
    return true;
}

static bool adapt_tokens(struct style *style, const struct fault *fault, unsigned asked)
{
    if (!mentions(fault->text, "max_tokens|max_completion_tokens"))
        return false;
    if (mentions(fault->text, "too large|at most|maximum|less than")) {
        style->most_tokens = GREATER(asked / 2, FEWEST_TOKENS);
        return asked > FEWEST_TOKENS;
    }
    if (style->token_field_swapped)
        return false;
    style->new_token_field = !style->new_token_field;
    style->token_field_swapped = true;
    return true;
}

/* For a server that rejects a request without saying what it dislikes. */
static bool become_plain(struct style *style)
{
    bool changes = style->effort || style->temperature || style->explicit_cache || style->base64 ||
                   style->cache_mark != MARK_NONE || style->schema != SCHEMA_IN_PROMPT;
    style->effort = NULL;
    style->temperature = style->explicit_cache = style->base64 = false;
    style->schema = SCHEMA_IN_PROMPT;
    style->cache_mark = MARK_NONE;
    return changes;
}

bool style_adapt(struct style *style, const struct fault *fault, unsigned tokens_asked)
{
    if (style->cache_mark != MARK_NONE && mentions(fault->text, "prompt_cache|cache_control")) {
        style->cache_mark = MARK_NONE;
        style->explicit_cache = false;
        return true;
    }
    if (give_up(&style->temperature, fault, "temperature") ||
        give_up(&style->explicit_cache, fault, "prompt_cache") ||
        give_up(&style->base64, fault, "encoding_format|base64") ||
        give_up(&style->system_role, fault,
                "system role|'system'|developer instruction|roles must alternate"))
        return true;
    if (style->effort && mentions(fault->text, "reasoning|thinking|effort")) {
        /* The words seldom tell a refused value from a refused parameter, and a refusal costs nothing. */
        style->effort = strcmp(style->effort, "none") == 0 ? "low" : NULL;
        return true;
    }
    if (style->schema != SCHEMA_IN_PROMPT &&
        mentions(fault->text, "response_format|output_config|schema|structured")) {
        style->schema++;
        return true;
    }
    return fault->kind == FAULT_REJECTED &&
           (adapt_tokens(style, fault, tokens_asked) || (!style->proven && become_plain(style)));
}
