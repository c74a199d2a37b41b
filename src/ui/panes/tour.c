/* The tour's order of steps, and those in which the learner acts. */
#include "tour.h"

static const char *leading_feature(const struct view *view)
{
    return view->features[view->clauses[0].predicates[0].feature].name;
}

static bool can_change_scaffold(const struct view *view)
{
    return view->clause_count && view->scaffold_matches && !view->needs_refresh && view->stage != STAGE_DONE;
}

static char *suggest_veto(struct workbench *bench)
{
    return can_change_scaffold(bench->view) ? xformat("veto %s", leading_feature(bench->view)) : NULL;
}

/* The tightest threshold that looks safe on the sample, losing at most half of what the target allows. As the
 * sample leans toward easy matches, it hides more than that, and rounds meet hits. A pin that the sample
 * itself showed to be too tight would be passed before any round. */
static char *suggest_pin(struct workbench *bench)
{
    if (!can_change_scaffold(bench->view))
        return NULL;
    struct spread spread = {0};
    work_spread(bench->work, 0, &spread);
    double kept = 0, needed = (1 + bench->view->settings->recall) / 2 * bench->view->scaffold_matches;
    for (size_t i = 0; i < spread.count; i++) {
        kept += spread.bins[i].matches;
        if (kept >= needed && !text_equal(spread.bins[i].up_to.text, "never"))
            return xformat("threshold %s %s", leading_feature(bench->view), spread.bins[i].up_to.text);
    }
    return NULL;
}

static char *suggest_run(struct workbench *bench)
{
    return bench->view->stage == STAGE_DONE ? NULL : xstrdup("run");
}

void add_problem(struct lines *lines, const struct view *view, int width)
{
    add_passage(lines, "lesson-problem",
                FIELDS("pairs", COUNT(view->pairs), "recall", figure_promise(view->settings->recall).text,
                       "delta", figure_percent(view->settings->delta).text),
                width);
}

static void show_problem(struct tour_page page)
{
    add_problem(page.lines, page.view, page.width);
    if (page.bench->options->synthetic && page.view->settings->judge == JUDGE_KEY)
        add_passage(page.lines, "tour-demo", NULL, page.width);
}

static void show_veto(struct tour_page page)
{
    add_passage(page.lines, "tour-veto", NULL, page.width);
    add_scaffold_in_brief(page.lines, page.bench, page.width);
}

static void show_pin(struct tour_page page)
{
    add_passage(page.lines, page.bench->options->synthetic ? "tour-pin-demo" : "tour-pin", NULL, page.width);
    add_scaffold_in_brief(page.lines, page.bench, page.width);
}

static void show_run(struct tour_page page)
{
    add_passage(page.lines, "tour-run", NULL, page.width);
    if (page.view->sweep.point_count)
        add_plot(page.lines, page.view, page.width);
}

static const struct tour_step {
    const char *title;
    void (*show)(struct tour_page page);
    char *(*suggest)(struct workbench *bench); /* a command to try, or NULL; the caller frees it */
    bool only_in_demo;                         /* the suggestion would make a real join worse */
} steps[] = {
    {.title = "The problem", .show = show_problem},
    {.title = "One pair", .show = tour_show_pair},
    {.title = "Its features", .show = tour_show_features},
    {.title = "Its cost to cover", .show = tour_show_cover},
    {.title = "Its clauses and verdict", .show = tour_show_clauses},
    {.title = "Veto a feature", .show = show_veto, .suggest = suggest_veto, .only_in_demo = true},
    {.title = "Move a threshold", .show = show_pin, .suggest = suggest_pin, .only_in_demo = true},
    {.title = "Search, then sweep", .show = show_run, .suggest = suggest_run},
    {.title = "From all pairs to the matches", .show = tour_show_funnel},
    {.title = "What it costs", .show = tour_show_dollars},
    {.title = "A hit", .show = tour_show_hit},
    {.title = "Why few hits are a proof", .show = tour_show_proof},
};

/* The command that Enter would run, or NULL. The caller frees it. */
static char *suggestion(struct workbench *bench)
{
    const struct tour_step *step = &steps[LESSER(bench->lesson, COUNT_OF(steps) - 1)];
    bool declined = step->only_in_demo && (!bench->options->synthetic || bench->tour.has_acted);
    return !step->suggest || declined || bench->runner.running ? NULL : step->suggest(bench);
}

void compose_tour(struct workbench *bench, struct window *window)
{
    struct content *content = &window->content;
    bench->lesson = LESSER(bench->lesson, COUNT_OF(steps) - 1);
    line_printf(&content->title, INK_STRONG, " · %s", steps[bench->lesson].title);
    line_printf(&content->corner, INK_FAINT, "step %zu of %zu", bench->lesson + 1, COUNT_OF(steps));
    steps[bench->lesson].show((struct tour_page){bench, bench->view, &content->body, window_width(window),
                                                 window->area.height - 2});
    char *command = suggestion(bench);
    if (command) {
        lines_add(&content->body);
        struct line *line = lines_add_item(&content->body, 0);
        line_add_marked(line, INK_TEXT, "`Enter` runs ");
        line_printf(line, INK_ACCENT, ":%s", command);
    }
    free(command);
}

void take_tour_suggestion(struct workbench *bench, size_t item)
{
    (void)item;
    char *command = suggestion(bench);
    if (command)
        pending_add_line(&bench->calls, command);
    bench->tour.has_acted = true;
    free(command);
}

const char *advice_in_tour(const struct workbench *bench)
{
    if (window_has_selection(&bench->windows[PANE_LESSON]))
        return "`Enter` tries it; or `→` goes on without";
    if (bench->lesson + 1 >= COUNT_OF(steps))
        return "`Esc` ends the tour and shows the panes; `←` goes back";
    return bench->tour.has_acted && steps[bench->lesson].only_in_demo
               ? "`→` goes on; `u` would take your change back"
               : "`→` goes on, `←` goes back, `Esc` leaves the tour";
}
