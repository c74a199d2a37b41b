#include "json_pages.h"

#include "fdj/base/memory.h"

#include <string.h>

bool json_is_record_list(const cJSON *value)
{
    bool any = false;
    for (const cJSON *item = cJSON_IsArray(value) ? value->child : NULL; item; item = item->next) {
        if (!cJSON_IsObject(item) && !cJSON_IsNull(item))
            return false;
        any |= cJSON_IsObject(item);
    }
    return any;
}

const cJSON *json_list_at(const cJSON *object, const char *path)
{
    for (const cJSON *item = cJSON_IsObject(object) ? object->child : NULL; item; item = item->next) {
        size_t length = strlen(item->string);
        if (strncmp(path, item->string, length) != 0)
            continue;
        if (!path[length] && cJSON_IsArray(item))
            return item;
        const cJSON *list = path[length] == '.' ? json_list_at(item, path + length + 1) : NULL;
        if (list)
            return list;
    }
    return NULL;
}

static bool holds(const cJSON *object, const cJSON *list)
{
    for (const cJSON *item = cJSON_IsObject(object) ? object->child : NULL; item; item = item->next)
        if (item == list || holds(item, list))
            return true;
    return false;
}

static bool is_about_paging(const char *name)
{
    static const char *const parts[] = {"next",   "prev",  "page",      "paging", "pagination", "cursor",
                                        "offset", "limit", "more",      "meta",   "link",       "token",
                                        "total",  "odata", "timed_out", "shards", "max_score",  "continu"};
    static const char *const words[] = {"count", "ok",    "success", "status", "object", "kind",
                                        "etag",  "url",   "start",   "size",   "skip",   "took",
                                        "done",  "error", "errors",  "info"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strcasestr(name, parts[i]))
            return true;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(name, words[i]) == 0)
            return true;
    return false;
}

bool json_only_wraps(const cJSON *object, const cJSON *list)
{
    for (const cJSON *item = object->child; item; item = item->next)
        if (item != list &&
            !(holds(item, list) ? json_only_wraps(item, list) : is_about_paging(item->string)))
            return false;
    return true;
}
