/* Servers agree on little but the shape of an error, so its status and its words are both weighed. */
#include "fault.h"

#include "headers.h"
#include "overflow.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_COMPLAINT = 4096,
};

bool mentions(const char *text, const char *phrases)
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

/* The first test that fits decides, so a narrow case stands before the wider one that would take it. */
static enum fault_kind kind_of(long status, const char *words)
{
    if (status >= 300 && status < 400)
        return FAULT_REDIRECT;
    /* OpenRouter sets credit aside for requests in flight, and it comes free again. */
    if (mentions(words, "in_flight_budget"))
        return FAULT_BUSY;
    if (status == 402 ||
        mentions(words,
                 "insufficient_quota|credit_balance|credit balance|spend_limit|"
                 "usage_limit_exceeded|API usage limits|PerDay|-per-day|limit: 0,|(RPD)|(TPD)|"
                 "budget limit|key limit exceeded|billing_not_active|spending cap|credits are depleted"))
        return FAULT_QUOTA;
    /* It comes as a rate limit, but no wait helps a request that is larger than a minute's allowance. */
    if (mentions(words, "request too large for"))
        return FAULT_TOO_LONG;
    if (status == 429 || status == 503 || status == 529 || mentions(words, "rate_limit|overloaded_error"))
        return FAULT_BUSY;
    /* llama.cpp's slots share one cache. When it fills, every request fails, however short. */
    if (mentions(words, "context size has been exceeded") && !mentions(words, "exceed_context_size_error"))
        return FAULT_CROWDED;
    if (mentions(words, "anthropic-workspace-id"))
        return FAULT_WORKSPACE;
    if (status == 400 && mentions(words, "service_tier|service tier|flex processing"))
        return FAULT_NO_FLEX;
    if (status == 401 ||
        mentions(words,
                 "invalid_api_key|authentication_error|API key not valid|valid API key|API key expired"))
        return FAULT_KEY;
    if (status == 404 || status == 405 || mentions(words, "model_not_found|not a valid model"))
        return FAULT_NOT_FOUND;
    if (status == 413 ||
        mentions(words,
                 "context_length|context length|context_size|context size|context window|prompt is too long|"
                 "input is too l|too large to process|input token count|tokens per request|"
                 "exceed context limit|maximum model length|string_too_long"))
        return FAULT_TOO_LONG;
    if (mentions(words, "output limit was reached|max_tokens_exceeded"))
        return FAULT_CUT_OFF;
    if (mentions(words, "content_filter|content_policy|invalid_prompt|flagged"))
        return FAULT_FILTERED;
    /* OpenRouter also answers 403 when the model or a guardrail turns down one text. */
    if (status == 403)
        return mentions(words, "(refusal)|request blocked:") ? FAULT_FILTERED : FAULT_KEY;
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
    static const char *const labels[] = {"param", "code", "type", "details.error_code",
                                         "metadata.limit_source"};
    const char *message = cJSON_IsString(error) ? error->valuestring : json_text_at(error, "message");
    message = *message ? message : buffer_text(&reply->body);
    buffer_add(words, message, text_prefix_length(message, LONGEST_COMPLAINT));
    add_provider_words(words, json_at(error, "metadata.raw"));
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        if (*json_text_at(error, labels[i]))
            buffer_printf(words, " (%.64s)", json_text_at(error, labels[i]));
    /* By invalid_prompt OpenRouter means a malformed message, where OpenAI means a forbidden one. */
    const char *type = json_text_at(error, "metadata.error_type");
    if (*type && !text_equal(type, "invalid_prompt"))
        buffer_printf(words, " (%.64s)", type);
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

/* Gemini states the wait among an error's details, and OpenAI in its message. The time until the whole
 * allowance is back is the last resort, as one request needs only a part of it. */
static double stated_wait(const cJSON *error, const char *words, const struct http_reply *reply)
{
    static const char phrase[] = "try again in ";
    const cJSON *details = json_at(error, "details");
    for (const cJSON *detail = details ? details->child : NULL; detail; detail = detail->next)
        if (duration_read(json_text_at(detail, "retryDelay")) > 0)
            return duration_read(json_text_at(detail, "retryDelay"));
    const char *found = strcasestr(words, phrase);
    double wait = found ? duration_read(found + strlen(phrase)) : 0;
    return wait > 0 ? wait : reply->allowance_back_in;
}

struct fault fault_read(const struct server *server, const struct http_reply *reply, const cJSON *json)
{
    static const enum fault_kind failures[] = {
        [HTTP_UNREACHABLE] = FAULT_UNREACHABLE, [HTTP_UNTRUSTED] = FAULT_UNTRUSTED,
        [HTTP_DROPPED] = FAULT_SERVER,          [HTTP_TIMED_OUT] = FAULT_TIMEOUT,
        [HTTP_TOO_LARGE] = FAULT_SERVER,
    };
    struct fault fault = {.kind = failures[reply->failure], .wait = reply->retry_after};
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
    if (fault.kind == FAULT_BUSY && fault.wait <= 0)
        fault.wait = stated_wait(error, buffer_text(&words), reply);
    if (fault.kind == FAULT_TOO_LONG)
        fault.overflow = overflow_read(error, buffer_text(&words));
    describe(&fault, server, reply->status, buffer_text(&words));
    buffer_dispose(&words);
    return fault;
}
