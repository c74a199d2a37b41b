#include "state.h"
#include "terminal.h"

#include <string.h>

#define FRAME_SECONDS 0.1  /* between frames while a job runs */
#define BURST_SECONDS 0.03 /* of keys taken without drawing */

static void say_all(struct workbench *bench, const struct strings *notices, enum ink ink)
{
    for (size_t i = 0; notices && i < notices->count; i++)
        say(bench, ink, "%s", notices->items[i]);
}

/* True if keys may be left unread. */
static bool take_input(struct workbench *bench)
{
    double start = clock_seconds();
    for (struct input input; !bench->quitting && input_read(&input, bench->prompt.open);) {
        keys_handle(bench, &input);
        buffer_dispose(&input.bytes);
        dispatch_advance(bench);
        if (!bench->prompt.open)
            layout_arrange(bench);
        if (clock_seconds() - start > BURST_SECONDS)
            return true;
    }
    return false;
}

/* Returns how long the loop may sleep. */
static double turn(struct workbench *bench)
{
    work_mutex_lock(bench->work);
    refresh_view(bench);
    struct strings notices = runner_take_notices(&bench->runner);
    say_all(bench, &notices, INK_WARNING);
    strings_dispose(&notices);
    dispatch_advance(bench);
    follow_effect(bench);
    bool more_input = take_input(bench);
    struct open_question question = runner_question(&bench->runner);
    if (question.waiting || bench->question.serial)
        bench->question = question;
    layout_arrange(bench);
    layout_draw(bench);
    work_mutex_unlock(bench->work);
    paint_end(bench->prompt.open ? bench->prompt.cursor_x : -1, paint_area().height - 1);
    bool still = question.waiting || work_progress(bench->work)->paused;
    return more_input || bench->quitting ? 0 : bench->runner.running && !still ? FRAME_SECONDS : -1;
}

/* Some terminals tell their background in COLORFGBG, as "0;15". */
static const char *default_theme(void)
{
    const char *no_colour = getenv("NO_COLOR"), *chosen = getenv("FDJ_THEME"), *colours = getenv("COLORFGBG");
    const char *background = colours ? strrchr(colours, ';') : NULL;
    if (chosen && *chosen)
        return chosen;
    if ((no_colour && *no_colour) || !paint_has_colours())
        return "monochrome";
    return text_equal(background, ";15") || text_equal(background, ";7") ? "light" : "dark";
}

/* A new sweep opens on the tour if it is the demo, and else on the choice of a task. A script is left alone.
 */
static void start_guidance(struct workbench *bench)
{
    const struct workbench_options *options = bench->options;
    if (!options->is_new || options->script || !bench->view->sweep.active)
        return;
    bench->task_is_open = !options->synthetic && !settings_look_up(bench->view->settings);
    bench->teaching = options->synthetic;
    if (bench->teaching)
        focus_pane(bench, PANE_LESSON);
}

static bool prepare(struct workbench *bench, struct error *err)
{
    const struct workbench_options *options = bench->options;
    bench->painter.ascii = options->ascii || !terminal_is_utf8();
    terminal_use_mouse(bench->mouse);
    input_start();
    refresh_view(bench);
    focus_pane(bench,
               bench->view->feature_count && bench->view->stage != STAGE_DONE ? PANE_FEATURES : PANE_PAIRS);
    start_guidance(bench);
    say_all(bench, options->notices, INK_TEXT);
    if (bench->messages.count > 1) {
        char *prose =
            xformat("There are %zu notes on how this was read and where it is kept: `M` shows them.",
                    bench->messages.count);
        tell(bench, prose);
        free(prose);
    }
    return action_use_theme(bench, options->theme ? options->theme : default_theme(), err) &&
           (!options->script || dispatch_script(bench, options->script_name, options->script, err));
}

static void stop_job(struct workbench *bench)
{
    runner_cancel(&bench->runner);
    bench->quitting = true;
    while (bench->runner.running && !bench->runner.finished)
        clock_sleep(BURST_SECONDS);
    dispatch_advance(bench);
}

static void dispose(struct workbench *bench)
{
    for (enum pane_id id = 0; id < PANE_COUNT; id++)
        window_clear(&bench->windows[id]);
    prompt_stop(&bench->prompt);
    runner_dispose(&bench->runner);
    pending_dispose(&bench->calls);
    audit_dispose(&bench->audit);
    review_dispose(&bench->review);
    listing_dispose(&bench->listing);
    needle_set(&bench->search, NULL);
    lines_dispose(&bench->pair_page.lines);
    lines_dispose(&bench->messages);
    free(bench->before.feature);
    free(bench->draft_name);
    free(bench->draft);
}

bool workbench_run(struct work *work, const struct workbench_options *options, struct error *err)
{
    if (!terminal_open(err))
        return false;
    struct workbench bench = {.work = work,
                              .options = options,
                              .epoch = 1,
                              .calls.work_changed = true,
                              .mouse = !options->no_mouse,
                              .page = PANE_NONE};
    runner_init(&bench.runner, work);
    prompt_start(&bench.prompt);
    bool ok = prepare(&bench, err);
    while (ok && !bench.quitting && terminal_wait(turn(&bench)))
        continue;
    stop_job(&bench);
    dispose(&bench);
    terminal_close();
    return ok;
}
