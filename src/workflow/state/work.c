/* The work's mutex and saved form, whether it may change now, and what a job tells the user. */
#include "state.h"

#include <stdio.h>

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

void work_mutex_lock(struct work *work)
{
    pthread_mutex_lock(&work->mutex);
}

void work_mutex_unlock(struct work *work)
{
    pthread_mutex_unlock(&work->mutex);
}

void work_set_hooks(struct work *work, const struct work_hooks *hooks)
{
    work->hooks = hooks ? *hooks : (struct work_hooks){0};
    store_set_listener(work->store, work->hooks.notice, work->hooks.context);
}

bool work_check_file(struct work *work, struct error *err)
{
    return store_check_file(work->store, err);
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

bool model_proposes(const struct work *work)
{
    return work->settings.proposer != PROPOSER_BUILTIN && model_settings_name(work->models, ROLE_PROPOSER);
}

bool is_writable(const struct work *work, struct error *err)
{
    return !work->read_only || FAIL(err, ERROR_INPUT, "the session is open for reading only");
}

bool is_idle(const struct work *work, struct error *err)
{
    return !work->busy || FAIL(err, ERROR_STOPPED, "a job is running; wait for it, or cancel it");
}

bool work_holds(struct work *work, bool (*test)(const struct work *work))
{
    work_mutex_lock(work);
    bool result = test(work);
    work_mutex_unlock(work);
    return result;
}
