#include "provider.h"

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

void json_add_message(cJSON *messages, const char *role, const char *text)
{
    cJSON *message = cJSON_CreateObject();
    cJSON_AddStringToObject(message, "role", role);
    cJSON_AddStringToObject(message, "content", text);
    cJSON_AddItemToArray(messages, message);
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
