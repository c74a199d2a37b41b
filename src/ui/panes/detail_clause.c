/* One clause: matches and all pairs by their distance, with the threshold between them. */
#include "parts.h"

#include <string.h>

enum {
    MATCHES_WIDTH = 7,
    WIDEST_BAR = 24,
    ROOMY_WIDTH = 50,
};

struct spread_scale {
    int label, bar, pairs; /* widths */
    double most_matches, most_pairs;
};

/* In an OR, the closest pairs may all pass by a later feature, so the first has no distance to show. */
static const char *bin_label(const struct spread *spread, size_t bin)
{
    return text_equal(spread->bins[bin].up_to.text, "never") ? "closest" : spread->bins[bin].up_to.text;
}

static struct spread_scale scale_of(const struct spread *spread, int width)
{
    struct spread_scale scale = {.label = (int)strlen("apart by"), .most_matches = 1, .most_pairs = 1};
    for (size_t i = 0; i < spread->count; i++) {
        scale.label = GREATER(scale.label, (int)strlen(bin_label(spread, i)) + 1);
        scale.most_matches = fmax(scale.most_matches, spread->bins[i].matches);
        scale.most_pairs = fmax(scale.most_pairs, spread->bins[i].pairs);
    }
    scale.pairs = (int)GREATER(strlen(figure_count(scale.most_pairs).text) + 1, strlen("all pairs"));
    int room = width - scale.label - 2 - MATCHES_WIDTH - scale.pairs;
    scale.bar = CLAMP(width >= ROOMY_WIDTH ? room / 2 : room, 1, WIDEST_BAR);
    return scale;
}

static void add_threshold(struct line *line, const struct clause_view *clause, int width)
{
    line_printf(line, INK_ACCENT, "╌╌ %s %s ", clause->pinned ? "pinned" : "threshold",
                wording_threshold(&clause->predicates[0]).text);
    line_add(line, INK_FAINT, width >= ROOMY_WIDTH ? "· the rest does not pass " : "");
    line_repeat(line, INK_ACCENT, "╌", width - line->width);
}

static void add_spread(struct lines *lines, const struct spread *spread, const struct clause_view *clause,
                       int width)
{
    struct spread_scale scale = scale_of(spread, width);
    int second = scale.label + 2 + scale.bar + MATCHES_WIDTH;
    struct line *line = lines_add(lines);
    line_add_right(line, INK_FAINT, "apart by", scale.label);
    line_add(line, INK_FAINT, width >= ROOMY_WIDTH ? "  sampled matches" : "  matches");
    line_pad(line, second);
    line_add(line, INK_FAINT, width >= ROOMY_WIDTH ? "all pairs (log scale)" : "all pairs");
    for (size_t i = 0; i <= spread->count; i++) {
        if (i == spread->passing)
            add_threshold(lines_add(lines), clause, width);
        if (i == spread->count)
            break;
        line = lines_add_item(lines, i);
        line_add_right(line, i < spread->passing ? INK_TEXT : INK_FAINT, bin_label(spread, i), scale.label);
        line_add(line, INK_TEXT, "  ");
        add_bar(line, i < spread->passing ? INK_CHART : INK_BAD, spread->bins[i].matches / scale.most_matches,
                scale.bar);
        if (spread->bins[i].matches)
            line_printf(line, INK_TEXT, " %s", figure_count(spread->bins[i].matches).text);
        else
            line_add(line, INK_BORDER, "·");
        line_pad(line, second);
        if (width >= ROOMY_WIDTH)
            add_bar(line, INK_CHART_SECOND, log1p(spread->bins[i].pairs) / log1p(scale.most_pairs),
                    scale.bar);
        line_printf(line, INK_TEXT, "%s%s", line->width > second ? " " : "",
                    figure_count(spread->bins[i].pairs).text);
    }
}

static const char *threshold_passage(const struct view *view, const struct clause_view *clause)
{
    if (!view->sweep.active)
        return view->locked ? "threshold-locked" : clause->pinned ? "threshold-pinned" : "threshold-draft";
    if (!clause->pinned)
        return "threshold-searched";
    return view->sweep.past_pins ? "threshold-passed" : "threshold-limits-search";
}

void compose_clause(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    const struct clause_view *clause = clause_with(view, bench->windows[PANE_SCAFFOLD].item);
    if (!clause)
        return;
    struct lines *lines = &window->content.body;
    int width = window_width(window);
    size_t index = (size_t)(clause - view->clauses);
    line_printf(&window->content.title, INK_TITLE, "Clause %zu", index + 1);
    line_printf(&window->content.title, INK_FAINT, " · %s %s", width >= ROOMY_WIDTH ? "in units of" : "by",
                view->features[clause->predicates[0].feature].name);
    struct line line = {0};
    line_printf(&line, INK_TEXT, "This test lets through %s of all pairs, and %s of the %s sampled matches.",
                figure_percent(clause->passes).text, figure_count(clause->keeps).text,
                figure_count(view->scaffold_matches).text);
    lines_wrap(lines, &line, width, 0);
    if (width >= ROOMY_WIDTH)
        lines_add(lines);
    struct spread spread = {0};
    work_spread(bench->work, index, &spread);
    if (spread.count)
        add_spread(lines, &spread, clause, width);
    lines_add(lines);
    add_passage(lines, threshold_passage(view, clause), NULL, width);
    if (clause->count > 1)
        add_passage(lines, "threshold-shared", NULL, width);
    add_sweep_progress(lines, view, width);
    add_guarantee(lines, view, width);
}

void open_clause_bar(struct workbench *bench, size_t item)
{
    const struct clause_view *clause = clause_with(bench->view, bench->windows[PANE_SCAFFOLD].item);
    if (!clause)
        return;
    size_t index = (size_t)(clause - bench->view->clauses);
    struct spread spread = {0};
    struct pair_list pairs = {0};
    work_spread(bench->work, index, &spread);
    if (item >= spread.count)
        return;
    work_list_spread(bench->work, index, item, &pairs);
    listing_pick(bench, xformat("matches up to %s in clause %zu", bin_label(&spread, item), index + 1),
                 pairs);
}
