/* Small changes to the workbench's state, which every other part makes. */
#include "state.h"

#define EPOCH_SECONDS 0.5 /* between reloads of the listed pairs while a job runs */

void refresh_view(struct workbench *bench)
{
    bench->view = work_view(bench->work);
    double now = clock_seconds();
    if (bench->view->revision != bench->epoch_revision &&
        (!bench->runner.running || now - bench->epoch_time >= EPOCH_SECONDS)) {
        bench->epoch++;
        bench->epoch_revision = bench->view->revision;
        bench->epoch_time = now;
    }
}

bool question_is_set(const struct view *view)
{
    return view->settings->condition && (view->settings->judge != JUDGE_MODEL || view->settings->judge_name);
}

bool offers_to_try(const struct workbench *bench)
{
    const struct pending_call *asked = &bench->calls.asked;
    return (pending_is(asked, COMMAND_DESIGN) || pending_is(asked, COMMAND_RUN)) &&
           bench->view->settings->judge == JUDGE_MODEL && bench->view->judge_calls == 0;
}

enum task_id present_task(const struct workbench *bench)
{
    const struct settings *settings = bench->view->settings;
    const struct task *chosen = &task_table[bench->task];
    bool holds = chosen->lookup == settings->lookup && chosen->one_to_one == settings->one_to_one;
    return holds ? bench->task : task_of_settings(settings);
}

int rows_above(const struct view *view)
{
    return *view->guarantee.assumption ? 3 : 2;
}

unsigned pane_places(enum pane_id pane)
{
    static const unsigned places[PANE_COUNT] = {
        [PANE_PAIRS] = IN_PANES | IN_PAIRS | ON_PAIR,
        [PANE_FEATURES] = IN_PANES | ON_FEATURE,
        [PANE_SCAFFOLD] = IN_PANES | ON_CLAUSE,
        [PANE_DETAIL] = IN_PANES,
        [PANE_LESSON] = IN_PANES | IN_LESSON,
        [PANE_HELP] = IN_PAGE,
        [PANE_MESSAGES] = IN_PAGE,
        [PANE_SETTINGS] = IN_PAGE,
        [PANE_TASKS] = IN_PAGE,
        [PANE_QUESTION] = IN_QUESTION,
        [PANE_REVIEW] = IN_REVIEW | ON_PAIR,
        [PANE_FIGURES] = IN_PAGE,
        [PANE_PREVIEW] = IN_PREVIEW,
        [PANE_SPOT_CHECK] = IN_SPOT_CHECK,
    };
    return places[pane];
}

enum pane_id active_pane(const struct workbench *bench)
{
    if (bench->page != PANE_NONE)
        return bench->page;
    return bench->question.serial ? PANE_QUESTION : bench->review.open ? PANE_REVIEW : bench->focus;
}

void focus_pane(struct workbench *bench, enum pane_id pane)
{
    bench->page = PANE_NONE;
    bench->review.open = false;
    bench->focus = pane;
    if (pane_is_list(pane) && pane != bench->subject) {
        bench->subject = pane;
        window_rewind(&bench->windows[PANE_DETAIL]);
    }
}

void show_tasks(struct workbench *bench)
{
    const char *reason = NULL;
    bench->page = PANE_TASKS;
    bench->windows[PANE_TASKS].top = 0;
    bench->windows[PANE_TASKS].item =
        bench->task_is_open ? task_suggested(bench->view->tables, &reason) : present_task(bench);
    bench->task_is_open = false;
}

void show_page(struct workbench *bench, enum pane_id page)
{
    bench->page = page;
    window_rewind(&bench->windows[page]);
}
