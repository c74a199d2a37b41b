/* One feature: what it is, what it costs to cover the sampled matches, and what it extracts. */
#include "parts.h"

enum {
    EXAMPLES = 3,
    LONGEST_VALUE = 400,
    ROOMY_WIDTH = 50,
};

static void add_definition(struct content *content, const struct feature_view *feature, int width)
{
    static const char *const states[] = {
        [FEATURE_PENDING] = "to decide", [FEATURE_ACCEPTED] = "accepted", [FEATURE_VETOED] = "vetoed"};
    static const char *const origins[] = {
        [ORIGIN_BUILTIN] = "built-in", [ORIGIN_MODEL] = "proposed by the model", [ORIGIN_USER] = "your own"};
    add_title(content, feature->name);
    line_printf(&content->title, INK_FAINT, " · %s", states[feature->state]);
    if (width >= ROOMY_WIDTH)
        line_printf(&content->title, INK_FAINT, " · %s%s", origins[feature->origin],
                    feature->in_scaffold ? " · in the scaffold" : "");
    lines_add_text(&content->body, INK_ACCENT, feature->definition, width);
    lines_add_text(&content->body, INK_TEXT, feature->description ? feature->description : "", width);
    struct line line = {0};
    if (feature->state == FEATURE_VETOED && feature->veto_reason && *feature->veto_reason) {
        line_printf(&line, INK_WARNING, "Vetoed: %s", feature->veto_reason);
        lines_wrap(&content->body, &line, width, 2);
    }
    lines_add_text(&content->body, INK_BAD, feature->problem ? feature->problem : "", width);
}

static void add_worst(struct lines *lines, const struct cover *cover, const struct cover *before, int width)
{
    struct line line = {0};
    line_add(&line, INK_FAINT, "median ");
    line_add(&line, INK_TEXT, figure_count(cover->median).text);
    line_add(&line, INK_FAINT, ", worst ");
    add_change(&line, before ? figure_count(before->worst).text : NULL, figure_count(cover->worst).text,
               before ? ORDER(before->worst, cover->worst) : 0);
    lines_wrap(lines, &line, width, 2);
}

static void add_covers(struct lines *lines, const struct workbench *bench, const struct feature_view *feature,
                       int width)
{
    const struct view *view = bench->view;
    const struct snapshot *before = &bench->before;
    const struct cover *was = text_equal(before->feature, feature->name) ? &before->alone : NULL;
    add_section(lines, "How well it singles out matches", width);
    add_passage(lines, width >= ROOMY_WIDTH ? "cover" : "cover-brief",
                (const char *const[]){"count", figure_count(view->sample_matches).text, NULL}, width);
    add_histogram(lines, INK_CHART, &feature->alone, was, 0, width);
    add_worst(lines, &feature->alone, was, width);
    bool accepted = feature->state == FEATURE_ACCEPTED, others = false;
    for (size_t i = 0; i < view->feature_count; i++)
        others |= view->features[i].state == FEATURE_ACCEPTED && &view->features[i] != feature;
    if (!others)
        return;
    was = !accepted ? &view->accepted : before->any_accepted ? &before->accepted : NULL;
    add_section(lines, accepted ? "With all accepted features" : "If it joins the accepted ones", width);
    add_histogram(lines, INK_CHART_SECOND, &feature->with_accepted, was, COVER_BINS, width);
    add_worst(lines, &feature->with_accepted, was, width);
}

static void add_values(struct line *line, const struct view *view, const struct feature *feature,
                       enum side side, uint32_t row)
{
    struct extraction extraction = feature_extraction(feature, side, row);
    line_printf(line, INK_STRONG, "%s ", table_id(view->tables.side[side], row));
    for (size_t i = 0; i < extraction.values.count && line->width < LONGEST_VALUE; i++) {
        const char *value = extraction.values.items[i];
        line_add(line, INK_FAINT, i ? " · " : "");
        line_add_bytes(line, INK_TEXT, value, text_prefix_length(value, LONGEST_VALUE));
    }
    if (!extraction.values.count)
        line_add(line, INK_WARNING,
                 extraction.state == EXTRACTION_FAILED    ? "failed"
                 : extraction.state == EXTRACTION_SKIPPED ? "not extracted yet"
                                                          : "missing");
    extraction_dispose(&extraction);
}

/* The hardest match, a middling one and the easiest. */
static void add_examples(struct lines *lines, struct workbench *bench, size_t index, int width)
{
    static const char *const labels[EXAMPLES] = {"hardest match", "middling", "easiest"};
    const struct feature *feature = bench->view->features[index].feature;
    struct pair_list matches = {0}, bar = {0};
    for (unsigned bin = COVER_BINS; bin-- > 0;) {
        work_list_bar(bench->work, index, false, bin, &bar);
        pair_list_append(&matches, &bar);
    }
    add_section(lines, "Values", width);
    struct feature_health health = feature_health(feature);
    if (health.missing || health.failed)
        line_printf(lines_add(lines), INK_WARNING, "missing in %s of records%s%s",
                    figure_percent((double)health.missing / GREATER(health.records, 1)).text,
                    health.failed ? ", failed in " : "",
                    health.failed ? figure_count(health.failed).text : "");
    for (size_t i = 0; i < EXAMPLES && i < matches.count; i++) {
        pair_id pair = matches.items[(matches.count - 1) * i / (EXAMPLES - 1)];
        line_add(lines_add(lines), INK_FAINT, labels[i]);
        for (enum side side = LEFT; side <= RIGHT; side++) {
            line_pad(lines_add(lines), 2);
            add_values(&lines->items[lines->count - 1], bench->view, feature, side, pair_row(pair, side));
        }
    }
    pair_list_dispose(&matches);
    pair_list_dispose(&bar);
}

void compose_feature(struct workbench *bench, struct window *window)
{
    size_t index = bench->windows[PANE_FEATURES].item;
    if (index >= bench->view->feature_count)
        return;
    const struct feature_view *feature = &bench->view->features[index];
    add_definition(&window->content, feature, window_width(window));
    if (feature->feature) {
        add_covers(&window->content.body, bench, feature, window_width(window));
        add_examples(&window->content.body, bench, index, window_width(window));
    }
}

void open_feature_bar(struct workbench *bench, size_t item)
{
    size_t index = bench->windows[PANE_FEATURES].item;
    unsigned bin = (unsigned)(item % COVER_BINS);
    struct pair_list pairs = {0};
    work_list_bar(bench->work, index, item >= COVER_BINS, bin, &pairs);
    listing_pick(bench,
                 xformat("cover %s under %s%s", cover_label(bin).text, bench->view->features[index].name,
                         item >= COVER_BINS ? " and the accepted" : ""),
                 pairs);
}
