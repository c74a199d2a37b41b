/* Carries out calls: at once, after asking for consent, after a job that must come first, or as a job. */
#include "fdj/command/script.h"
#include "state.h"

/* Gives refused text back to the prompt or the editor, so that nothing typed is lost. */
static void hand_back(struct workbench *bench, const struct pending_call *pending, const struct error *err)
{
    if (pending->source == FROM_PROMPT && pending->call.command->kind != KIND_JOB) {
        prompt_reopen(bench);
    } else if (pending->source == FROM_EDITOR) {
        struct pending_call again = pending_call_for(COMMAND_EDITOR);
        strings_add(&again.call.arguments, call_argument(&pending->call, 0));
        char *question = xformat("%s\n\nYour text is kept. Edit it again?", err->message);
        pending_ask(&bench->calls, again, question);
        free(question);
    }
}

/* Reports a failure. The waiting calls are dropped, since they may depend on the one that failed. */
static void fail(struct workbench *bench, const struct pending_call *pending, struct error *err)
{
    if (pending->source == FROM_SCRIPT)
        error_prefix(err, "%s stopped at line %zu", bench->options->script_name, pending->line);
    say_error(bench, err);
    if (pending->source == FROM_SCRIPT || !bench->runner.running)
        pending_drop_waiting(&bench->calls);
    if (err->kind == ERROR_INPUT)
        hand_back(bench, pending, err);
}

static bool start_job(struct workbench *bench, struct pending_call *pending, struct job job,
                      struct error *err)
{
    job.attended = pending->source != FROM_SCRIPT && bench->view->settings->judge != JUDGE_KEY;
    if (!runner_start(&bench->runner, job, err))
        return false;
    bench->calls.running = *pending;
    pending->call = (struct call){0};
    if (!job_has(job.kind, JOB_ONLY_MEASURES))
        keep_snapshot(bench, (struct snapshot){0});
    bool leaves_preview = bench->page == PANE_PREVIEW && job_has(job.kind, JOB_CERTIFIES);
    if (leaves_preview || (job.kind == JOB_DESIGN && bench->page == PANE_SETTINGS))
        bench->page = PANE_NONE;
    return true;
}

static bool perform(struct workbench *bench, struct pending_call *pending, struct error *err)
{
    enum command_kind kind = pending->call.command->kind;
    if (kind == KIND_JOB && bench->runner.running)
        return FAIL(err, ERROR_STOPPED, "a job is running; wait for it, or press Ctrl-C to cancel it");
    struct performance performance = {.output = bench->options->output, .on_screen = true};
    struct snapshot before = snapshot_of(bench->view, pending);
    size_t undecided = bench->view->pending_count;
    bool ok = call_perform(bench->work, &pending->call, &performance, err);
    bench->epoch_time = 0;
    refresh_view(bench);
    if (ok && (kind == KIND_EDIT || kind == KIND_HISTORY)) {
        keep_snapshot(bench, before);
        add_effect(&performance.said, bench);
        if (bench->runner.running && bench->view->needs_refresh && before.steers)
            buffer_add_text(&performance.said, " Its effect shows once the run has measured it.");
        follow_edit(bench, pending, undecided);
    } else {
        free(before.feature);
    }
    if (ok && kind == KIND_AUDIT)
        follow_audit(bench, pending);
    bool page_says_it = pending_is(pending, COMMAND_SPOT_ANSWER) || pending_is(pending, COMMAND_SPOT_CHECK);
    if (ok && !performance.has_job && !page_says_it)
        say(bench, INK_TEXT, "%s", buffer_text(&performance.said));
    buffer_dispose(&performance.said);
    return ok && (!performance.has_job || start_job(bench, pending, performance.job, err));
}

/* True if the call now waits for a job. Measuring is brief, so an edit waits for it and is not refused. */
static bool postpone(struct workbench *bench, struct pending_call pending)
{
    struct job first;
    /* A review orders its pairs by the features, so it too waits while they are measured. */
    if (pending.call.command->kind == KIND_SCREEN && !pending_is(&pending, COMMAND_REVIEW))
        return false;
    if (bench->runner.running && job_has(bench->runner.job.kind, JOB_ONLY_MEASURES)) {
        pending_add_last(&bench->calls, pending);
        return true;
    }
    if (bench->runner.running || pending.prepared || !call_prerequisite(bench->view, &pending.call, &first))
        return false;
    pending.prepared = true;
    PUSH(&bench->calls, pending);
    PUSH(&bench->calls, pending_call_for(first.kind == JOB_DESIGN ? COMMAND_DESIGN : COMMAND_MEASURE));
    return true;
}

/* Takes over the call. A screen command may leave in `next` a call to carry out after it. */
static void carry_out(struct workbench *bench, struct pending_call pending, struct pending_call *next)
{
    if (pending.call.incomplete && editor_is_needed(bench->view, &pending.call)) {
        *next = pending_call_for(COMMAND_EDITOR);
        next->call.arguments = pending.call.arguments;
        return;
    }
    if (pending.call.incomplete) {
        prompt_ask(bench, pending.call);
        return;
    }
    if (postpone(bench, pending))
        return;
    struct error err;
    bool ok = pending.call.command->kind == KIND_SCREEN ? action_perform(bench, &pending.call, next, &err)
                                                        : perform(bench, &pending, &err);
    if (!ok && err.kind == ERROR_CONSENT) {
        pending_ask(&bench->calls, pending, err.message);
        return;
    }
    if (!ok)
        fail(bench, &pending, &err);
    call_dispose(&pending.call);
}

static void dispatch_call(struct workbench *bench, struct pending_call pending)
{
    while (pending.call.command) {
        struct pending_call next = {0};
        carry_out(bench, pending, &next);
        pending = next;
    }
}

void dispatch_line(struct workbench *bench, const char *line, enum source source)
{
    struct pending_call pending = {.source = source};
    struct error err;
    if (call_parse(line, &pending.call, &err)) {
        dispatch_call(bench, pending);
        return;
    }
    say_error(bench, &err);
    if (source == FROM_PROMPT)
        prompt_reopen(bench);
}

void dispatch_entered(struct workbench *bench)
{
    const struct prompt *prompt = &bench->prompt;
    if (!prompt->call.command) {
        dispatch_line(bench, prompt->entered, FROM_PROMPT);
        return;
    }
    struct pending_call pending = {.call = prompt->call, .source = FROM_PROMPT};
    pending.call.incomplete = false;
    pending.call.arguments = strings_copy(&prompt->call.arguments);
    strings_add(&pending.call.arguments, prompt->entered);
    dispatch_call(bench, pending);
}

bool dispatch_script(struct workbench *bench, const char *name, const char *text, struct error *err)
{
    struct script script;
    if (!script_parse(name, text, &script, err))
        return false;
    for (; script.count; script.count--)
        PUSH(&bench->calls, (struct pending_call){.call = script.items[script.count - 1],
                                                  .source = FROM_SCRIPT,
                                                  .line = script.count});
    script_dispose(&script);
    return true;
}

void dispatch_answer(struct workbench *bench, bool yes)
{
    struct pending_call pending = bench->calls.asked;
    bench->calls.asked = (struct pending_call){0};
    replace_string(&bench->calls.question, NULL);
    pending.call.consent = yes;
    if (yes) {
        dispatch_call(bench, pending);
        return;
    }
    say(bench, INK_TEXT, "Left as it was%s.",
        bench->calls.count ? ", and what waited for it is dropped" : "");
    pending_drop_waiting(&bench->calls);
    call_dispose(&pending.call);
}

static void finish_job(struct workbench *bench)
{
    struct runner *runner = &bench->runner;
    struct pending_call pending = bench->calls.running;
    bench->calls.running = (struct pending_call){0};
    bench->question = (struct open_question){0};
    refresh_view(bench);
    struct error err;
    if (runner->ok)
        show_outcome(bench, &runner->job);
    else
        fail(bench, &pending, &runner->error);
    if (!pending_is(&pending, COMMAND_MEASURE) && !call_record(bench->work, &pending.call, runner->ok, &err))
        say_error(bench, &err);
    call_dispose(&pending.call);
}

/* Starts what the work needs before it can be shown; anything that costs is still confirmed. */
static void start_what_is_due(struct workbench *bench)
{
    const struct view *view = bench->view;
    bench->calls.work_changed = false;
    if (bench->task_is_open && !view->settings->condition) {
        show_tasks(bench);
    } else if (!question_is_set(view) && view->stage == STAGE_SAMPLE) {
        bench->page = PANE_SETTINGS;
        bench->windows[PANE_SETTINGS].item = view->settings->condition ? SETTING_JUDGE : SETTING_CONDITION;
        if (!view->settings->condition)
            dispatch_line(bench, "set condition", FROM_KEY);
    } else if (bench->page == PANE_PREVIEW) {
        audit_follow_preview(&bench->audit, bench->work);
        if (!bench->audit.preview.current)
            dispatch_call(bench, pending_call_for(COMMAND_TRY));
    } else if (design_is_due(view) || view->needs_refresh) {
        dispatch_call(bench, pending_call_for(design_is_due(view) ? COMMAND_DESIGN : COMMAND_MEASURE));
    }
}

void dispatch_advance(struct workbench *bench)
{
    struct pending_calls *calls = &bench->calls;
    if (runner_collect(&bench->runner))
        finish_job(bench);
    while (!bench->runner.running && !calls->question && !bench->prompt.open && !bench->quitting &&
           (calls->count || calls->work_changed)) {
        layout_arrange(bench);
        if (calls->count)
            dispatch_call(bench, calls->items[--calls->count]);
        else
            start_what_is_due(bench);
    }
}
