/* The steps of the tour that look at one pair: a usual match, and at the end a hit. */
#include "tour.h"

enum {
    NAME_WIDTH = 24,
    VALUE_WIDTH = 12,
    WIDEST_BAR = 24,
    LEAST_RECORD_ROWS = 6,
};

/* A sampled match of middling cost to cover. Once chosen it stays, so that all steps show the same pair. */
static bool choose_example(struct tour_page page)
{
    struct tour *tour = &page.bench->tour;
    if (!tour->has_example && !page.view->busy && page.view->sample_matches && page.view->clause_count) {
        struct pair_list sample = {0};
        work_list(page.bench->work, PAIRS_SAMPLE, &sample);
        tour->example = sample.items[page.view->sample_matches / 2];
        tour->has_example = true;
        pair_list_dispose(&sample);
    }
    if (!tour->has_example)
        add_passage(page.lines, "tour-no-example", NULL, page.width);
    return tour->has_example;
}

static const char *id_of(struct tour_page page, pair_id pair, enum side side)
{
    return table_id(page.view->tables.side[side], pair_row(pair, side));
}

/* The records take the rows that are left. */
static void add_records_below(struct tour_page page, pair_id pair, const struct highlights *highlights)
{
    add_records(page.lines, page.bench, pair, highlights, page.width,
                GREATER(page.height - (int)page.lines->count, LEAST_RECORD_ROWS));
}

void tour_show_pair(struct tour_page page)
{
    if (!choose_example(page))
        return;
    struct explanation explanation = {0};
    work_explain(page.bench->work, page.bench->tour.example, &explanation);
    add_passage(page.lines, "tour-pair", FIELDS("matches", COUNT(page.view->sample_matches)), page.width);
    add_records_below(page, page.bench->tour.example, &explanation.highlights);
    explanation_dispose(&explanation);
}

static bool is_in_use(const struct feature_view *feature)
{
    return feature->feature && feature->state != FEATURE_VETOED;
}

static struct line *add_row(struct tour_page page, enum ink ink, const char *name, const char *value)
{
    struct line *line = lines_add(page.lines);
    add_name(line, ink, name, NAME_WIDTH - 1);
    line_pad(line, NAME_WIDTH);
    line_add_right(line, ink, value, VALUE_WIDTH);
    line_add(line, INK_TEXT, "  ");
    return line;
}

void tour_show_features(struct tour_page page)
{
    if (!choose_example(page))
        return;
    add_passage(page.lines, "tour-features", NULL, page.width);
    line_add(add_row(page, INK_FAINT, "feature", "apart by"), INK_FAINT, "definition");
    for (size_t i = 0; i < page.view->feature_count; i++) {
        const struct feature_view *feature = &page.view->features[i];
        if (!is_in_use(feature))
            continue;
        float value = feature_value(feature->feature, page.bench->tour.example);
        line_add(add_row(page, INK_TEXT, feature->name, feature_describe(feature->feature, value).text),
                 INK_FAINT, feature->definition);
    }
}

void tour_show_cover(struct tour_page page)
{
    if (!choose_example(page))
        return;
    add_passage(page.lines, "tour-cover", NULL, page.width);
    line_add(add_row(page, INK_FAINT, "feature", "look-alikes"), INK_FAINT, "(log scale)");
    for (size_t i = 0; i < page.view->feature_count; i++) {
        const struct feature_view *feature = &page.view->features[i];
        double cover = work_cover(page.bench->work, i, page.bench->tour.example);
        if (is_in_use(feature) && !isnan(cover))
            add_bar(add_row(page, feature->in_scaffold ? INK_STRONG : INK_TEXT, feature->name, COUNT(cover)),
                    INK_CHART, log1p(cover) / log1p((double)page.view->pairs),
                    CLAMP(page.width - NAME_WIDTH - VALUE_WIDTH - 2, 1, WIDEST_BAR));
    }
}

void tour_show_clauses(struct tour_page page)
{
    if (!choose_example(page))
        return;
    pair_id example = page.bench->tour.example;
    struct pair_view pair = work_pair(page.bench->work, example);
    struct explanation explanation = {0};
    work_explain(page.bench->work, example, &explanation);
    add_passage(page.lines, "tour-clauses", NULL, page.width);
    add_clause_outcomes(page.lines, page.view, &explanation, page.width);
    add_passage(page.lines, explanation.passes ? "tour-passes" : "tour-fails",
                FIELDS("passes", figure_percent(page.view->passes).text), page.width);
    add_verdict(page.lines, page.view, &pair, &explanation, page.width);
    explanation_dispose(&explanation);
}

/* The first hit that the scaffold excludes, or else the last. The caller disposes of the explanation. */
static pair_id choose_hit(struct work *work, struct explanation *explanation)
{
    struct pair_list hits = {0};
    work_list(work, PAIRS_HITS, &hits);
    pair_id hit = 0;
    *explanation = (struct explanation){.passes = true};
    for (size_t i = 0; i < hits.count && explanation->passes; i++) {
        explanation_dispose(explanation);
        hit = hits.items[i];
        work_explain(work, hit, explanation);
    }
    pair_list_dispose(&hits);
    return hit;
}

void tour_show_hit(struct tour_page page)
{
    if (!page.view->sweep.hits) {
        add_passage(page.lines, "tour-no-hit", NULL, page.width);
        return;
    }
    struct explanation explanation;
    pair_id hit = choose_hit(page.bench->work, &explanation);
    struct line names = {0};
    line_printf(&names, INK_STRONG, "%s and %s", id_of(page, hit, LEFT), id_of(page, hit, RIGHT));
    line_add(&names, INK_TEXT,
             explanation.passes ? " match, but the search had not reached them."
                                : " match, but the scaffold shut them out:");
    add_passage(page.lines, "tour-hit",
                FIELDS("hits", figure_counted((double)page.view->sweep.hits, "hit", "hits").text),
                page.width);
    lines_wrap(page.lines, &names, page.width, 0);
    add_clause_outcomes(page.lines, page.view, &explanation, page.width);
    lines_add(page.lines);
    add_records_below(page, hit, &explanation.highlights);
    explanation_dispose(&explanation);
}
