#include "origin.h"

#include "fdj/base/memory.h"

#include <stddef.h>
#include <stdio.h>

#define DOCUMENT "reused"
#define MATCHES "reused/matches"

static const struct {
    const char *key;
    size_t offset;
} numbers[] = {
    {"verdicts", offsetof(struct origin, counts.verdicts)},
    {"second_opinions", offsetof(struct origin, counts.second_opinions)},
    {"labels", offsetof(struct origin, counts.labels)},
    {"features", offsetof(struct origin, counts.features)},
    {"left_new", offsetof(struct origin, counts.rows[LEFT].added)},
    {"left_gone", offsetof(struct origin, counts.rows[LEFT].gone)},
    {"right_new", offsetof(struct origin, counts.rows[RIGHT].added)},
    {"right_gone", offsetof(struct origin, counts.rows[RIGHT].gone)},
    {"matches", offsetof(struct origin, match_count)},
};

bool origin_save(const struct origin *origin, struct store *store, struct error *err)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "name", origin->name);
    json_add_text(json, "digest", origin->digest.hex);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        const void *number = (const char *)origin + numbers[i].offset;
        cJSON_AddNumberToObject(json, numbers[i].key, (double)*(const uint64_t *)number);
    }
    return json_save(store, DOCUMENT, json, err) && store_put_pairs(store, MATCHES, &origin->matches, err);
}

bool origin_load(struct origin *origin, struct store *store, struct error *err)
{
    cJSON *json = NULL;
    bool ok = json_load(store, DOCUMENT, &json, err);
    if (!json)
        return ok;
    bool sound = json_text(json, "name");
    origin->name = xstrdup(json_text(json, "name"));
    origin->digest = json_digest(json, "digest", &sound);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        void *number = (char *)origin + numbers[i].offset;
        *(uint64_t *)number = (uint64_t)json_number(json_member(json, numbers[i].key), 0, 1e18, &sound);
    }
    cJSON_Delete(json);
    return store_get_pairs(store, MATCHES, &origin->matches, err) &&
           ((sound && origin->matches.count <= origin->match_count) || json_damaged(DOCUMENT, err));
}

void origin_dispose(struct origin *origin)
{
    free(origin->name);
    pair_list_dispose(&origin->matches);
    *origin = (struct origin){0};
}

uint64_t origin_seed(const struct origin *origin, uint64_t seed)
{
    char digits[17];
    snprintf(digits, sizeof digits, "%.16s", origin->digest.hex);
    return seed ^ strtoull(digits, NULL, 16);
}
