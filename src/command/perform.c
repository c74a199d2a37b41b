/* Turns calls into edits and jobs. A parameter's name in the usage says which member of the edit it fills. */
#include "fdj/command/call.h"

#include "audit.h"
#include "fdj/base/memory.h"
#include "fdj/command/wording.h"
#include "files.h"
#include "grammar.h"
#include "known.h"

#include <string.h>

enum {
    LARGEST_NUMBER = 1000,
};

const struct feature_view *feature_named(const struct view *view, const char *name, struct error *err)
{
    for (size_t i = 0; i < view->feature_count; i++)
        if (text_equal(view->features[i].name, name))
            return &view->features[i];
    struct buffer names = {0};
    for (size_t i = 0; i < view->feature_count; i++)
        buffer_printf(&names, "%s%s", i ? ", " : "there are ", view->features[i].name);
    error_set(err, ERROR_INPUT, "there is no feature \"%.80s\"; %s", name,
              names.length ? names.data : "design proposes some, and add makes your own");
    buffer_dispose(&names);
    return NULL;
}

bool design_is_due(const struct view *view)
{
    return view->stage != STAGE_DONE && view->next_job == JOB_DESIGN;
}

bool call_prerequisite(const struct view *view, const struct call *call, struct job *job)
{
    enum command_id id = command_id(call->command);
    bool design = call->command->needs_design && design_is_due(view);
    *job = (struct job){.kind = design ? JOB_DESIGN : JOB_REFRESH};
    /* These can mend or drop a feature that cannot be measured, so they must not wait for it. */
    if (id == COMMAND_VETO || id == COMMAND_EDIT)
        return design;
    return design || (view->needs_refresh &&
                      (call->command->needs_design || id == COMMAND_REPORT || id == COMMAND_SPOT_CHECK ||
                       id == COMMAND_SPOT_EXPORT || id == COMMAND_WHY));
}

void call_add_present_text(struct buffer *out, const struct view *view, const struct call *call)
{
    enum command_id id = command_id(call->command);
    const char *name = call_argument(call, 0);
    struct error ignored;
    if (id == COMMAND_SCAFFOLD)
        wording_scaffold(out, view);
    bool no_judge = view->settings->judge == JUDGE_MODEL && !view->settings->judge_name;
    if (id == COMMAND_SET && setting_find(name) && !(no_judge && text_equal(name, "judge")))
        setting_add_value(out, view->settings, setting_find(name));
    const struct feature_view *feature = name ? feature_named(view, name, &ignored) : NULL;
    if (feature && id == COMMAND_EDIT)
        buffer_add_text(out, feature->definition);
    for (size_t c = 0; feature && id == COMMAND_THRESHOLD && c < view->clause_count; c++)
        for (size_t p = 0; p < view->clauses[c].count; p++)
            if (&view->features[view->clauses[c].predicates[p].feature] == feature)
                buffer_add_text(out, view->clauses[c].predicates[p].threshold.text);
}

static bool read_number(const struct parameter *parameter, const char *word, int *number, struct error *err)
{
    char *end = NULL;
    long value = strtol(word, &end, 10);
    if (end == word || *end || value < -LARGEST_NUMBER || value > LARGEST_NUMBER)
        return FAIL(err, ERROR_INPUT, "%s must be a small whole number, not \"%.80s\"", parameter->name,
                    word);
    *number = (int)value;
    return true;
}

static bool fill_member(const struct view *view, const struct call *call, size_t index, struct edit *edit,
                        struct error *err)
{
    struct parameter parameter;
    parameter_at(call->command, index, &parameter);
    const char *word = call_argument(call, index);
    if (parameter_is(&parameter, "LEFT_ID") || parameter_is(&parameter, "RIGHT_ID"))
        return call_pair(view, call, &edit->pair, err);
    if (parameter_is(&parameter, "CLAUSE") || parameter_is(&parameter, "STEPS"))
        return read_number(&parameter, word, &edit->number, err);
    if (parameter.choice)
        edit->answer = text_equal(word, "yes")  ? ANSWER_YES
                       : text_equal(word, "no") ? ANSWER_NO
                                                : ANSWER_NONE;
    else if (parameter_is(&parameter, "REASON") || parameter_is(&parameter, "NOTE"))
        edit->note = word;
    else if (parameter.rest)
        edit->text = word;
    else
        edit->name = word;
    struct error ignored;
    if (parameter_is(&parameter, "NAME") && feature_named(view, word, &ignored))
        return FAIL(err, ERROR_INPUT, "there is a feature %s already; choose another name, or edit it", word);
    return !parameter_is(&parameter, "FEATURE") || feature_named(view, word, err);
}

static void say_threshold(struct buffer *said, const struct view *view, const char *verb, const char *name)
{
    buffer_printf(said, "%s %s", verb, name);
    for (size_t c = 0; c < view->clause_count; c++)
        for (size_t p = 0; p < view->clauses[c].count; p++)
            if (text_equal(view->features[view->clauses[c].predicates[p].feature].name, name))
                buffer_printf(said, " %s", wording_threshold(&view->clauses[c].predicates[p]).text);
}

static const char *label_verb(struct work *work, const struct edit *edit)
{
    if (edit->kind == EDIT_NOTE)
        return "Noted";
    if (edit->answer == ANSWER_NONE)
        return "Left to the judge again:";
    if (work_pair(work, edit->pair).overruled)
        return edit->answer == ANSWER_YES ? "Overruled as a match:" : "Overruled as no match:";
    return edit->answer == ANSWER_YES ? "Confirmed as a match:" : "Confirmed as no match:";
}

static void say_edit(struct buffer *said, struct work *work, const struct call *call, const struct edit *edit)
{
    const struct view *view = work_view(work);
    static const char *const verbs[COMMAND_COUNT] = {
        [COMMAND_ACCEPT] = "Accepted", [COMMAND_VETO] = "Vetoed", [COMMAND_EDIT] = "Redefined",
        [COMMAND_ADD] = "Added",       [COMMAND_SET] = "Set",     [COMMAND_REMOVE] = "Dropped",
    };
    const char *verb = verbs[command_id(call->command)];
    if (verb) {
        buffer_printf(said, "%s %s", verb, edit->name ? edit->name : "all that were pending");
        if (edit->kind == EDIT_SET && !text_equal(edit->name, "condition"))
            buffer_printf(said, " to %s", edit->text);
    } else if (edit->kind == EDIT_PIN || edit->kind == EDIT_NUDGE || edit->kind == EDIT_UNPIN) {
        say_threshold(said, view, edit->kind == EDIT_UNPIN ? "Unpinned" : "Pinned", edit->name);
    } else if (edit->kind == EDIT_ACCEPT_THRESHOLDS) {
        buffer_add_text(said, "Accepted the calibrated thresholds");
    } else if (edit->kind == EDIT_OVERRULE || edit->kind == EDIT_NOTE) {
        buffer_printf(said, "%s %s and %s", label_verb(work, edit), call_argument(call, 0),
                      call_argument(call, 1));
    } else {
        buffer_add_text(said, "The scaffold is now ");
        wording_scaffold(said, view);
    }
    buffer_add_char(said, '.');
}

static bool apply(struct work *work, const struct call *call, struct edit edit, struct error *err)
{
    struct call plain = *call;
    plain.consent = false;
    char *label = call_format(&plain);
    char *judge = NULL;
    if (edit.kind == EDIT_SET && text_equal(edit.name, "judge") && edit.text &&
        strncmp(edit.text, "key:", 4) == 0) {
        char *path = path_from_user(edit.text + 4);
        edit.text = judge = xformat("key:%s", path);
        free(path);
    }
    edit.label = label;
    edit.consent = call->consent;
    bool ok = work_edit(work, &edit, err);
    free(judge);
    free(label);
    return ok;
}

static bool perform_edit(struct work *work, const struct call *call, struct buffer *said, struct error *err)
{
    struct edit edit = {.kind = (enum edit_kind)call->command->code};
    for (size_t i = 0; i < call->arguments.count; i++)
        if (!fill_member(work_view(work), call, i, &edit, err))
            return false;
    if (!apply(work, call, edit, err))
        return false;
    say_edit(said, work, call, &edit);
    return true;
}

static bool perform_history(struct work *work, const struct call *call, struct buffer *said,
                            struct error *err)
{
    bool undo = command_id(call->command) == COMMAND_UNDO;
    buffer_add_text(said, undo ? "Undid: " : "Redid: ");
    bool ok = undo ? work_undo(work, call->consent, said, err) : work_redo(work, call->consent, said, err);
    buffer_add_char(said, '.');
    return ok;
}

static bool prepare_job(struct work *work, const struct call *call, struct performance *performance,
                        struct error *err)
{
    struct job *job = &performance->job;
    *job = (struct job){.kind = (enum job_kind)call->command->code};
    if (job_has(job->kind, JOB_TAKES_PAIR) && !call_pair(work_view(work), call, &job->pair, err))
        return false;
    struct quote quote;
    if (!work_quote(work, job, &quote, err))
        return false;
    if (quote.confirm && performance->on_screen && !call->consent)
        return FAIL(err, ERROR_CONSENT, "%s", quote.text);
    if (quote.confirm)
        buffer_add_text(&performance->said, quote.text);
    const char *hint = job_has(job->kind, JOB_TAKES_HINT) ? call_argument(call, 0) : NULL;
    performance->has_job = !hint || apply(work, call, (struct edit){.kind = EDIT_HINT, .text = hint}, err);
    return performance->has_job;
}

bool call_perform(struct work *work, const struct call *call, struct performance *performance,
                  struct error *err)
{
    performance->has_job = false;
    if (!call_check_complete(call, err))
        return false;
    if (command_id(call->command) == COMMAND_KNOWN)
        return perform_known(work, call, performance, err) && call_record(work, call, true, err);
    switch (call->command->kind) {
    case KIND_EDIT:
        return perform_edit(work, call, &performance->said, err) && call_record(work, call, true, err);
    case KIND_HISTORY:
        return perform_history(work, call, &performance->said, err) && call_record(work, call, true, err);
    case KIND_FILE:
        return perform_file(work, call, performance, err) && call_record(work, call, false, err);
    case KIND_AUDIT:
        return perform_audit(work, call, &performance->said, err) && call_record(work, call, true, err);
    case KIND_JOB:
        return prepare_job(work, call, performance, err);
    default:
        return true;
    }
}

bool call_record(struct work *work, const struct call *call, bool replay, struct error *err)
{
    char *line = call_format(call);
    char *entry = xformat("%s%s%s", replay ? "" : "# ", line,
                          replay || call->command->kind != KIND_JOB ? "" : " (stopped)");
    bool ok = work_add_journal(work, entry, err);
    free(entry);
    free(line);
    return ok;
}
