/* The commands that concern only the screen. */
#include "panes/parts.h"
#include "state.h"
#include "terminal.h"

#include <limits.h>

/* One call being carried out. */
struct action {
    struct workbench *bench;
    const struct call *call;
    const char *word; /* its first argument, or NULL */
    struct pending_call *next;
    struct error *err;
};

static int direction_of(struct action action)
{
    return text_equal(action.word, "previous") ? -1 : 1;
}

/* The new state of a switch: as the argument says, or toggled if there is none. */
static bool switched(struct action action, bool now)
{
    return action.word ? text_equal(action.word, "on") : !now;
}

static struct window *active_window(struct action action)
{
    return &action.bench->windows[active_pane(action.bench)];
}

static bool choose_list(struct action action)
{
    const struct listing *listing = &action.bench->listing;
    int chosen = call_choice(action.call, 0);
    if (chosen >= PAIR_SET_COUNT)
        chosen =
            (int)(listing->caption ? listing->set
                                   : pair_set_after(action.bench->view, listing->set, direction_of(action)));
    listing_choose(action.bench, (enum pair_set)chosen);
    focus_pane(action.bench, PANE_PAIRS);
    return true;
}

static bool start_review(struct action action)
{
    struct workbench *bench = action.bench;
    listing_follow(bench);
    struct pair_list pairs = listing_for_review(bench);
    if (pairs.count == 0) {
        pair_list_dispose(&pairs);
        return FAIL(action.err, ERROR_STOPPED,
                    "the Pairs pane lists nothing to review; choose another list there");
    }
    focus_pane(bench, PANE_PAIRS);
    review_start(&bench->review, bench->work, pairs, listing_shows_candidates(&bench->listing));
    return true;
}

static bool review(struct action action)
{
    struct review *review = &action.bench->review;
    window_rewind(&action.bench->windows[PANE_REVIEW]);
    if (!action.word || !review->open)
        return start_review(action);
    if (text_equal(action.word, "whole"))
        review->whole = !review->whole;
    else
        review_move(review, direction_of(action));
    return true;
}

static bool why(struct action action)
{
    pair_id pair = 0;
    if (!call_pair(action.bench->view, action.call, &pair, action.err))
        return false;
    struct pair_list one = {0};
    PUSH(&one, pair);
    listing_pick(action.bench, xstrdup("asked about"), one);
    focus_pane(action.bench, PANE_DETAIL);
    window_rewind(&action.bench->windows[PANE_DETAIL]);
    return true;
}

static bool find(struct action action)
{
    return listing_find(action.bench, action.word, action.err);
}

static bool filter(struct action action)
{
    listing_filter(action.bench, action.word);
    focus_pane(action.bench, PANE_PAIRS);
    return true;
}

static bool sort(struct action action)
{
    enum pair_order *order = &action.bench->listing.order;
    *order = action.word ? (enum pair_order)call_choice(action.call, 0) : (*order + 1) % ORDER_COUNT;
    listing_restart(action.bench);
    return true;
}

/* Only the pair on the screen is ever answered, so a key typed ahead decides nothing unseen. */
static bool answer(struct action action)
{
    static const enum user_reply replies[] = {USER_YES, USER_NO, USER_SKIP, USER_UNDO, USER_STOP};
    struct workbench *bench = action.bench;
    enum user_reply reply = replies[call_choice(action.call, 0)];
    if (!bench->question.serial)
        return FAIL(action.err, ERROR_STOPPED, "no pair is waiting for your answer");
    if (reply == USER_UNDO && !bench->question.can_undo)
        return FAIL(action.err, ERROR_STOPPED,
                    "that answer is in use already; overrule it in the Pairs pane");
    if (reply == USER_STOP)
        runner_cancel(&bench->runner);
    runner_reply(&bench->runner, bench->question.serial, reply);
    window_rewind(&bench->windows[PANE_QUESTION]);
    return true;
}

static bool pause_job(struct action action)
{
    struct progress *progress = work_progress(action.bench->work);
    if (action.bench->runner.running)
        progress->paused = !progress->paused;
    else
        tell(action.bench, "No job is running.");
    return true;
}

static bool cancel(struct action action)
{
    if (!action.bench->runner.running)
        tell(action.bench, "No job is running. `q` quits.");
    runner_cancel(&action.bench->runner);
    pending_drop_waiting(&action.bench->calls);
    return true;
}

static bool step(struct action action)
{
    struct workbench *bench = action.bench;
    bench->lesson = (size_t)GREATER((long)bench->lesson + direction_of(action), 0);
    bench->tour.has_acted = false;
    keep_snapshot(bench, (struct snapshot){0});
    window_rewind(&bench->windows[PANE_LESSON]);
    return true;
}

static bool move(struct action action)
{
    long page = GREATER(active_window(action)->rows - 1, 1), half = (page + 1) / 2;
    const long steps[] = {1, -1, page, -page, half, -half, -INT_MAX, INT_MAX};
    window_move(active_window(action), steps[call_choice(action.call, 0)]);
    return true;
}

static bool open_selection(struct action action)
{
    const struct pane *pane = pane_of(active_pane(action.bench));
    if (pane->open && window_has_selection(active_window(action)))
        pane->open(action.bench, active_window(action)->item);
    return true;
}

/* False if nothing was open. */
static bool close_innermost(struct workbench *bench)
{
    if (bench->page == PANE_PREVIEW && bench->audit.whole) {
        bench->audit.whole = false;
        bench->windows[PANE_PREVIEW].item = bench->audit.opened;
    } else if (bench->page != PANE_NONE) {
        bench->page = PANE_NONE;
    } else if (bench->review.open) {
        bench->review.open = false;
    } else if (bench->zoomed) {
        bench->zoomed = false;
    } else if (!pane_is_list(bench->focus)) {
        bench->teaching = bench->teaching && bench->focus != PANE_LESSON;
        focus_pane(bench, bench->subject);
    } else {
        return false;
    }
    return true;
}

static bool back(struct action action)
{
    struct workbench *bench = action.bench;
    if (close_innermost(bench))
        return true;
    needle_set(&bench->search, NULL);
    if (bench->focus == PANE_PAIRS && (bench->listing.filter.text || bench->listing.caption)) {
        needle_set(&bench->listing.filter, NULL);
        listing_choose(bench, bench->listing.set);
    }
    return true;
}

static bool change_pane(struct action action)
{
    struct workbench *bench = action.bench;
    /* Tab skips the detail, which Enter opens from its list. */
    int stops = bench->teaching ? 4 : 3, chosen = call_choice(action.call, 0) - 2;
    int now = bench->focus == PANE_LESSON ? 3 : (int)bench->subject;
    int next = (now + stops + direction_of(action)) % stops;
    focus_pane(bench, chosen >= 0 ? (enum pane_id)chosen : next == 3 ? PANE_LESSON : (enum pane_id)next);
    return true;
}

static bool search_on(struct workbench *bench, int direction)
{
    enum pane_id active = active_pane(bench);
    const char *text = bench->search.text;
    bool wrapped = false;
    if (!text)
        tell(bench, "Press `/` to search first.");
    else if (active == PANE_PAIRS
                 ? !listing_search(bench, direction, &wrapped)
                 : !window_search(&bench->windows[active], bench->search.folded, direction, &wrapped))
        say(bench, INK_WARNING, "No \"%s\" %s.", text,
            active == PANE_PAIRS ? "in this list; F finds it in any pair" : "here");
    else
        say(bench, INK_TEXT, "Found \"%s\"%s.", text, wrapped ? ", going round the end" : "");
    return true;
}

static bool search(struct action action)
{
    struct workbench *bench = action.bench;
    pair_id pair = 0;
    needle_set(&bench->search, action.word);
    if (bench->search.text && active_pane(bench) == PANE_PAIRS && listing_selected(bench, &pair) &&
        needle_in_pair(&bench->search, bench->view->tables, pair))
        say(bench, INK_TEXT, "Found \"%s\".", action.word);
    else if (bench->search.text)
        search_on(bench, 1);
    bench->epoch++; /* the explained pair shows what surrounds the hits */
    return true;
}

static bool again(struct action action)
{
    return search_on(action.bench, direction_of(action));
}

static bool zoom(struct action action)
{
    action.bench->zoomed = !action.bench->zoomed;
    return true;
}

static bool explain(struct action action)
{
    struct workbench *bench = action.bench;
    bool resumed = bench->teaching;
    bench->teaching = switched(action, active_pane(bench) == PANE_LESSON);
    if (!resumed)
        bench->lesson = lesson_for_stage(bench->view);
    focus_pane(bench, bench->teaching ? PANE_LESSON : bench->subject);
    return true;
}

static bool open_page(struct action action)
{
    enum command_id id = command_id(action.call->command);
    struct workbench *bench = action.bench;
    enum pane_id page = id == COMMAND_HELP       ? PANE_HELP
                        : id == COMMAND_SETTINGS ? PANE_SETTINGS
                        : id == COMMAND_FIGURES  ? PANE_FIGURES
                                                 : PANE_MESSAGES;
    bench->help_topic = action.word ? command_find(action.word) : NULL;
    if (action.word && !bench->help_topic)
        return FAIL(action.err, ERROR_INPUT, "there is no command \"%.80s\"; help alone lists them",
                    action.word);
    show_page(bench, page);
    return true;
}

static void queue_switch(struct workbench *bench, const char *name, bool now, bool wanted)
{
    if (now == wanted)
        return;
    struct pending_call pending = pending_call_for(COMMAND_SET);
    strings_add(&pending.call.arguments, name);
    strings_add(&pending.call.arguments, wanted ? "yes" : "no");
    /* Switching on comes first, so that a lookup stays one in between, as a sweep that has begun requires. */
    if (wanted)
        PUSH(&bench->calls, pending);
    else
        pending_add_last(&bench->calls, pending);
}

/* The journal gets the `set` commands that the task stands for. */
static bool choose_task(struct action action)
{
    struct workbench *bench = action.bench;
    if (bench->runner.running && !job_has(bench->runner.job.kind, JOB_ONLY_MEASURES))
        return FAIL(action.err, ERROR_STOPPED, "a job is running; wait for it, or press Ctrl-C to cancel it");
    if (!action.word) {
        show_tasks(bench);
        return true;
    }
    enum task_id id = (enum task_id)call_choice(action.call, 0);
    if (!task_suits(id, bench->view->tables))
        return FAIL(action.err, ERROR_STOPPED, "that task needs %s; start fdj again with %s",
                    task_table[id].for_one_table ? "one table" : "two tables",
                    task_table[id].for_one_table ? "only that one" : "both");
    bench->task = id;
    bench->task_is_open = false;
    bench->page = PANE_NONE;
    bench->calls.work_changed = !question_is_set(bench->view);
    say(bench, INK_TEXT, "The task: %s.", task_table[id].title);
    queue_switch(bench, "lookup", bench->view->settings->lookup, task_table[id].lookup);
    queue_switch(bench, "one-to-one", bench->view->settings->one_to_one, task_table[id].one_to_one);
    return true;
}

bool action_use_theme(struct workbench *bench, const char *name, struct error *err)
{
    if (!theme_load(name, &bench->theme, err))
        return false;
    paint_use_theme(&bench->painter, &bench->theme);
    return true;
}

static bool change_theme(struct action action)
{
    struct workbench *bench = action.bench;
    struct strings names = theme_names();
    int now = text_find(bench->theme.name, (const char *const *)names.items, names.count);
    const char *name = action.word ? action.word : names.items[(size_t)(now + 1) % names.count];
    bool ok = action_use_theme(bench, name, action.err);
    if (ok)
        say(bench, INK_TEXT, "The theme is %s.", name);
    else if (!action.word) /* so that the next try goes past the broken one */
        snprintf(bench->theme.name, sizeof bench->theme.name, "%s", name);
    strings_dispose(&names);
    return ok;
}

static bool switch_mouse(struct action action)
{
    action.bench->mouse = switched(action, action.bench->mouse);
    terminal_use_mouse(action.bench->mouse);
    tell(action.bench,
         action.bench->mouse ? "The mouse selects and scrolls." : "The mouse is left to the terminal.");
    return true;
}

static bool use_terminal(struct action action)
{
    if (command_id(action.call->command) == COMMAND_SUSPEND)
        terminal_suspend();
    paint_afresh();
    return true;
}

static bool open_prompt(struct action action)
{
    prompt_open(action.bench, "");
    return true;
}

static bool open_editor(struct action action)
{
    return editor_open(action.bench, action.word, action.next, action.err);
}

static bool quit(struct action action)
{
    struct workbench *bench = action.bench;
    if (bench->runner.running && !job_has(bench->runner.job.kind, JOB_ONLY_MEASURES) && !action.call->consent)
        return FAIL(action.err, ERROR_CONSENT, "A job is running. Stop it and quit?%s",
                    bench->view->path ? " All that it has done so far is kept." : "");
    bench->quitting = true;
    return true;
}

static bool close_or_quit(struct action action)
{
    if (!close_innermost(action.bench))
        *action.next = pending_call_for(COMMAND_QUIT);
    return true;
}

bool action_perform(struct workbench *bench, const struct call *call, struct pending_call *next,
                    struct error *err)
{
    static bool (*const actions[COMMAND_COUNT])(struct action) = {
        [COMMAND_TASK] = choose_task,
        [COMMAND_EDITOR] = open_editor,
        [COMMAND_LIST] = choose_list,
        [COMMAND_WHY] = why,
        [COMMAND_FIND] = find,
        [COMMAND_FILTER] = filter,
        [COMMAND_SORT] = sort,
        [COMMAND_ANSWER] = answer,
        [COMMAND_PAUSE] = pause_job,
        [COMMAND_CANCEL] = cancel,
        [COMMAND_SETTINGS] = open_page,
        [COMMAND_STEP] = step,
        [COMMAND_MOVE] = move,
        [COMMAND_OPEN] = open_selection,
        [COMMAND_BACK] = back,
        [COMMAND_PANE] = change_pane,
        [COMMAND_SEARCH] = search,
        [COMMAND_AGAIN] = again,
        [COMMAND_ZOOM] = zoom,
        [COMMAND_EXPLAIN] = explain,
        [COMMAND_MESSAGES] = open_page,
        [COMMAND_THEME] = change_theme,
        [COMMAND_MOUSE] = switch_mouse,
        [COMMAND_REDRAW] = use_terminal,
        [COMMAND_SUSPEND] = use_terminal,
        [COMMAND_PROMPT] = open_prompt,
        [COMMAND_HELP] = open_page,
        [COMMAND_CLOSE] = close_or_quit,
        [COMMAND_QUIT] = quit,
        [COMMAND_REVIEW] = review,
        [COMMAND_FIGURES] = open_page,
    };
    return actions[command_id(call->command)](
        (struct action){bench, call, call_argument(call, 0), next, err});
}
