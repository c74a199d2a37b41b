/* Undo and redo, across restarts. The document undo/N holds the design and settings before one edit, or after
 * it once the edit is undone. So undoing and redoing both swap it with the present state. */
#include "edit.h"

#define MOST_ENTRIES 500

bool history_load(struct work *work, struct error *err)
{
    cJSON *json = NULL;
    bool ok = json_load(work->store, "history", &json, err);
    if (!json)
        return ok;
    bool sound = true;
    struct history *history = &work->history;
    history->titles = json_texts(json, "labels");
    history->first = (unsigned)json_number(json_member(json, "first"), 0, 4e9, &sound);
    history->done = (size_t)json_number(json_member(json, "done"), 0, (double)history->titles.count, &sound);
    cJSON_Delete(json);
    return sound || json_damaged("history", err);
}

static cJSON *state_to_json(const struct design *design, const struct settings *settings)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddItemToObject(json, "design", design_to_json(design));
    cJSON_AddItemToObject(json, "settings", settings_to_json(settings));
    return json;
}

static struct name entry_name(const struct history *history, size_t entry)
{
    return name_by_number("undo", (unsigned)((history->first + entry) % MOST_ENTRIES));
}

/* Stores the work, the entry and `history` together; on success the work takes over `history`. */
static bool save(struct work *work, struct history *history, size_t entry, const struct checkpoint *other,
                 struct error *err)
{
    bool ok = store_begin(work->store, err);
    if (ok) {
        cJSON *json = cJSON_CreateObject();
        json_add_texts(json, "labels", &history->titles);
        cJSON_AddNumberToObject(json, "first", history->first);
        cJSON_AddNumberToObject(json, "done", (double)history->done);
        ok = json_save(work->store, "history", json, err) && work_save(work, err) &&
             json_save(work->store, entry_name(history, entry).text,
                       state_to_json(&other->design, &other->settings), err);
        ok = store_commit(work->store, ok, err);
    }
    strings_dispose(ok ? &work->history.titles : &history->titles);
    if (ok)
        work->history = *history;
    work_touch(work);
    return ok;
}

static bool is_unchanged(const struct work *work, const struct checkpoint *before)
{
    cJSON *old = state_to_json(&before->design, &before->settings);
    cJSON *now = state_to_json(&work->design, &work->settings);
    bool same = cJSON_Compare(old, now, true);
    cJSON_Delete(old);
    cJSON_Delete(now);
    return same;
}

bool history_commit(struct work *work, const struct checkpoint *before, const char *label, struct error *err)
{
    if (is_unchanged(work, before))
        return true;
    size_t dropped = work->history.done == MOST_ENTRIES;
    struct history history = {.first = work->history.first + (unsigned)dropped};
    for (size_t i = dropped; i < work->history.done; i++)
        strings_add(&history.titles, work->history.titles.items[i]);
    strings_add(&history.titles, label);
    history.done = history.titles.count;
    return save(work, &history, history.done - 1, before, err);
}

/* Proposals that came after the entry was written were paid for, so they stay. */
static bool restore(struct work *work, size_t entry, struct error *err)
{
    struct name name = entry_name(&work->history, entry);
    cJSON *json = NULL;
    struct design design;
    bool ok = json_load(work->store, name.text, &json, err) && (json || json_damaged(name.text, err)) &&
              settings_from_json(&work->settings, json_member(json, "settings"), true, err) &&
              design_from_json(&design, json_member(json, "design"), work->space, err);
    cJSON_Delete(json);
    if (!ok)
        return false;
    for (size_t i = 0; i < work->design.features.count; i++) {
        struct design_feature candidate = work->design.features.items[i];
        candidate.pinned = false;
        if (candidate.origin != ORIGIN_USER && !design_find(&design, candidate.name) &&
            (candidate.problem || !design_find_definition(&design, candidate.definition)))
            design_add(&design, &candidate);
    }
    design_dispose(&work->design);
    work->design = design;
    work_recompute(work);
    return true;
}

static bool step(struct work *work, bool back, bool consent, struct buffer *label, struct error *err)
{
    struct history history = work->history;
    if (!may_change_design(work, err))
        return false;
    if (history.done == (back ? 0 : history.titles.count))
        return FAIL(err, ERROR_INPUT, "there is nothing to %s", back ? "undo" : "redo");
    size_t entry = back ? --history.done : history.done++;
    struct checkpoint before = checkpoint_take(work);
    bool ok = restore(work, entry, err) && (consent || keeps_guarantee(work, &before, err));
    if (ok) {
        history.titles = strings_copy(&history.titles);
        ok = save(work, &history, entry, &before, err);
    }
    if (ok)
        buffer_add_text(label, work->history.titles.items[entry]);
    return checkpoint_end(work, &before, ok);
}

bool work_undo(struct work *work, bool consent, struct buffer *label, struct error *err)
{
    return step(work, true, consent, label, err);
}

bool work_redo(struct work *work, bool consent, struct buffer *label, struct error *err)
{
    return step(work, false, consent, label, err);
}
