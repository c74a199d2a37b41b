#include "panes/parts.h"
#include "state.h"

#include "fdj/report/export.h"

#define SETTLED_SECONDS 0.5 /* before a rate is worth showing */

static const char *advice_when_done(const struct view *view)
{
    if (view->undecided)
        return "`x` exports; `]` in Pairs turns to the undecided; `X` writes a report";
    return "`x` exports the matches, `R` reviews them, `K` checks the judge, `X` reports";
}

static const char *advice_when_void(const struct view *view)
{
    bool done = view->stage == STAGE_DONE;
    if (has_pins(view) && !view->sweep.active)
        return done ? "`u` undoes, or `U` in the scaffold unpins; `x` exports uncertified"
                    : "`u` undoes, or `U` in the scaffold unpins; `r` goes on uncertified";
    if (view->undecided)
        return "`Y` in Pairs asks again about the undecided; `S` shows the settings";
    if (view->sweep.active)
        return "`H` says why it is not certified; `S` shows the settings; `x` exports";
    return done ? "`u` undoes the last edit; or `x` exports uncertified"
                : "`u` undoes the last edit; or `r` goes on uncertified";
}

static const char *advice_at_start(const struct workbench *bench)
{
    if (bench->page != PANE_SETTINGS)
        return "`S` shows the settings, which lack a condition or a judge";
    return bench->view->settings->condition ? "`Enter` on the judge chooses one"
                                            : "`Enter` on the condition lets you type it";
}

static const char *advice_in_review(const struct review *review)
{
    if (review->at < review->pairs.count)
        return "`y` if this pair is a match, `n` if not; either saves and goes on";
    return review->reviewed < review->pairs.count
               ? "`R` goes through the pairs that you skipped; `Esc` leaves the review"
               : "`Esc` leaves the review";
}

static bool has_unsettled(struct work *work, enum pair_set set)
{
    struct pair_list pairs = {0};
    export_list_unsettled(work, set, &pairs);
    bool found = pairs.count > 0;
    pair_list_dispose(&pairs);
    return found;
}

static const char *advice_after_sweep(const struct workbench *bench)
{
    const struct listing *listing = &bench->listing;
    if (listing_shows_candidates(listing) && listing->pairs.count)
        return "`R` goes through these rows and their candidates; `x` exports";
    if (has_unsettled(bench->work, PAIRS_DISPUTED))
        return listing->set == PAIRS_DISPUTED && !listing->caption
                   ? "`R` lets you settle these disputed pairs; `x` exports"
                   : "`x` exports; `:list disputed` shows the pairs that are yours to settle";
    if (bench->view->undecided)
        return advice_when_done(bench->view);
    if (bench->view->sweep.looks_up)
        return "`x` exports (add `left` for every row); `:list unmatched` shows the rest";
    return present_task(bench) == TASK_DUPLICATES
               ? "`x` exports (add `clusters` for groups); `R` reviews, `X` writes a report"
               : advice_when_done(bench->view);
}

/* Once there are features. */
static const char *advice_in_sweep(const struct view *view)
{
    if (view->stage >= STAGE_CALIBRATE)
        return "`r` goes on to the target; `x` exports the matches so far";
    if (view->pending_count)
        return view->sweep.looks_up
                   ? "decide on each feature, or `r` runs the lookup; `J` picks another task"
                   : "decide on each feature, or `r` finds all matches; `J` picks another task";
    return "`r` searches and sweeps; you can steer while it runs, and stop at any time";
}

static const char *advice(const struct workbench *bench)
{
    const struct view *view = bench->view;
    bool calibrated = view->attempt.current && view->attempt.calibrated;
    /* The panes' keys do nothing on a page or in a review, so the advice there names keys that work. */
    if (bench->page == PANE_TASKS)
        return "`j` and `k` select what you want to do, and `Enter` chooses it";
    if (bench->page == PANE_SETTINGS && question_is_set(view))
        return "`Enter` changes the selected setting; `Esc` goes back";
    if (bench->page == PANE_PREVIEW)
        return audit_advice_in_preview(&bench->audit);
    if (bench->page == PANE_SPOT_CHECK)
        return audit_advice_in_check(&bench->audit);
    if (bench->page != PANE_NONE && bench->page != PANE_SETTINGS)
        return "`j` and `k` scroll, `/` searches, `Esc` goes back";
    if (active_pane(bench) == PANE_REVIEW)
        return advice_in_review(&bench->review);
    if (active_pane(bench) == PANE_LESSON && view->sweep.active)
        return advice_in_tour(bench);
    if (view->guarantee.state == GUARANTEE_VOID && view->stage >= STAGE_JOIN)
        return advice_when_void(view);
    if (view->stage == STAGE_DONE)
        return view->sweep.active ? advice_after_sweep(bench) : advice_when_done(view);
    if (!question_is_set(view))
        return advice_at_start(bench);
    if (design_is_due(view))
        return "`d` samples pairs and proposes features; `r` runs all; `W` tries the wording";
    if (view->needs_refresh)
        return "`:measure` shows what the features do";
    if (view->sweep.active)
        return advice_in_sweep(view);
    if (view->pending_count && !view->locked)
        return "decide on each feature, or `A` accepts all; `r` runs it all; `t` explains";
    if (calibrated && !view->attempt.thresholds_accepted)
        return "`r` accepts these thresholds and runs the join; `C` tests more pairs";
    if (calibrated || view->next_job != JOB_CALIBRATE)
        return "`r` runs the rest";
    if (view->locked)
        return "`c` goes on calibrating; `r` runs the rest";
    return "tune the scaffold if you like; `c` tests it on random pairs (calibrates)";
}

/* Per second since the step began or was last paused; 0 while unknown. */
static double rate_of(struct pace *pace, const char *activity, uint64_t done, bool paused)
{
    double now = clock_seconds();
    if (paused || done < pace->done || !text_equal(pace->activity, activity)) {
        *pace = (struct pace){.since = now, .done = done};
        snprintf(pace->activity, sizeof pace->activity, "%s", paused ? "" : activity);
    }
    return now - pace->since < SETTLED_SECONDS ? 0 : (double)(done - pace->done) / (now - pace->since);
}

static void add_progress(struct line *line, struct workbench *bench, int width)
{
    static const char *const spinner[] = {"◐ ", "◓ ", "◑ ", "◒ "};
    const struct progress *progress = work_progress(bench->work);
    const char *activity = bench->view->activity ? bench->view->activity : "Working";
    uint64_t done = progress->done, total = progress->total;
    bool paused = progress->paused;
    double rate = rate_of(&bench->pace, activity, done, paused);
    if (paused || progress->cancelled)
        line_add(line, INK_WARNING, paused ? "Paused: " : "Stopping: ");
    else
        line_add(line, INK_ACCENT, spinner[(uint64_t)(clock_seconds() * 8) % COUNT_OF(spinner)]);
    line_printf(line, INK_STRONG, "%s", activity);
    if (total && done <= total) {
        line_add(line, INK_TEXT, " ");
        add_meter(line, (double)done / (double)total, CLAMP((width - 60) / 3, 6, 30));
        line_printf(line, INK_TEXT, " %s of %s", figure_count((double)done).text,
                    figure_count((double)total).text);
        if (rate > 0)
            line_printf(line, INK_TEXT, " · %s left", figure_duration((double)(total - done) / rate).text);
    } else if (done) {
        line_printf(line, INK_TEXT, " %s", figure_count((double)done).text);
    }
    if (rate >= 1)
        line_printf(line, INK_FAINT, " · %s/s", figure_count(rate).text);
    if (paused)
        line_add_marked(line, INK_TEXT, " · `Space` goes on");
    struct figure matches = figure_counted((double)bench->view->matches, "match", "matches");
    if (bench->view->matches && line->width + 18 <= width)
        line_printf(line, INK_GOOD, " · %s", matches.text);
}

struct line status_line(struct workbench *bench, int width)
{
    struct line line = {0};
    line_add(&line, INK_TEXT, " ");
    if (bench->runner.running && !bench->question.waiting) {
        add_progress(&line, bench, width);
        return line;
    }
    bench->pace.activity[0] = '\0';
    line_add(&line, INK_ACCENT, "Next: ");
    line_add_marked(&line, INK_TEXT,
                    bench->calls.question                 ? "answer the question above"
                    : active_pane(bench) == PANE_QUESTION ? "`y` if this pair meets the condition, `n` if not"
                                                          : advice(bench));
    return line;
}
