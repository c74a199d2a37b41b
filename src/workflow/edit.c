/* An edit is made first and judged afterwards, by what became of the guarantee. So one rule covers every
 * kind of edit, and undo too. */
#include "edits.h"

static bool edit_setting(struct work *work, const struct edit *edit, struct error *err)
{
    return settings_set(&work->settings, edit->name, edit->text, err);
}

static bool edit_annotation(struct work *work, const struct edit *edit, struct error *err)
{
    if (!pair_space_holds(work->space, edit->pair) || edit->answer == ANSWER_UNDECIDED)
        return FAIL(err, ERROR_INPUT, "name a pair of this join, and overrule it with yes, no or none");
    struct design *design = &work->design;
    if (!design_annotation(design, &work->found.question, edit->pair))
        PUSH(&design->annotations, (struct annotation){work->found.question, edit->pair, ANSWER_NONE, NULL});
    struct annotation *annotation = design_annotation(design, &work->found.question, edit->pair);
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

static bool is_writable(const struct work *work, struct error *err)
{
    return !work->read_only || FAIL(err, ERROR_INPUT, "the session is open for reading only");
}

bool may_change_design(const struct work *work, struct error *err)
{
    return is_writable(work, err) && (!work->busy || FAIL(err, ERROR_STOPPED,
                                                          "while a job runs, only thresholds, overrulings "
                                                          "and notes can change; wait for it, or cancel it"));
}

struct candidate *find_candidate(struct work *work, const char *name, struct error *err)
{
    struct candidate *candidate = design_find(&work->design, name);
    if (!candidate)
        error_set(err, ERROR_INPUT, "there is no feature \"%.80s\"", name ? name : "");
    return candidate;
}

struct checkpoint checkpoint_take(const struct work *work)
{
    return (struct checkpoint){design_copy(&work->design), settings_copy(&work->settings),
                               work->layout.locked, work->layout.certifiable};
}

bool keeps_guarantee(const struct work *work, const struct checkpoint *before, struct error *err)
{
    if (ledger_is_complete(&work->found.ledger))
        return true;
    if (before->locked && !work->layout.locked)
        return FAIL(err, ERROR_CONSENT,
                    "This changes what was locked, so the guarantee needs a new calibration, and confidence "
                    "would fall from %s to %s. Go on?",
                    promised_confidence(work->found.delta_spent).text,
                    promised_confidence(work->found.delta_spent + work->settings.delta).text);
    if (before->certifiable && !work->layout.certifiable)
        return FAIL(err, ERROR_CONSENT,
                    "That is tighter than calibration certified, so the guarantee would be void. Go on?");
    return true;
}

bool checkpoint_end(struct work *work, struct checkpoint *before, bool keep)
{
    if (!keep) {
        struct checkpoint rejected = {.design = work->design, .settings = before->settings};
        work->design = before->design;
        /* A running job reads the settings without the lock, and no edit that it allows changes them. */
        if (!work->busy) {
            rejected.settings = work->settings;
            work->settings = before->settings;
        }
        *before = rejected;
        work_settle(work);
    }
    design_dispose(&before->design);
    settings_dispose(&before->settings);
    return keep;
}

bool work_edit(struct work *work, const struct edit *edit, struct error *err)
{
    if (!(editors[edit->kind].while_busy ? is_writable(work, err) : may_change_design(work, err)))
        return false;
    if (edit->kind == EDIT_SET && (text_equal(edit->name, "condition") || text_equal(edit->name, "judge")))
        return question_edit(work, edit, err);
    struct checkpoint before = checkpoint_take(work);
    bool ok = editors[edit->kind].apply(work, edit, err);
    if (ok)
        work_settle(work);
    bool undoable = edit->kind != EDIT_SET || setting_is_undoable(edit->name);
    ok = ok && (edit->consent || keeps_guarantee(work, &before, err)) &&
         (undoable ? history_commit(work, &before, edit->label ? edit->label : "edit", err)
                   : work_save(work, err));
    return checkpoint_end(work, &before, ok);
}
