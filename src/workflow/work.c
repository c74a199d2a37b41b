/* Opening, saving and closing the work. */
#include "edits.h"

#include <stdio.h>

static struct work *work_new(const char *path)
{
    struct work *work = xcalloc(1, sizeof *work);
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&work->lock, &recursive);
    pthread_mutexattr_destroy(&recursive);
    work->path = xstrdup(path);
    work->settings = settings_default();
    return work;
}

static void adopt_tables(struct work *work)
{
    work->tables = (struct tables){{work->owned[LEFT], work->owned[work->owned[RIGHT] ? RIGHT : LEFT]}};
    work->space = tables_space(work->tables);
    work->pairs = pair_space_size(work->space);
}

static struct work *finish_opening(struct work *work, bool ok, struct error *err)
{
    struct digest question = question_digest(work->settings.condition, &work->judge);
    if (ok && findings_load(work, question, &work->found, err)) {
        work_settle(work);
        return work;
    }
    work_close(work);
    return NULL;
}

struct digest records_digest(struct tables tables)
{
    struct digest left = table_digest(tables.side[LEFT]);
    struct digest right = tables_space(tables).self ? (struct digest){""} : table_digest(tables.side[RIGHT]);
    return digest_texts((const char *[]){left.hex, right.hex}, 2);
}

static bool save_new(struct work *work, struct error *err)
{
    if (!store_begin(work->store, err))
        return false;
    bool ok = store_save_table(work->store, LEFT, work->owned[LEFT], err) &&
              (!work->owned[RIGHT] || store_save_table(work->store, RIGHT, work->owned[RIGHT], err)) &&
              work_save(work, err);
    return store_commit(work->store, ok, err);
}

struct work *work_create(const char *path, struct table *left, struct table *right, struct error *err)
{
    struct work *work = work_new(path);
    work->owned[LEFT] = left;
    work->owned[RIGHT] = right;
    adopt_tables(work);
    work->records = records_digest(work->tables);
    work->judge = digest_texts(NULL, 0);
    work->store = store_create(path, err);
    bool created = work->store;
    work = finish_opening(work, created && save_new(work, err), err);
    if (!work && created && path)
        remove(path);
    return work;
}

bool work_save(struct work *work, struct error *err)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "records", work->records.hex);
    json_add_text(json, "judge", work->judge.hex);
    cJSON_AddNumberToObject(json, "attempts", work->attempts);
    cJSON_AddItemToObject(json, "settings", settings_to_json(&work->settings));
    cJSON_AddItemToObject(json, "design", design_to_json(&work->design));
    return json_save(work->store, "work", json, err);
}

static bool load_key(struct work *work, struct error *err)
{
    struct name name = name_by_digest("key", &work->judge);
    if (!store_get_pairs(work->store, name.text, &work->key, err))
        return false;
    for (size_t i = 0; i < work->key.count; i++)
        if (!pair_space_holds(work->space, work->key.items[i]))
            return json_damaged(name.text, err);
    return true;
}

static bool load_state(struct work *work, struct error *err)
{
    cJSON *json = NULL;
    if (!json_load(work->store, "work", &json, err))
        return false;
    bool sound = true;
    work->records = json_digest(json, "records", &sound);
    work->judge = json_digest(json, "judge", &sound);
    work->attempts = (unsigned)json_number(json_member(json, "attempts"), 0, 1e9, &sound);
    bool ok = (sound || json_damaged("work", err)) &&
              settings_from_json(&work->settings, json_member(json, "settings"), false, err) &&
              design_from_json(&work->design, json_member(json, "design"), work->space, err);
    cJSON_Delete(json);
    return ok && load_key(work, err) && history_load(work, err) &&
           store_get_spending(work->store, work->spending, err);
}

struct work *work_open(const char *path, bool read_only, struct error *err)
{
    struct work *work = work_new(path);
    work->read_only = read_only;
    work->store = store_open(path, read_only, err);
    bool ok = work->store && store_load_table(work->store, LEFT, &work->owned[LEFT], err) &&
              store_load_table(work->store, RIGHT, &work->owned[RIGHT], err);
    if (ok)
        adopt_tables(work);
    return finish_opening(work, ok && load_state(work, err), err);
}

void work_close(struct work *work)
{
    if (!work)
        return;
    view_dispose(work);
    draft_dispose(&work->draft);
    ladder_costs_free(work->ladder_costs);
    survey_free(work->survey);
    strings_dispose(&work->history.labels);
    design_dispose(&work->design);
    findings_dispose(&work->found);
    model_client_free(work->client);
    model_settings_free(work->models);
    pair_list_dispose(&work->key);
    settings_dispose(&work->settings);
    table_free(work->owned[LEFT]);
    table_free(work->owned[RIGHT]);
    store_close(work->store);
    free(work->path);
    pthread_mutex_destroy(&work->lock);
    free(work);
}

void work_mutex_lock(struct work *work)
{
    pthread_mutex_lock(&work->lock);
}

void work_mutex_unlock(struct work *work)
{
    pthread_mutex_unlock(&work->lock);
}

void work_set_hooks(struct work *work, const struct work_hooks *hooks)
{
    work->hooks = hooks ? *hooks : (struct work_hooks){0};
}

struct progress *work_progress(struct work *work)
{
    return &work->progress;
}

void work_touch(struct work *work)
{
    work->revision++;
}

void work_say(struct work *work, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = xvformat(format, arguments);
    va_end(arguments);
    work_mutex_lock(work);
    if (work->hooks.notice)
        work->hooks.notice(work->hooks.context, text);
    work_mutex_unlock(work);
    free(text);
}

void work_step(struct work *work, const char *activity, enum purpose purpose, double total)
{
    work_mutex_lock(work);
    work->activity = activity;
    work->purpose = purpose;
    work->progress.done = 0;
    work->progress.total = (uint64_t)total;
    work_touch(work);
    work_mutex_unlock(work);
}

struct design work_design_copy(struct work *work)
{
    work_mutex_lock(work);
    struct design copy = design_copy(&work->design);
    work_mutex_unlock(work);
    return copy;
}

struct name name_pair(const struct work *work, pair_id pair)
{
    struct name name;
    const char *left = table_id(work->tables.side[LEFT], pair_row(pair, LEFT));
    const char *right = table_id(work->tables.side[RIGHT], pair_row(pair, RIGHT));
    snprintf(name.text, sizeof name.text, "%.*s and %.*s", (int)text_prefix_length(left, 40), left,
             (int)text_prefix_length(right, 40), right);
    return name;
}

struct spending work_spent(const struct work *work)
{
    struct spending total = {0};
    for (size_t i = 0; i < PURPOSE_COUNT; i++)
        spending_add(&total, &work->spending[i]);
    return total;
}

bool work_add_journal(struct work *work, const char *command, struct error *err)
{
    return store_add_journal(work->store, command, err);
}

bool work_get_journal(struct work *work, struct strings *times, struct strings *commands, struct error *err)
{
    return store_get_journal(work->store, times, commands, err);
}
