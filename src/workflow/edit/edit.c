/* An edit is made first and judged afterwards, by what became of the guarantee. So one rule covers every
 * kind of edit, and undo too. */
#include "edit.h"

static bool edit_setting(struct work *work, const struct edit *edit, struct error *err)
{
    return settings_set(&work->settings, edit->name, edit->text, err);
}

static bool edit_annotation(struct work *work, const struct edit *edit, struct error *err)
{
    if (!pair_space_holds(work->space, edit->pair) || edit->answer == ANSWER_UNDECIDED)
        return FAIL(err, ERROR_INPUT, "name a pair of this join, and overrule it with yes, no or none");
    struct design *design = &work->design;
    if (!design_annotation(design, &work->question.digest, edit->pair))
        PUSH(&design->annotations, (struct annotation){work->question.digest, edit->pair, ANSWER_NONE, NULL});
    struct annotation *annotation = design_annotation(design, &work->question.digest, edit->pair);
    if (edit->kind == EDIT_OVERRULE)
        annotation->answer = edit->answer;
    if (edit->kind == EDIT_NOTE || !text_equal(edit->note, ""))
        replace_string(&annotation->note, text_equal(edit->note, "") ? NULL : edit->note);
    if (!annotation->answer && !annotation->note)
        *annotation = design->annotations.items[--design->annotations.count];
    return true;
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
    [EDIT_OVERRULE] = {edit_annotation, true},
    [EDIT_NOTE] = {edit_annotation, true},
};

bool work_edit(struct work *work, const struct edit *edit, struct error *err)
{
    if (!(editors[edit->kind].while_busy ? is_writable(work, err) : may_change_design(work, err)))
        return false;
    if (edit->kind == EDIT_SET && (text_equal(edit->name, "condition") || text_equal(edit->name, "judge")))
        return question_edit(work, edit, err);
    struct checkpoint before = checkpoint_take(work);
    bool ok = editors[edit->kind].apply(work, edit, err);
    if (ok)
        work_recompute(work);
    bool undoable = edit->kind != EDIT_SET || setting_is_undoable(edit->name);
    ok = ok && (edit->consent || keeps_guarantee(work, &before, err)) &&
         (undoable ? history_commit(work, &before, edit->label ? edit->label : "edit", err)
                   : work_save(work, err));
    return checkpoint_end(work, &before, ok);
}
