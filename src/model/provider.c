/* Reading and writing the pieces of JSON that the protocols have in common. */
#include "provider.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const cJSON *json_at(const cJSON *json, const char *path)
{
    while (json && *path) {
        char name[64];
        size_t length = strcspn(path, ".");
        snprintf(name, sizeof name, "%.*s", (int)length, path);
        json = cJSON_IsArray(json) ? json->child : json;
        json = cJSON_IsObject(json) ? cJSON_GetObjectItemCaseSensitive(json, name) : NULL;
        path += length + (path[length] == '.');
    }
    return cJSON_IsNull(json) ? NULL : json;
}

const char *json_text_at(const cJSON *json, const char *path)
{
    const char *text = cJSON_GetStringValue(json_at(json, path));
    return text ? text : "";
}

double json_count_at(const cJSON *json, const char *path, double fallback)
{
    double count = cJSON_GetNumberValue(json_at(json, path));
    return count >= 0 && count <= 1e9 ? floor(count) : fallback;
}

static cJSON *add_text_block(cJSON *blocks, const char *text, size_t length)
{
    cJSON *block = cJSON_CreateObject();
    char *copy = xstrndup(text, length);
    cJSON_AddStringToObject(block, "type", "text");
    cJSON_AddStringToObject(block, "text", copy);
    cJSON_AddItemToArray(blocks, block);
    free(copy);
    return block;
}

/* A plain string, or text blocks with the mark after the first `marked_bytes`. */
static cJSON *json_content(const char *text, size_t marked_bytes, enum cache_mark mark)
{
    if (!marked_bytes)
        return cJSON_CreateString(text);
    cJSON *blocks = cJSON_CreateArray();
    cJSON *marked = add_text_block(blocks, text, marked_bytes);
    if (mark == MARK_CONTROL)
        cJSON_AddStringToObject(cJSON_AddObjectToObject(marked, "cache_control"), "type", "ephemeral");
    else
        cJSON_AddStringToObject(cJSON_AddObjectToObject(marked, "prompt_cache_breakpoint"), "mode",
                                "explicit");
    if (text[marked_bytes])
        add_text_block(blocks, text + marked_bytes, strlen(text + marked_bytes));
    return blocks;
}

cJSON *json_system_content(const struct chat_call *call, const struct style *style)
{
    bool marked = call->cache_key && !call->shared_bytes;
    return json_content(call->system, marked ? strlen(call->system) : 0, style->cache_mark);
}

cJSON *json_user_content(const struct chat_call *call, const struct style *style)
{
    return json_content(call->user, call->cache_key ? call->shared_bytes : 0, style->cache_mark);
}

void json_add_message(cJSON *messages, const char *role, cJSON *content)
{
    cJSON *message = cJSON_CreateObject();
    cJSON_AddStringToObject(message, "role", role);
    cJSON_AddItemToObject(message, "content", content);
    cJSON_AddItemToArray(messages, message);
}

void json_add_messages(cJSON *body, const struct chat_call *call, const struct style *style)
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

cJSON *json_embed_request(const char *model, const struct strings *texts)
{
    cJSON *body = cJSON_CreateObject();
    cJSON_AddStringToObject(body, "model", model);
    cJSON_AddItemToObject(body, "input",
                          cJSON_CreateStringArray((const char *const *)texts->items, (int)texts->count));
    return body;
}

void completion_add_content(struct chat_completion *completion, const cJSON *content)
{
    if (!cJSON_IsArray(content)) {
        buffer_add_text(&completion->text, json_text_at(content, ""));
        return;
    }
    for (const cJSON *block = content->child; block; block = block->next) {
        const char *type = json_text_at(block, "type");
        if (strcmp(type, "text") == 0)
            buffer_add_text(&completion->text, json_text_at(block, "text"));
        else if (strstr(type, "thinking"))
            completion->thought = true;
    }
}
