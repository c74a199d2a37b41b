#include "spot_record.h"

#include "fdj/workflow/spot_check.h"

#include <string.h>

static struct name document_name(const struct work *work)
{
    return name_by_digest("spot-check", &work->question.digest);
}

static struct name near_misses_name(const struct work *work)
{
    return name_by_digest("near-misses", &work->question.digest);
}

void spot_record_put(struct spot_record *record, pair_id pair, enum answer answer)
{
    if (map_get(&record->answer_of, pair)) {
        struct verdict *items = record->answers.items;
        size_t at = 0;
        while (items[at].pair != pair)
            at++;
        memmove(items + at, items + at + 1, (--record->answers.count - at) * sizeof *items);
    }
    *map_slot(&record->answer_of, pair) = answer;
    if (answer != ANSWER_NONE)
        PUSH(&record->answers, (struct verdict){.pair = pair, .answer = answer});
}

static bool read_document(const cJSON *json, struct pair_space space, struct spot_record *record)
{
    bool sound = true;
    record->seed = (uint64_t)json_number(json_member(json, "seed"), 0, UINT32_MAX, &sound);
    const cJSON *sizes = json_member(json, "sizes"), *answers = json_member(json, "answers");
    for (const cJSON *item = sizes ? sizes->child : NULL; item; item = item->next)
        PUSH(&record->sizes, (unsigned)json_number(item, 1, SPOT_CHECK_LARGEST_SIZE, &sound));
    for (const cJSON *item = answers ? answers->child : NULL; item; item = item->next)
        spot_record_put(record, json_read_pair(json_member(item, "pair"), space, &sound),
                        json_answer(item, "answer", &sound));
    for (size_t i = 0; i < record->near_misses.count; i++)
        sound &= pair_space_holds(space, record->near_misses.items[i]);
    return sound && record->sizes.count > 0;
}

bool spot_record_load(const struct work *work, struct spot_record *record, struct error *err)
{
    *record = (struct spot_record){0};
    cJSON *json = NULL;
    bool ok = json_load(work->store, document_name(work).text, &json, err);
    if (json)
        ok = store_get_pairs(work->store, near_misses_name(work).text, &record->near_misses, err) &&
             (read_document(json, work->space, record) || json_damaged(document_name(work).text, err));
    cJSON_Delete(json);
    pair_list_sort(&record->near_misses);
    return ok;
}

bool spot_record_save(struct work *work, const struct spot_record *record, struct error *err)
{
    if (!store_begin(work->store, err))
        return false;
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "seed", (double)record->seed);
    cJSON *sizes = cJSON_AddArrayToObject(json, "sizes");
    for (size_t i = 0; i < record->sizes.count; i++)
        cJSON_AddItemToArray(sizes, cJSON_CreateNumber(record->sizes.items[i]));
    cJSON *answers = cJSON_AddArrayToObject(json, "answers");
    for (size_t i = 0; i < record->answers.count; i++) {
        cJSON *item = json_append_object(answers);
        cJSON_AddItemToObject(item, "pair", json_pair(record->answers.items[i].pair));
        json_add_answer(item, "answer", record->answers.items[i].answer);
    }
    bool ok = json_save(work->store, document_name(work).text, json, err) &&
              store_put_pairs(work->store, near_misses_name(work).text, &record->near_misses, err);
    work_touch(work);
    return store_commit(work->store, ok, err);
}

void spot_record_dispose(struct spot_record *record)
{
    free(record->sizes.items);
    free(record->answers.items);
    map_dispose(&record->answer_of);
    pair_list_dispose(&record->near_misses);
    *record = (struct spot_record){0};
}
