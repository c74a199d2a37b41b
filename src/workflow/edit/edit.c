/* An edit is applied first. If that turns out to weaken the guarantee and the user has not agreed, it is
 * taken back. So one rule covers every kind of edit, and undo too. */
#include "edit.h"

static bool edit_setting(struct work *work, const struct edit *edit, struct error *err)
{
    return settings_set(&work->settings, edit->name, edit->text, err);
}

enum when {
    WHEN_IDLE,
    WHEN_NOT_LOCKING, /* also beside a job, under a method that has no lock */
    WHENEVER,
};

static const struct {
    editor *apply;
    enum when when;
} editors[] = {
    [EDIT_SET] = {edit_setting, WHEN_IDLE},
    [EDIT_ACCEPT] = {edit_accept, WHEN_NOT_LOCKING},
    [EDIT_VETO] = {edit_veto, WHEN_NOT_LOCKING},
    [EDIT_DEFINE] = {edit_define, WHEN_NOT_LOCKING},
    [EDIT_HINT] = {edit_hint, WHEN_NOT_LOCKING},
    [EDIT_REBUILD] = {edit_rebuild, WHEN_NOT_LOCKING},
    [EDIT_SCAFFOLD] = {edit_scaffold, WHEN_NOT_LOCKING},
    [EDIT_PLACE] = {edit_place, WHEN_NOT_LOCKING},
    [EDIT_REMOVE] = {edit_remove, WHEN_NOT_LOCKING},
    [EDIT_PIN] = {edit_pin, WHENEVER},
    [EDIT_NUDGE] = {edit_nudge, WHENEVER},
    [EDIT_UNPIN] = {edit_unpin, WHENEVER},
    [EDIT_ACCEPT_THRESHOLDS] = {edit_accept_thresholds, WHEN_IDLE},
};

static bool is_unchanged(const struct work *work, const struct checkpoint *before)
{
    cJSON *old = state_to_json(&before->design, &before->settings);
    cJSON *now = state_to_json(&work->design, &work->settings);
    bool same = cJSON_Compare(old, now, true);
    cJSON_Delete(old);
    cJSON_Delete(now);
    return same;
}

static bool save_undoably(struct work *work, const struct checkpoint *before, const char *title,
                          struct error *err)
{
    return is_unchanged(work, before) ||
           checkpoint_commit(work, before, (struct history_step){HISTORY_EDIT, title}, err);
}

bool work_edit(struct work *work, const struct edit *edit, struct error *err)
{
    if (edit->kind == EDIT_OVERRULE || edit->kind == EDIT_NOTE)
        return is_writable(work, err) && label_edit(work, edit, err);
    assert(edit->kind < COUNT_OF(editors) && editors[edit->kind].apply);
    enum when when = editors[edit->kind].when;
    bool while_busy = when == WHENEVER || (when == WHEN_NOT_LOCKING && certifier_of(work)->by_rounds);
    if (!(while_busy ? is_writable(work, err) : may_change_design(work, err)))
        return false;
    if (edit->kind == EDIT_SET && (text_equal(edit->name, "condition") || text_equal(edit->name, "judge")))
        return question_edit(work, edit, err);
    struct checkpoint before = checkpoint_take(work);
    bool ok = editors[edit->kind].apply(work, edit, err) && allows_settings(work, &before, err);
    if (ok)
        work_recompute(work);
    bool undoable = edit->kind != EDIT_SET || (setting_is_undoable(edit->name) && !edit->is_default);
    ok = ok && (edit->consent || keeps_guarantee(work, &before, err)) &&
         (undoable ? save_undoably(work, &before, edit->label, err) : work_save(work, err));
    return checkpoint_end(work, &before, ok);
}

bool work_add_known(struct work *work, const struct pair_list *pairs, bool consent, struct error *err)
{
    struct edit to_sweep = {
        .kind = EDIT_SET, .name = "method", .text = "sweep", .label = "known", .consent = consent};
    if (!work_edit(work, &to_sweep, err))
        return false;
    pair_list_append(&work->known, pairs);
    pair_list_sort(&work->known);
    work_recompute(work);
    return store_put_pairs(work->store, "known", &work->known, err);
}
