/* An edit is made first and judged afterwards, by what became of the guarantee. So one rule covers every
 * kind of edit, and undo too. */
#include "edit.h"

static bool edit_setting(struct work *work, const struct edit *edit, struct error *err)
{
    return settings_set(&work->settings, edit->name, edit->text, err);
}

static const struct {
    editor *apply;
    bool while_busy;
} editors[] = {
    [EDIT_SET] = {edit_setting, false},
    [EDIT_ACCEPT] = {edit_accept, false},
    [EDIT_VETO] = {edit_veto, false},
    [EDIT_DEFINE] = {edit_define, false},
    [EDIT_HINT] = {edit_hint, false},
    [EDIT_REBUILD] = {edit_rebuild, false},
    [EDIT_SCAFFOLD] = {edit_scaffold, false},
    [EDIT_PLACE] = {edit_place, false},
    [EDIT_REMOVE] = {edit_remove, false},
    [EDIT_PIN] = {edit_pin, true},
    [EDIT_NUDGE] = {edit_nudge, true},
    [EDIT_UNPIN] = {edit_unpin, true},
    [EDIT_ACCEPT_THRESHOLDS] = {edit_accept_thresholds, false},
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
    if (!(editors[edit->kind].while_busy ? is_writable(work, err) : may_change_design(work, err)))
        return false;
    if (edit->kind == EDIT_SET && (text_equal(edit->name, "condition") || text_equal(edit->name, "judge")))
        return question_edit(work, edit, err);
    struct checkpoint before = checkpoint_take(work);
    bool ok = editors[edit->kind].apply(work, edit, err) &&
              settings_may_change(&before.settings, &work->settings, work->question.ledger.judged > 0, err);
    if (ok)
        work_recompute(work);
    bool undoable = edit->kind != EDIT_SET || setting_is_undoable(edit->name);
    ok = ok && (edit->consent || keeps_guarantee(work, &before, err)) &&
         (undoable ? save_undoably(work, &before, edit->label, err) : work_save(work, err));
    return checkpoint_end(work, &before, ok);
}
