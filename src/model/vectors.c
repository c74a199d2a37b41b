#include "vectors.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <string.h>

enum {
    MOST_DIMENSIONS = 1 << 16,
};

struct floats {
    float *items;
    size_t count, capacity;
};

/* Little-endian 32-bit floats, in base 64. */
static bool read_packed(const char *text, struct floats *vector)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint32_t pending = 0, word = 0;
    unsigned bits = 0, bytes = 0;
    for (; *text && *text != '='; text++) {
        const char *digit = strchr(digits, *text);
        if (!digit)
            return false;
        pending = pending << 6 | (uint32_t)(digit - digits);
        bits += 6;
        if (bits < 8)
            continue;
        bits -= 8;
        word = word >> 8 | (pending >> bits & 0xFF) << 24;
        if (++bytes % sizeof word == 0) {
            float value = 0;
            memcpy(&value, &word, sizeof value);
            PUSH(vector, value);
        }
    }
    return bytes % sizeof word == 0;
}

static void read_numbers(const cJSON *array, struct floats *vector)
{
    for (const cJSON *item = array->child; item; item = item->next) {
        double value = cJSON_GetNumberValue(item);
        PUSH(vector, fabs(value) < 1e30 ? (float)value : NAN);
    }
}

/* A server that does not pool gives a vector for each token; their mean stands for the text. */
static bool read_mean(const cJSON *rows, struct floats *mean)
{
    struct floats row = {0};
    bool ok = true;
    float count = (float)cJSON_GetArraySize(rows);
    for (const cJSON *item = rows->child; ok && item; item = item->next) {
        row.count = 0;
        read_numbers(item, &row);
        while (item == rows->child && mean->count < row.count)
            PUSH(mean, 0);
        ok = row.count == mean->count;
        for (size_t i = 0; ok && i < row.count; i++)
            mean->items[i] += row.items[i] / count;
    }
    free(row.items);
    return ok;
}

static bool read_vector(const cJSON *embedding, struct floats *vector)
{
    vector->count = 0;
    bool ok = true;
    if (!cJSON_IsArray(embedding))
        ok = read_packed(json_text_at(embedding, ""), vector);
    else if (cJSON_IsArray(embedding->child))
        ok = read_mean(embedding, vector);
    else
        read_numbers(embedding, vector);
    for (size_t i = 0; i < vector->count; i++)
        ok = ok && isfinite(vector->items[i]);
    return ok && vector->count > 0 && vector->count <= MOST_DIMENSIONS;
}

bool vectors_read(const cJSON *list, const char *member, size_t count, struct embeddings *out)
{
    *out = (struct embeddings){0};
    if (!cJSON_IsArray(list) || (size_t)cJSON_GetArraySize(list) != count)
        return false;
    bool numbered = false;
    for (const cJSON *item = list->child; item; item = item->next)
        numbered = numbered || json_at(item, "index");

    struct floats vector = {0};
    bool *seen = xcalloc(count, sizeof *seen);
    size_t taken = 0;
    for (const cJSON *item = list->child; item; item = item->next, taken++) {
        /* Gemini leaves out an index of zero. */
        size_t index = numbered ? (size_t)json_count_at(item, "index", 0) : taken;
        if (index >= count || seen[index] || !read_vector(json_at(item, member), &vector))
            break;
        if (!out->values)
            *out = (struct embeddings){xcalloc(count * vector.count, sizeof(float)), vector.count};
        if (vector.count != out->dimensions)
            break;
        memcpy(out->values + index * vector.count, vector.items, vector.count * sizeof(float));
        seen[index] = true;
    }
    free(seen);
    free(vector.items);
    if (taken < count) {
        free(out->values);
        *out = (struct embeddings){0};
    }
    return taken == count;
}
