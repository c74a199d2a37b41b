#include "fdj/command/script.h"
#include "state.h"

#include <string.h>

static bool is(const struct errand *errand, enum command_id id)
{
    return errand->call.command == &command_table[id];
}

static struct errand errand_for(enum command_id id)
{
    return (struct errand){.call.command = &command_table[id], .prepared = true};
}

void errands_drop_waiting(struct errands *errands)
{
    while (errands->count)
        call_dispose(&errands->items[--errands->count].call);
}

static void wait_last(struct errands *errands, struct errand errand)
{
    PUSH(errands, errand);
    memmove(errands->items + 1, errands->items, (errands->count - 1) * sizeof errand);
    errands->items[0] = errand;
}

static void errand_ask(struct workbench *bench, struct errand errand, const char *question)
{
    call_dispose(&bench->errands.asked.call);
    bench->errands.asked = errand;
    replace_string(&bench->errands.question, question);
}

static void hand_back(struct workbench *bench, const struct errand *errand, const struct error *err)
{
    if (errand->source == FROM_PROMPT && errand->call.command->kind != KIND_JOB) {
        prompt_reopen(bench);
    } else if (errand->source == FROM_EDITOR) {
        struct errand again = errand_for(COMMAND_EDITOR);
        strings_add(&again.call.arguments, call_argument(&errand->call, 0));
        char *question = xformat("%s\n\nYour text is kept. Edit it again?", err->message);
        errand_ask(bench, again, question);
        free(question);
    }
}

/* What waits may build on what failed, so it is dropped. */
static void fail(struct workbench *bench, const struct errand *errand, struct error *err)
{
    if (errand->source == FROM_SCRIPT)
        error_prefix(err, "%s stopped at line %zu", bench->options->script_name, errand->line);
    say_error(bench, err);
    if (errand->source == FROM_SCRIPT || !bench->runner.running)
        errands_drop_waiting(&bench->errands);
    if (err->kind == ERROR_INPUT)
        hand_back(bench, errand, err);
}

static struct snapshot snapshot_of(const struct view *view, const struct errand *errand)
{
    struct snapshot snapshot = {.taken = true,
                                .forecast = view->forecast,
                                .accepted = view->accepted,
                                .passes = view->passes,
                                .keeps = view->keeps};
    for (size_t i = 0; i < view->feature_count; i++)
        snapshot.any_accepted |= view->features[i].state == FEATURE_ACCEPTED;
    struct error ignored;
    const struct feature_view *feature =
        is(errand, COMMAND_EDIT) ? feature_named(view, call_argument(&errand->call, 0), &ignored) : NULL;
    if (feature && feature->feature) {
        snapshot.feature = xstrdup(feature->name);
        snapshot.alone = feature->alone;
    }
    return snapshot;
}

static void keep_snapshot(struct workbench *bench, struct snapshot snapshot)
{
    free(bench->before.feature);
    bench->before = snapshot;
}

static void add_effect(struct buffer *said, struct workbench *bench)
{
    const struct forecast *before = &bench->before.forecast, *now = &bench->view->forecast;
    if (!bench->before.taken || bench->before.announced || bench->view->needs_refresh)
        return;
    bench->before.announced = true;
    struct figure was = figure_count(before->total_calls), is_now = figure_count(now->total_calls);
    if (before->known && now->known && !text_equal(was.text, is_now.text))
        buffer_printf(said, " Forecast %s → %s calls.", was.text, is_now.text);
}

/* After a decision on the selected proposal, the selection goes on to the next. */
static void select_next_pending(struct workbench *bench, const struct errand *errand, size_t pending_before)
{
    const struct view *view = bench->view;
    size_t *item = &bench->windows[PANE_FEATURES].item;
    if (view->pending_count >= pending_before || *item >= view->feature_count ||
        !text_equal(view->features[*item].name, call_argument(&errand->call, 0)))
        return;
    for (size_t i = 0; view->pending_count && i < view->feature_count; i++)
        if (view->features[*item].state != FEATURE_PENDING)
            *item = (*item + 1) % view->feature_count;
}

static void follow_edit(struct workbench *bench, const struct errand *errand, size_t pending_before)
{
    for (size_t i = 0; is(errand, COMMAND_ADD) && i < bench->view->feature_count; i++)
        if (text_equal(bench->view->features[i].name, call_argument(&errand->call, 0)))
            bench->windows[PANE_FEATURES].item = i;
    if (is(errand, COMMAND_ACCEPT) || is(errand, COMMAND_VETO))
        select_next_pending(bench, errand, pending_before);
    if (errand->source == FROM_EDITOR)
        replace_string(&bench->draft_name, NULL);
    bench->errands.unsettled = true;
}

static bool start_job(struct workbench *bench, struct errand *errand, struct job job, struct error *err)
{
    job.attended = errand->source != FROM_SCRIPT && bench->view->settings->judge != JUDGE_KEY;
    if (!runner_start(&bench->runner, job, err))
        return false;
    bench->errands.running = *errand;
    errand->call = (struct call){0};
    if (job.kind != JOB_REFRESH)
        keep_snapshot(bench, (struct snapshot){0});
    if (job.kind == JOB_DESIGN && bench->page == PANE_SETTINGS)
        bench->page = PANE_NONE;
    return true;
}

static bool perform(struct workbench *bench, struct errand *errand, struct error *err)
{
    enum command_kind kind = errand->call.command->kind;
    if (kind == KIND_JOB && bench->runner.running)
        return FAIL(err, ERROR_STOPPED, "a job is running; wait for it, or press Ctrl-C to cancel it");
    struct performance performance = {.output = bench->options->output, .on_screen = true};
    struct snapshot before = snapshot_of(bench->view, errand);
    size_t pending = bench->view->pending_count;
    bool ok = call_perform(bench->work, &errand->call, &performance, err);
    bench->epoch_time = 0;
    look_again(bench);
    if (ok && (kind == KIND_EDIT || kind == KIND_HISTORY)) {
        keep_snapshot(bench, before);
        add_effect(&performance.said, bench);
        follow_edit(bench, errand, pending);
    } else {
        free(before.feature);
    }
    if (ok && !performance.has_job)
        say(bench, INK_TEXT, "%s", buffer_text(&performance.said));
    buffer_dispose(&performance.said);
    return ok && (!performance.has_job || start_job(bench, errand, performance.job, err));
}

/* True if the errand has been put behind a job. Measuring is brief, so an edit waits for it. */
static bool postpone(struct workbench *bench, struct errand errand)
{
    struct job first;
    if (errand.call.command->kind == KIND_SCREEN)
        return false;
    if (bench->runner.running && bench->runner.job.kind == JOB_REFRESH) {
        wait_last(&bench->errands, errand);
        return true;
    }
    if (bench->runner.running || errand.prepared || !call_prerequisite(bench->view, &errand.call, &first))
        return false;
    errand.prepared = true;
    PUSH(&bench->errands, errand);
    PUSH(&bench->errands, errand_for(first.kind == JOB_DESIGN ? COMMAND_DESIGN : COMMAND_MEASURE));
    return true;
}

void errand_run(struct workbench *bench, struct errand errand)
{
    if (errand.call.incomplete) {
        prompt_ask(bench, errand.call);
        return;
    }
    if (!errand.call.command || postpone(bench, errand))
        return;
    struct error err;
    bool ok = errand.call.command->kind == KIND_SCREEN ? action_perform(bench, &errand.call, &err)
                                                       : perform(bench, &errand, &err);
    if (!ok && err.kind == ERROR_CONSENT) {
        errand_ask(bench, errand, err.message);
        return;
    }
    if (!ok)
        fail(bench, &errand, &err);
    call_dispose(&errand.call);
}

void errand_run_line(struct workbench *bench, const char *line, enum source source)
{
    struct errand errand = {.source = source};
    struct error err;
    if (call_parse(line, &errand.call, &err)) {
        errand_run(bench, errand);
        return;
    }
    say_error(bench, &err);
    if (source == FROM_PROMPT)
        prompt_reopen(bench);
}

bool errands_load_script(struct workbench *bench, const char *name, const char *text, struct error *err)
{
    struct script script;
    if (!script_parse(name, text, &script, err))
        return false;
    for (; script.count; script.count--)
        PUSH(&bench->errands, (struct errand){.call = script.items[script.count - 1],
                                              .source = FROM_SCRIPT,
                                              .line = script.count});
    script_dispose(&script);
    return true;
}

void errands_answer(struct workbench *bench, bool yes)
{
    struct errand errand = bench->errands.asked;
    bench->errands.asked = (struct errand){0};
    replace_string(&bench->errands.question, NULL);
    errand.call.consent = yes;
    if (yes) {
        errand_run(bench, errand);
        return;
    }
    say(bench, INK_TEXT, "Left as it was%s.",
        bench->errands.count ? ", and what waited for it is dropped" : "");
    errands_drop_waiting(&bench->errands);
    call_dispose(&errand.call);
}

static void show_outcome(struct workbench *bench, const struct job *job)
{
    const struct view *view = bench->view;
    struct buffer said = {0};
    wording_job(&said, bench->work, job);
    if (job->kind == JOB_REFRESH && bench->before.taken && !bench->before.announced)
        buffer_add_text(&said, "Measured.");
    add_effect(&said, bench);
    if (said.length)
        say(bench, INK_TEXT, "%s", said.data);
    buffer_dispose(&said);
    for (size_t i = view->feature_count; (job->kind == JOB_DESIGN || job->kind == JOB_PROPOSE) && i-- > 0;)
        if (view->features[i].state == FEATURE_PENDING)
            bench->windows[PANE_FEATURES].item = i;
    /* The focus goes where the next decision is, unless the user is reading or typing. */
    if (bench->page != PANE_NONE || bench->prompt.open || !pane_of(bench->focus)->list)
        return;
    if (job->kind == JOB_DESIGN || job->kind == JOB_PROPOSE)
        layout_focus(bench, PANE_FEATURES);
    else if (job->kind == JOB_CALIBRATE || job->kind == JOB_JOIN || job->kind == JOB_FINISH)
        layout_focus(bench, view->stage == STAGE_DONE ? PANE_PAIRS : PANE_SCAFFOLD);
}

static void finish_job(struct workbench *bench)
{
    struct runner *runner = &bench->runner;
    struct errand errand = bench->errands.running;
    bench->errands.running = (struct errand){0};
    bench->question = (struct open_question){0};
    look_again(bench);
    struct error err;
    if (runner->ok)
        show_outcome(bench, &runner->job);
    else
        fail(bench, &errand, &runner->error);
    if (!is(&errand, COMMAND_MEASURE) && !call_record(bench->work, &errand.call, runner->ok, &err))
        say_error(bench, &err);
    call_dispose(&errand.call);
}

/* Starts what the work needs before it can be shown; anything that costs is still confirmed. */
static void settle(struct workbench *bench)
{
    const struct view *view = bench->view;
    bench->errands.unsettled = false;
    if (!status_is_ready(view) && view->stage == STAGE_SAMPLE) {
        bench->page = PANE_SETTINGS;
        bench->windows[PANE_SETTINGS].item = view->settings->condition ? SETTING_JUDGE : SETTING_CONDITION;
        if (!view->settings->condition)
            errand_run_line(bench, "set condition", FROM_KEY);
    } else if (design_is_due(view) || view->needs_refresh) {
        errand_run(bench, errand_for(design_is_due(view) ? COMMAND_DESIGN : COMMAND_MEASURE));
    }
}

void errands_advance(struct workbench *bench)
{
    struct errands *errands = &bench->errands;
    if (runner_collect(&bench->runner))
        finish_job(bench);
    while (!bench->runner.running && !errands->question && !bench->prompt.open && !bench->quitting &&
           (errands->count || errands->unsettled)) {
        layout_arrange(bench);
        if (errands->count)
            errand_run(bench, errands->items[--errands->count]);
        else
            settle(bench);
    }
}

void errands_dispose(struct errands *errands)
{
    errands_drop_waiting(errands);
    free(errands->items);
    call_dispose(&errands->running.call);
    call_dispose(&errands->asked.call);
    free(errands->question);
}
