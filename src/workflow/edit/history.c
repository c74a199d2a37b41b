#include "history.h"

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

static bool save_history(struct store *store, const struct history *history, struct error *err)
{
    cJSON *json = cJSON_CreateObject();
    json_add_texts(json, "labels", &history->titles);
    cJSON_AddNumberToObject(json, "first", history->first);
    cJSON_AddNumberToObject(json, "done", (double)history->done);
    return json_save(store, "history", json, err);
}

/* The documents are reused in a ring. */
static struct name entry_name(const struct history *history, size_t index)
{
    return name_by_number("undo", (unsigned)((history->first + index) % MOST_ENTRIES));
}

cJSON *history_entry(struct work *work, struct history_step step, struct buffer *title, struct error *err)
{
    assert(step.move != HISTORY_EDIT);
    const struct history *history = &work->history;
    bool back = step.move == HISTORY_UNDO;
    if (history->done == (back ? 0 : history->titles.count)) {
        error_set(err, ERROR_INPUT, "there is nothing to %s", back ? "undo" : "redo");
        return NULL;
    }
    size_t index = history->done - back;
    struct name name = entry_name(history, index);
    cJSON *entry = NULL;
    if (json_load(work->store, name.text, &entry, err) && !entry)
        json_damaged(name.text, err);
    buffer_add_text(title, history->titles.items[index]);
    return entry;
}

/* A new edit drops those that were undone, and the oldest if there is no room. */
static struct history history_after(const struct history *history, struct history_step step)
{
    if (step.move != HISTORY_EDIT)
        return (struct history){.first = history->first,
                                .titles = strings_copy(&history->titles),
                                .done = step.move == HISTORY_UNDO ? history->done - 1 : history->done + 1};
    size_t dropped = history->done == MOST_ENTRIES;
    struct history next = {.first = history->first + (unsigned)dropped};
    for (size_t i = dropped; i < history->done; i++)
        strings_add(&next.titles, history->titles.items[i]);
    strings_add(&next.titles, step.title ? step.title : "edit");
    next.done = next.titles.count;
    return next;
}

bool history_commit(struct work *work, struct history_step step, const cJSON *former, bool ok,
                    struct error *err)
{
    struct history next = history_after(&work->history, step);
    struct name name = entry_name(&next, step.move == HISTORY_UNDO ? next.done : next.done - 1);
    ok = ok && save_history(work->store, &next, err) &&
         json_save(work->store, name.text, cJSON_Duplicate(former, true), err);
    ok = store_commit(work->store, ok, err);
    strings_dispose(ok ? &work->history.titles : &next.titles);
    if (ok)
        work->history = next;
    return ok;
}
