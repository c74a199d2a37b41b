/* The teaching view: the method a step at a time, with this join's own numbers. The sweep has its
 * own steps, in tour.c. */
#include "fdj/report/terms.h"
#include "parts.h"

#include <string.h>

enum {
    MOST_TRIALS_SHOWN = 10,
    NUMBER_WIDTH = 12,
};

/* One step of a chapter, being written. */
struct step {
    const struct view *view;
    struct lines *lines;
    int width;
    size_t number; /* within its chapter */
};

static void write_problem(struct step step)
{
    add_problem(step.lines, step.view, step.width);
    if (step.view->forecast.known)
        add_passage(step.lines, "lesson-floor",
                    FIELDS("matches", COUNT(step.view->forecast.matches), "floor",
                           figure_percent(step.view->forecast.floor_share).text),
                    step.width);
}

static void write_sample(struct step step)
{
    bool paper = step.view->settings->method == METHOD_PAPER;
    add_passage(step.lines, paper ? "lesson-sample-paper" : "lesson-sample",
                FIELDS("calls", COUNT(step.view->calls_in[ASKED_SAMPLE]), "matches",
                       COUNT(step.view->sample_matches)),
                step.width);
}

static void write_features(struct step step)
{
    add_passage(step.lines, "lesson-features",
                FIELDS("count", COUNT(step.view->feature_count), "pending", COUNT(step.view->pending_count)),
                step.width);
    for (size_t i = 0; i < step.view->feature_count; i++) {
        const struct feature_view *feature = &step.view->features[i];
        if (!feature->feature || feature->state == FEATURE_VETOED)
            continue;
        struct line *line = lines_add(step.lines);
        line_add_left(line, INK_TEXT, feature->name, LESSER(step.width - 30, 28));
        add_sparkline(line, INK_CHART, &feature->alone);
        line_printf(line, INK_FAINT, "  worst %s", COUNT(feature->alone.worst));
    }
}

static size_t count_search_steps(const struct view *view)
{
    return view->trial_count ? view->trials[view->trial_count - 1].step + 1 : 1;
}

/* Where a trial's scaffold begins with the `best` of the step before, that part is shown as "…". */
static void add_trial(struct step step, const struct search_trial *trial, const struct search_trial *best)
{
    size_t kept = best && trial != best ? strlen(best->scaffold) : 0;
    if (kept && (strncmp(trial->scaffold, best->scaffold, kept) != 0 || trial->scaffold[kept] != ' '))
        kept = 0;
    bool chosen = trial->chosen && trial != best;
    enum ink ink = chosen ? INK_STRONG : trial == best ? INK_FAINT : INK_TEXT;
    struct line line = {0};
    line_add(&line, INK_GOOD, chosen ? "✓" : " ");
    line_add_right(&line, ink, COUNT(trial->calls), NUMBER_WIDTH);
    line_printf(&line, ink, "  %s%s", kept ? "…" : "", trial->scaffold + kept);
    lines_wrap(step.lines, &line, step.width, NUMBER_WIDTH + 5);
}

static void write_search(struct step step)
{
    const struct search_trial *trials = step.view->trials, *best = NULL;
    size_t first = 0, end = 0;
    for (size_t i = 0; i < step.view->trial_count && trials[i].step <= step.number; end = ++i) {
        first = trials[i].step < step.number ? i + 1 : first;
        best = trials[i].step < step.number && trials[i].chosen ? &trials[i] : best;
    }
    if (step.number == 0)
        add_passage(step.lines, "lesson-scaffold", NULL, step.width);
    else
        add_passage(
            step.lines, "lesson-search",
            FIELDS("step", COUNT(step.number), "calls", COUNT(best ? best->calls : (double)step.view->pairs)),
            step.width);
    if (first < end)
        line_add(lines_add(step.lines), INK_FAINT, "  judge calls  scaffold");
    if (best)
        add_trial(step, best, best);
    bool chosen = step.number == 0;
    for (size_t i = first; i < end; i++) {
        chosen |= trials[i].chosen;
        if (i < first + MOST_TRIALS_SHOWN || trials[i].chosen)
            add_trial(step, &trials[i], best);
    }
    if (!chosen)
        add_passage(step.lines, "lesson-search-end", NULL, step.width);
    if (step.view->by_hand)
        add_passage(step.lines, "lesson-by-hand", NULL, step.width);
}

static size_t count_rung_steps(const struct view *view)
{
    return 1 + view->attempt.rung_count;
}

static void add_rungs(struct step step)
{
    const struct attempt_view *attempt = &step.view->attempt;
    line_add(lines_add(step.lines), INK_FAINT, "  rung  matches  may miss   survivors");
    for (size_t i = 0; i < attempt->rung_count; i++) {
        const struct rung_view *rung = &attempt->rungs[i];
        struct line *line = lines_add(step.lines);
        line_add(line, INK_ACCENT, i + 1 == step.number ? "▸" : " ");
        line_printf(line, i + 1 == step.number ? INK_STRONG : INK_TEXT, "%5zu%9u%10u%12s", i + 1,
                    rung->rung.matches, rung->rung.misses, rung->reached ? COUNT(rung->survivors) : "");
        line_add(line, rung->chosen ? INK_GOOD : INK_FAINT,
                 rung->chosen    ? "  ✓ chosen"
                 : rung->reached ? "  reached"
                                 : "");
    }
}

static void write_calibration(struct step step)
{
    const struct attempt_view *attempt = &step.view->attempt;
    const struct settings *settings = step.view->settings;
    if (step.number == 0) {
        add_passage(step.lines, "lesson-calibrate",
                    FIELDS("calls", COUNT(step.view->calls_in[ASKED_CALIBRATION])), step.width);
        if (attempt->draws)
            add_passage(step.lines, "lesson-drawn",
                        FIELDS("draws", COUNT(attempt->draws), "matches", COUNT(attempt->drawn_matches)),
                        step.width);
        return;
    }
    struct rung rung = attempt->rungs[step.number - 1].rung;
    add_passage(step.lines, settings->method == METHOD_PAPER ? "lesson-paper" : "lesson-rung",
                FIELDS("number", COUNT(step.number), "k", COUNT(rung.matches), "m", COUNT(rung.misses),
                       "recall", figure_promise(settings->recall).text, "risk",
                       figure_percent(binomial_at_most(rung.misses, rung.matches, 1 - settings->recall)).text,
                       "delta", figure_percent(settings->delta).text),
                step.width);
    add_rungs(step);
}

static void write_join(struct step step)
{
    const struct view *view = step.view;
    add_passage(step.lines, "lesson-join",
                FIELDS("passes", figure_percent(view->passes).text, "calls",
                       COUNT(view->calls_in[ASKED_JOIN]), "top-up", COUNT(view->calls_in[ASKED_TOP_UP])),
                step.width);
    if (view->settings->precision < 1)
        add_passage(step.lines, "lesson-precision",
                    FIELDS("precision", figure_promise(view->settings->precision).text, "inferred",
                           COUNT(view->inferred)),
                    step.width);
}

static void add_share(struct step step, const char *label, double share, const char *figure)
{
    struct line *line = lines_add(step.lines);
    line_add_left(line, INK_TEXT, label, 18);
    add_meter(line, share, CLAMP(step.width - 28, 1, 40));
    line_printf(line, INK_STRONG, " %s", figure);
}

static void write_result(struct step step)
{
    const struct view *view = step.view;
    add_passage(step.lines, view->stage == STAGE_DONE ? "lesson-result" : "lesson-unfinished",
                FIELDS("matches", COUNT(view->matches), "calls", COUNT(view->judge_calls), "pairs",
                       COUNT(view->pairs)),
                step.width);
    add_share(step, "Pairs judged", (double)view->judge_calls / fmax((double)view->pairs, 1),
              terms_share(view, (double)view->judge_calls).text);
    add_share(step, view->guarantee.state == GUARANTEE_CERTIFIED ? "Promised recall" : "Recall target",
              view->settings->recall, figure_promise(view->settings->recall).text);
    if (!isnan(view->true_recall)) {
        add_share(step, "True recall", view->true_recall, figure_recall(view->true_recall).text);
        add_passage(step.lines, "lesson-truth", NULL, step.width);
    }
}

/* In the order of the stages, after an opening chapter. */
static const struct {
    const char *title;
    void (*write)(struct step step);
    size_t (*count)(const struct view *view); /* NULL for one step */
} chapters[] = {
    {"The problem", write_problem, NULL},
    {"1 Sample", write_sample, NULL},
    {"2 Features", write_features, NULL},
    {"3 Scaffold", write_search, count_search_steps},
    {"4 Calibrate", write_calibration, count_rung_steps},
    {"5 Join", write_join, NULL},
    {"The result", write_result, NULL},
};

static size_t steps_before(const struct view *view, size_t chapter)
{
    size_t steps = 0;
    for (size_t i = 0; i < chapter; i++)
        steps += chapters[i].count ? chapters[i].count(view) : 1;
    return steps;
}

size_t lesson_for_stage(const struct view *view)
{
    return view->sweep.active || view->stage <= STAGE_FEATURES ? 0
                                                               : steps_before(view, (size_t)view->stage + 1);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    add_title(&window->content, "Explain");
    if (view->sweep.active) {
        compose_tour(bench, window);
        return;
    }
    size_t total = steps_before(view, COUNT_OF(chapters)), chapter = 0;
    bench->lesson = LESSER(bench->lesson, total - 1);
    while (steps_before(view, chapter + 1) <= bench->lesson)
        chapter++;
    line_printf(&window->content.title, INK_STRONG, " · %s", chapters[chapter].title);
    line_printf(&window->content.corner, INK_FAINT, "step %zu of %zu", bench->lesson + 1, total);
    chapters[chapter].write((struct step){view, &window->content.body, window_width(window),
                                          bench->lesson - steps_before(view, chapter)});
    if (chapter >= COUNT_OF(chapters) - 2)
        add_guarantee(&window->content.body, view, window_width(window));
}

const struct pane lesson_pane = {compose, take_tour_suggestion};
