/* What the screen does after an edit or a job: it says what changed, and moves to the next decision. */
#include "state.h"

/* How long "before → after" stays while a job runs, whose own progress soon outweighs the edit. */
#define EFFECT_SECONDS 8

static double total_usd(const struct view *view)
{
    return view->spent.usd + view->forecast.usd;
}

struct snapshot snapshot_of(const struct view *view, const struct pending_call *pending)
{
    struct snapshot snapshot = {.taken = true,
                                .steers = pending->call.command->needs_design,
                                .forecast = view->forecast,
                                .total_usd = total_usd(view),
                                .accepted = view->accepted,
                                .passes = view->passes,
                                .keeps = view->keeps};
    for (size_t i = 0; i < view->feature_count; i++)
        snapshot.any_accepted |= view->features[i].state == FEATURE_ACCEPTED;
    struct error ignored;
    const struct feature_view *feature = pending_is(pending, COMMAND_EDIT)
                                             ? feature_named(view, call_argument(&pending->call, 0), &ignored)
                                             : NULL;
    if (feature && feature->feature) {
        snapshot.feature = xstrdup(feature->name);
        snapshot.alone = feature->alone;
    }
    return snapshot;
}

void keep_snapshot(struct workbench *bench, struct snapshot snapshot)
{
    free(bench->before.feature);
    bench->before = snapshot;
}

static void add_sweep_effect(struct buffer *said, const struct snapshot *before, const struct view *view)
{
    double was = round(before->forecast.total_calls), now = round(view->forecast.total_calls);
    if (was == now)
        buffer_printf(said, " The forecast stays at %s requests", figure_count(now).text);
    else
        buffer_printf(said, " Forecast %s → %s requests (%s %s)", figure_count(was).text,
                      figure_count(now).text, figure_count(fabs(now - was)).text,
                      now > was ? "more" : "fewer");
    struct figure was_usd = figure_dollars(before->total_usd), now_usd = figure_dollars(total_usd(view));
    if (view->forecast.usd > 0 && !text_equal(was_usd.text, now_usd.text))
        buffer_printf(said, ", %s → %s in all", was_usd.text, now_usd.text);
    buffer_add_char(said, '.');
}

void add_effect(struct buffer *said, struct workbench *bench)
{
    const struct forecast *before = &bench->before.forecast, *now = &bench->view->forecast;
    if (!bench->before.taken || bench->before.announced || bench->view->needs_refresh)
        return;
    bench->before.announced = true;
    bench->before.announced_at = clock_seconds();
    struct figure was = figure_count(before->total_calls), is_now = figure_count(now->total_calls);
    if (!before->known || !now->known)
        return;
    bool changed = !text_equal(was.text, is_now.text);
    if (bench->view->sweep.active && (changed || (bench->before.steers && bench->view->stage != STAGE_DONE)))
        add_sweep_effect(said, &bench->before, bench->view);
    else if (changed)
        buffer_printf(said, " Forecast %s → %s calls.", was.text, is_now.text);
}

void follow_effect(struct workbench *bench)
{
    struct snapshot *before = &bench->before;
    if (!before->taken || !bench->runner.running || !job_has(bench->runner.job.kind, JOB_CERTIFIES))
        return;
    /* Until the edit is measured, the forecast changes for other reasons, so the snapshot keeps up with it.
     */
    if (!before->announced && bench->view->needs_refresh) {
        before->forecast = bench->view->forecast;
        before->total_usd = total_usd(bench->view);
    }
    struct buffer said = {0};
    add_effect(&said, bench);
    if (said.length)
        say(bench, INK_TEXT, "Measured.%s", said.data);
    buffer_dispose(&said);
    if (before->announced && clock_seconds() - before->announced_at > EFFECT_SECONDS)
        keep_snapshot(bench, (struct snapshot){0});
}

/* After a decision on the selected proposal, the selection goes on to the next. */
static void select_next_pending(struct workbench *bench, const struct pending_call *pending,
                                size_t undecided_before)
{
    const struct view *view = bench->view;
    size_t *item = &bench->windows[PANE_FEATURES].item;
    if (view->pending_count >= undecided_before || *item >= view->feature_count ||
        !text_equal(view->features[*item].name, call_argument(&pending->call, 0)))
        return;
    for (size_t i = 0; view->pending_count && i < view->feature_count; i++)
        if (view->features[*item].state != FEATURE_PENDING)
            *item = (*item + 1) % view->feature_count;
}

static void follow_in_review(struct workbench *bench, const struct pending_call *pending)
{
    pair_id shown = 0, named = 0;
    struct error ignored;
    bool answered = pending_is(pending, COMMAND_OVERRULE) && review_pair(&bench->review, &shown) &&
                    call_pair(bench->view, &pending->call, &named, &ignored) && named == shown;
    review_follow(&bench->review, bench->work, answered);
    window_rewind(&bench->windows[PANE_REVIEW]);
}

void follow_edit(struct workbench *bench, const struct pending_call *pending, size_t undecided_before)
{
    for (size_t i = 0; pending_is(pending, COMMAND_ADD) && i < bench->view->feature_count; i++)
        if (text_equal(bench->view->features[i].name, call_argument(&pending->call, 0)))
            bench->windows[PANE_FEATURES].item = i;
    if (pending_is(pending, COMMAND_ACCEPT) || pending_is(pending, COMMAND_VETO))
        select_next_pending(bench, pending, undecided_before);
    if (bench->review.open)
        follow_in_review(bench, pending);
    if (pending->source == FROM_EDITOR)
        replace_string(&bench->draft_name, NULL);
    bench->calls.work_changed = true;
}

void follow_audit(struct workbench *bench, const struct pending_call *pending)
{
    if (pending_is(pending, COMMAND_MARK))
        return;
    audit_follow_check(&bench->audit, bench->work);
    show_page(bench, PANE_SPOT_CHECK);
}

/* After a rewording, the selection goes to the first verdict that changed. */
static void show_preview(struct workbench *bench)
{
    audit_follow_preview(&bench->audit, bench->work);
    show_page(bench, PANE_PREVIEW);
    bench->audit.whole = false;
    for (size_t i = bench->audit.preview.count; i-- > 0;)
        if (tried_pair_changed(&bench->audit.preview.items[i]))
            bench->windows[PANE_PREVIEW].item = i;
}

static void suggest_task(struct buffer *said, const struct workbench *bench)
{
    const char *reason = NULL;
    const struct task *task = &task_table[task_suggested(bench->view->tables, &reason)];
    if (bench->task_is_open && (task->lookup || task->one_to_one))
        buffer_printf(said, " As %s, the task may be \"%s\": J offers it.", reason, task->title);
}

void show_outcome(struct workbench *bench, const struct job *job)
{
    const struct view *view = bench->view;
    struct buffer said = {0};
    wording_job(&said, bench->work, job);
    if (job_has(job->kind, JOB_ONLY_MEASURES) && bench->before.taken && !bench->before.announced)
        buffer_add_text(&said, "Measured.");
    add_effect(&said, bench);
    if (job->kind == JOB_DESIGN)
        suggest_task(&said, bench);
    if (said.length && job_result(job->kind) != RESULT_PREVIEW) /* whose page says it */
        say(bench, INK_TEXT, "%s", said.data);
    buffer_dispose(&said);
    for (size_t i = view->feature_count; job_has(job->kind, JOB_PROPOSES) && i-- > 0;)
        if (view->features[i].state == FEATURE_PENDING)
            bench->windows[PANE_FEATURES].item = i;
    if (job_result(job->kind) == RESULT_PREVIEW)
        show_preview(bench);
    /* The focus goes where the next decision is, unless the user is reading or typing. */
    if (bench->page != PANE_NONE || bench->prompt.open || bench->review.open || !pane_is_list(bench->focus))
        return;
    if (job_has(job->kind, JOB_PROPOSES))
        focus_pane(bench, PANE_FEATURES);
    else if (job_has(job->kind, JOB_CERTIFIES))
        focus_pane(bench, view->stage == STAGE_DONE ? PANE_PAIRS : PANE_SCAFFOLD);
}
