#include "json.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const answer_names[] = {
    [ANSWER_NONE] = "none", [ANSWER_NO] = "no", [ANSWER_YES] = "yes", [ANSWER_UNDECIDED] = "undecided"};

struct name name_by_number(const char *kind, unsigned number)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%s/%u", kind, number);
    return name;
}

struct name name_by_digest(const char *kind, const struct digest *digest)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%s/%s", kind, digest->hex);
    return name;
}

bool json_save(struct store *store, const char *name, cJSON *json, struct error *err)
{
    char *text = cJSON_PrintUnformatted(json);
    cJSON_Delete(json);
    bool ok = text ? store_put(store, name, text, strlen(text), err)
                   : FAIL(err, ERROR_FAILED, "out of memory while saving the session");
    cJSON_free(text);
    return ok;
}

bool json_damaged(const char *name, struct error *err)
{
    return FAIL(err, ERROR_INPUT, "the session's \"%s\" is damaged; use a backup of the file", name);
}

bool json_load(struct store *store, const char *name, cJSON **json, struct error *err)
{
    struct buffer text = {0};
    *json = NULL;
    bool ok = store_get(store, name, &text, err);
    if (ok && text.length > 0) {
        *json = cJSON_ParseWithLength(text.data, text.length);
        ok = *json || json_damaged(name, err);
    }
    buffer_dispose(&text);
    return ok;
}

void json_add_text(cJSON *object, const char *key, const char *text)
{
    if (text)
        cJSON_AddStringToObject(object, key, text);
}

void json_add_texts(cJSON *object, const char *key, const struct strings *texts)
{
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (size_t i = 0; i < texts->count; i++)
        cJSON_AddItemToArray(array, cJSON_CreateString(texts->items[i]));
}

void json_add_answer(cJSON *object, const char *key, enum answer answer)
{
    json_add_text(object, key, answer_names[answer]);
}

cJSON *json_floats(const float *values, size_t count)
{
    cJSON *array = cJSON_CreateArray();
    for (size_t i = 0; i < count; i++)
        cJSON_AddItemToArray(array, isfinite(values[i]) ? cJSON_CreateNumber(values[i]) : cJSON_CreateNull());
    return array;
}

cJSON *json_pair(pair_id pair)
{
    return cJSON_CreateDoubleArray((double[]){pair_row(pair, LEFT), pair_row(pair, RIGHT)}, 2);
}

cJSON *json_append_object(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(array, object);
    return object;
}

const cJSON *json_member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

const char *json_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(json_member(object, key));
}

bool json_flag(const cJSON *object, const char *key)
{
    return cJSON_IsTrue(json_member(object, key));
}

struct strings json_texts(const cJSON *object, const char *key)
{
    struct strings texts = {0};
    const cJSON *array = json_member(object, key);
    for (const cJSON *item = array ? array->child : NULL; item; item = item->next)
        if (cJSON_IsString(item))
            strings_add(&texts, item->valuestring);
    return texts;
}

double json_number(const cJSON *item, double low, double high, bool *sound)
{
    double number = cJSON_GetNumberValue(item);
    if (number >= low && number <= high)
        return number;
    *sound = false;
    return low;
}

int json_choice(const cJSON *object, const char *key, const char *const *names, size_t count, bool *sound)
{
    int choice = text_find(json_text(object, key), names, count);
    *sound &= choice >= 0;
    return choice >= 0 ? choice : 0;
}

enum answer json_answer(const cJSON *object, const char *key, bool *sound)
{
    return (enum answer)json_choice(object, key, answer_names, COUNT_OF(answer_names), sound);
}

struct digest json_digest(const cJSON *object, const char *key, bool *sound)
{
    struct digest digest = {{0}};
    const char *text = json_text(object, key);
    if (text && strlen(text) == sizeof digest.hex - 1)
        memcpy(digest.hex, text, sizeof digest.hex);
    else
        *sound = false;
    return digest;
}

void json_read_floats(const cJSON *array, float *values, size_t count, bool *sound)
{
    const cJSON *item = array ? array->child : NULL;
    for (size_t i = 0; i < count; i++, item = item ? item->next : NULL)
        values[i] =
            cJSON_IsNull(item) ? INFINITY : (float)fmin(json_number(item, -1, DBL_MAX, sound), FLT_MAX);
}

pair_id json_read_pair(const cJSON *item, struct pair_space space, bool *sound)
{
    pair_id pair = pair_of((uint32_t)json_number(cJSON_GetArrayItem(item, LEFT), 0, UINT32_MAX, sound),
                           (uint32_t)json_number(cJSON_GetArrayItem(item, RIGHT), 0, UINT32_MAX, sound));
    *sound &= pair_space_holds(space, pair);
    return pair;
}
