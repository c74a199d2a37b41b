/* Changing the condition or the judge. Either makes a new question, to which no verdict or certificate
 * carries over; the old question's stay in the file, and come back if it is asked again. */
#include "../stages/stages.h"
#include "edit.h"

#include "fdj/base/file.h"

#include <string.h>

static void forget_measures(struct work *work)
{
    if (work->client && work->settings.condition)
        work->tokens = judge_token_estimate(&(struct question){work->tables, work->settings.condition});
    measurements_free(work->measurements);
    work->measurements = NULL;
    search_result_dispose(&work->search_result);
}

static void swap_question(struct work *work, struct settings *settings, struct digest *judge)
{
    struct settings old_settings = work->settings;
    struct digest old_judge = work->judge;
    work->settings = *settings;
    work->judge = *judge;
    *settings = old_settings;
    *judge = old_judge;
}

/* How a change of the question enters the history. */
struct way_back {
    struct history_step step;
    const cJSON *former;
};

static bool save_question(struct work *work, const struct way_back *way_back, struct error *err)
{
    if (!way_back)
        return work_save(work, err);
    return store_begin(work->store, err) &&
           history_commit(work, way_back->step, way_back->former, work_save(work, err), err);
}

/* Takes over `settings`. `way_back` is NULL for a change that cannot be undone. */
static bool change_question(struct work *work, struct settings settings, struct digest judge,
                            const struct way_back *way_back, bool consent, struct error *err)
{
    struct digest question = question_digest(settings.condition, &judge);
    bool changed = !text_equal(question.hex, work->question.digest.hex);
    struct question_state found = {0};
    bool ok = may_change_design(work, err);
    /* Trying a condition asks about a few pairs by hand, and is meant to be followed by rewording it. */
    const struct ledger *ledger = &work->question.ledger;
    if (ok && changed && !consent && ledger->judged > ledger->judged_in[ASKED_BY_HAND])
        ok =
            FAIL(err, ERROR_CONSENT,
                 "Another condition or judge is a new question. The %s verdicts so far stay in the file, but "
                 "neither they nor a certificate carry over. Change it?",
                 figure_count((double)work->question.ledger.judged).text);
    ok = ok && (!changed || question_state_load(work, question, &found, err));
    if (ok) {
        swap_question(work, &settings, &judge);
        ok = save_question(work, way_back, err);
        if (!ok)
            swap_question(work, &settings, &judge);
    }
    if (ok && changed) {
        forget_measures(work);
        question_state_dispose(&work->question);
        work->question = found;
    } else {
        question_state_dispose(&found);
    }
    settings_dispose(&settings);
    work_recompute(work);
    return ok;
}

static bool change_judge(struct work *work, enum judge_kind kind, const char *name, struct digest judge,
                         bool consent, struct error *err)
{
    struct settings settings = settings_copy(&work->settings);
    settings.judge = kind;
    replace_string(&settings.judge_name, name);
    return change_question(work, settings, judge, NULL, consent, err);
}

bool work_use_key(struct work *work, const char *name, const struct pair_list *matches, bool consent,
                  struct error *err)
{
    struct pair_list key = {0};
    pair_list_append(&key, matches);
    pair_list_sort(&key);
    struct digest judge = key_digest(&key);
    bool ok = may_change_design(work, err) &&
              store_put_pairs(work->store, name_by_digest("key", &judge).text, &key, err) &&
              change_judge(work, JUDGE_KEY, name, judge, consent, err);
    pair_list_dispose(ok ? &work->key : &key);
    if (ok)
        work->key = key;
    return ok;
}

static bool use_key_file(struct work *work, const char *path, bool consent, struct error *err)
{
    struct pair_list matches = {0};
    struct strings notes = {0};
    bool ok = key_read(path, work->tables, &matches, &notes, err) &&
              work_use_key(work, file_name(path), &matches, consent, err);
    for (size_t i = 0; ok && i < notes.count; i++)
        work_say(work, "%s", notes.items[i]);
    strings_dispose(&notes);
    pair_list_dispose(&matches);
    return ok;
}

static bool use_model_judge(struct work *work, bool consent, struct error *err)
{
    const char *name = model_settings_name(work->models, ROLE_JUDGE);
    if (!name && work->settings.judge == JUDGE_MODEL)
        return true;
    return change_judge(work, JUDGE_MODEL, name, model_digest(name), consent, err);
}

bool work_use_models(struct work *work, struct model_settings *models, bool consent, struct error *err)
{
    if (work->busy) {
        model_settings_free(models);
        return may_change_design(work, err);
    }
    model_client_free(work->client);
    model_settings_free(work->models);
    work->models = models;
    work->client = client_for(work);
    forget_measures(work);
    work_recompute(work);
    return work->settings.judge != JUDGE_MODEL || work->read_only || use_model_judge(work, consent, err);
}

static bool set_judge(struct work *work, const char *text, bool consent, struct error *err)
{
    if (text_equal(text, "model"))
        return use_model_judge(work, consent, err);
    if (text_equal(text, "me"))
        return change_judge(work, JUDGE_USER, NULL, digest_texts(&text, 1), consent, err);
    if (strncmp(text, "key:", 4) == 0 && text[4])
        return use_key_file(work, text + 4, consent, err);
    return FAIL(err, ERROR_INPUT, "judge cannot be \"%.60s\"; give model, me or key:FILE", text);
}

/* The entry holds the design too. Work on the new question replaces the scaffold, and the old question's
 * certificate needs its own back. */
bool condition_change(struct work *work, const char *condition, const struct checkpoint *before,
                      struct history_step step, bool consent, struct error *err)
{
    struct settings settings = settings_copy(&work->settings);
    if (!settings_set(&settings, "condition", condition, err)) {
        settings_dispose(&settings);
        return false;
    }
    const char *old = before->settings.condition;
    cJSON *former = state_to_json(&before->design, &before->settings);
    json_add_text(former, "condition", old);
    /* The first condition has nothing to go back to. */
    bool undoable = step.move != HISTORY_EDIT || (old && !text_equal(old, settings.condition));
    struct way_back way_back = {step, former};
    bool ok = change_question(work, settings, work->judge, undoable ? &way_back : NULL, consent, err);
    cJSON_Delete(former);
    return ok;
}

bool question_edit(struct work *work, const struct edit *edit, struct error *err)
{
    if (text_equal(edit->name, "judge"))
        return set_judge(work, edit->text ? edit->text : "", edit->consent, err);
    struct checkpoint before = checkpoint_take(work);
    struct history_step step = {HISTORY_EDIT, edit->label};
    return checkpoint_end(work, &before,
                          condition_change(work, edit->text, &before, step, edit->consent, err));
}
