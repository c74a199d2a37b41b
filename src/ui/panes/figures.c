/* Each figure on the screen, with its present value and what it means. The pane in use comes first. */
#include "fdj/report/terms.h"
#include "parts.h"

static void explain_pairs(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    add_section(lines, "Pairs", width);
    add_passage(lines, "figures-pairs",
                FIELDS("pairs", COUNT(view->pairs), "listed", COUNT(bench->listing.pairs.count), "matches",
                       COUNT(view->matches)),
                width);
}

static void explain_features(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    size_t index = bench->windows[PANE_FEATURES].item;
    if (index >= view->feature_count)
        return;
    const struct feature_view *feature = &view->features[index];
    add_section(lines, "Features", width);
    add_passage(lines, "figures-features", FIELDS("sampled", COUNT(view->sample_matches)), width);
    if (feature->feature)
        add_passage(lines, "figures-feature",
                    FIELDS("name", feature->name, "median", COUNT(feature->alone.median), "worst",
                           COUNT(feature->alone.worst)),
                    width);
}

static void explain_scaffold(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    bool done = view->stage == STAGE_DONE;
    double calls = calls_in_the_end(view);
    if (!done && !view->forecast.known)
        return;
    add_section(lines, "Scaffold (the filter)", width);
    if (view->clause_count && view->scaffold_matches)
        add_passage(lines, "figures-scaffold",
                    FIELDS("passes", figure_percent(view->passes).text, "keeps", COUNT(view->keeps),
                           "sampled", COUNT(view->scaffold_matches)),
                    width);
    if (view->sweep.active)
        add_passage(lines, done ? "figures-cost-sweep" : "figures-forecast-sweep",
                    FIELDS("calls", COUNT(calls), "singles", COUNT(view->judge_calls)), width);
    else
        add_passage(lines, done ? "figures-cost" : "figures-forecast",
                    FIELDS("calls", COUNT(calls), "share", terms_share(view, calls).text), width);
    if (!isnan(view->true_recall))
        add_passage(lines, "figures-truth", FIELDS("recall", figure_recall(view->true_recall).text), width);
}

static const char *header_passage(const struct view *view)
{
    if (!view->sweep.active)
        return "figures-header";
    return view->guarantee.state == GUARANTEE_VOID ? "figures-header-void" : "figures-header-sweep";
}

static void explain_header(struct lines *lines, const struct view *view, int width)
{
    add_section(lines, "The top rows", width);
    add_passage(lines, header_passage(view),
                FIELDS("calls", COUNT(calls_so_far(view)), "bound", figure_bound(view).text, "promise",
                       view->guarantee.promise),
                width);
    if (view->spent.usd > 0)
        add_passage(lines, "figures-money", FIELDS("spent", figure_dollars(view->spent.usd).text), width);
    add_sweep_progress(lines, view, width);
    if (view->sweep.point_count)
        add_passage(lines, "figures-checks", NULL, width);
    add_guarantee(lines, view, width);
}

static void compose(struct workbench *bench, struct window *window)
{
    static void (*const explainers[PANE_DETAIL])(struct lines *, const struct workbench *, int) = {
        [PANE_PAIRS] = explain_pairs, [PANE_FEATURES] = explain_features, [PANE_SCAFFOLD] = explain_scaffold};
    struct lines *lines = &window->content.body;
    int width = window_width(window);
    add_title(&window->content, "What the figures mean");
    explainers[bench->subject](lines, bench, width);
    explain_header(lines, bench->view, width);
    for (enum pane_id id = 0; id < PANE_DETAIL; id++)
        if (id != bench->subject)
            explainers[id](lines, bench, width);
}

const struct pane figures_pane = {compose, NULL};
