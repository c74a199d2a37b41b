/* Creating, opening and closing the work. */
#include "certify/certify.h"
#include "data/carried.h"
#include "edit/edit.h"
#include "sweep/sweep.h"
#include "view/view.h"

#include <assert.h>
#include <stdio.h>

static const struct certifier *const certifiers[] = {
    [METHOD_LADDER] = &ladder_certifier,
    [METHOD_PAPER] = &paper_certifier,
    [METHOD_SWEEP] = &sweep_certifier,
};

static struct work *work_new(void)
{
    struct work *work = xcalloc(1, sizeof *work);
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&work->mutex, &recursive);
    pthread_mutexattr_destroy(&recursive);
    work->certifiers = certifiers;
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
    if (ok && question_state_load(work, question, &work->question, err)) {
        work_recompute(work);
        return work;
    }
    work_close(work);
    return NULL;
}

static bool save_table(struct work *work, enum side side, struct error *err)
{
    const struct table *table = work->owned[side];
    return !table || (store_save_table(work->store, side, table, err) &&
                      carried_save(work->store, side, table->carried, err));
}

static bool load_table(struct work *work, enum side side, struct error *err)
{
    return store_load_table(work->store, side, &work->owned[side], err) &&
           carried_load(work->store, side, work->owned[side], err);
}

static bool save_new(struct work *work, struct error *err)
{
    if (!store_begin(work->store, err))
        return false;
    bool ok = save_table(work, LEFT, err) && save_table(work, RIGHT, err) && work_save(work, err);
    return store_commit(work->store, ok, err);
}

struct work *work_create(const char *path, struct table *left, struct table *right, struct error *err)
{
    struct work *work = work_new();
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

static bool load_pairs(struct work *work, const char *name, struct pair_list *pairs, struct error *err)
{
    if (!store_get_pairs(work->store, name, pairs, err))
        return false;
    for (size_t i = 0; i < pairs->count; i++)
        if (!pair_space_holds(work->space, pairs->items[i]))
            return json_damaged(name, err);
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
              design_from_json(&work->design, json_member(json, "design"), err);
    cJSON_Delete(json);
    return ok && load_pairs(work, name_by_digest("key", &work->judge).text, &work->key, err) &&
           load_pairs(work, "known", &work->known, err) && history_load(work, err) &&
           origin_load(&work->origin, work->store, err) &&
           store_get_spending(work->store, work->spending, err);
}

struct work *work_open(const char *path, bool read_only, struct error *err)
{
    struct work *work = work_new();
    work->read_only = read_only;
    work->store = store_open(path, read_only, err);
    bool ok = work->store && load_table(work, LEFT, err) && load_table(work, RIGHT, err);
    if (ok)
        adopt_tables(work);
    return finish_opening(work, ok && load_state(work, err), err);
}

bool work_take_carried(struct work *work, enum side side, struct table *from, struct error *err)
{
    struct table *table = work->owned[side];
    if (!from || !from->carried)
        return true;
    assert(from->row_count == table->row_count);
    if (!carried_save(work->store, side, from->carried, err))
        return false;
    table_free(table->carried);
    table->carried = from->carried;
    from->carried = NULL;
    return true;
}

void work_close(struct work *work)
{
    if (!work)
        return;
    view_dispose(work);
    search_result_dispose(&work->search_result);
    ladder_costs_free(work->ladder_costs);
    measurements_free(work->measurements);
    strings_dispose(&work->history.titles);
    design_dispose(&work->design);
    question_state_dispose(&work->question);
    model_client_free(work->client);
    model_settings_free(work->models);
    standing_dispose(&work->standing);
    copies_dispose(&work->copies);
    origin_dispose(&work->origin);
    pair_list_dispose(&work->known);
    pair_list_dispose(&work->key);
    settings_dispose(&work->settings);
    table_free(work->owned[LEFT]);
    table_free(work->owned[RIGHT]);
    store_close(work->store);
    pthread_mutex_destroy(&work->mutex);
    free(work);
}
