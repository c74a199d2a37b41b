/* Why a pair was matched, or was not. */
#include "parts.h"

enum {
    ROOMY_WIDTH = 50,
    LONGEST_REPLY = 2000,
    LEAST_RECORD_ROWS = 8,
};

void add_clause_outcomes(struct lines *lines, const struct view *view, const struct explanation *explanation,
                         int width)
{
    int column = LESSER(width - 11, 40);
    for (size_t c = 0; c < view->clause_count; c++) {
        const struct clause_outcome *outcome = &explanation->clauses[c];
        for (size_t p = 0; p < view->clauses[c].count; p++) {
            struct line *line = lines_add(lines);
            bool passes = outcome->predicate_passes[p], known = !isnan(outcome->values[p]);
            enum ink ink = passes ? INK_GOOD : outcome->passes ? INK_FAINT : INK_BAD;
            add_predicate(line, view, c, p, column - 1);
            line_pad(line, column);
            line_add(line, ink, !known ? "" : passes ? "✓ " : "✗ ");
            if (known && width >= ROOMY_WIDTH + 10)
                line_add(line, ink, passes ? "passes: " : "fails:  ");
            line_add(line, INK_TEXT,
                     wording_distance(view, &view->clauses[c].predicates[p], outcome->values[p]).text);
        }
    }
}

static void add_words(struct lines *lines, const char *label, const char *words, int width)
{
    if (!words || !*words)
        return;
    struct line line = {0};
    line_add(&line, INK_FAINT, label);
    line_add(&line, INK_TEXT, words);
    line_clip(&line, LONGEST_REPLY);
    lines_wrap(lines, &line, width, 2);
}

void add_verdict(struct lines *lines, const struct view *view, const struct pair_view *pair,
                 const struct explanation *explanation, int width)
{
    struct buffer sentence = {0};
    wording_pair(&sentence, view, pair, explanation);
    struct line verdict = {0};
    add_verdict_mark(&verdict, pair);
    line_printf(&verdict, INK_STRONG, " %s", buffer_text(&sentence));
    lines_wrap(lines, &verdict, width, 2);
    buffer_dispose(&sentence);
}

static void write_page(struct workbench *bench, struct pair_page *page)
{
    struct lines *lines = &page->lines;
    struct pair_view pair = work_pair(bench->work, page->pair);
    struct explanation explanation = {0};
    work_explain(bench->work, page->pair, &explanation);
    add_verdict(lines, bench->view, &pair, &explanation, page->width);
    add_words(lines, "Your note: ", pair.note, page->width);
    add_words(lines, "Its reply: ", explanation.reply, page->width);
    add_words(lines, "Its reason: ", explanation.reason, page->width);
    if (pair.withheld || page->width >= ROOMY_WIDTH)
        add_words(lines, "Second opinion: ", explanation.second_reply, page->width);
    if (!page->reviewing && bench->view->clause_count && page->width >= ROOMY_WIDTH)
        add_section(lines, "The filter, and how far apart these two are", page->width);
    if (!page->reviewing)
        add_clause_outcomes(lines, bench->view, &explanation, page->width);
    if (page->width >= ROOMY_WIDTH)
        lines_add(lines);
    int rows = page->height ? GREATER(page->height - (int)lines->count, LEAST_RECORD_ROWS) : 0;
    add_records(lines, bench, page->pair, &explanation.highlights, page->width, rows);
    explanation_dispose(&explanation);
}

bool add_pair_page(struct lines *lines, struct workbench *bench, int width, int height)
{
    struct pair_page *page = &bench->pair_page;
    struct pair_page wanted = {
        .epoch = bench->epoch, .width = width, .height = height, .reviewing = bench->review.open};
    if (!listing_selected(bench, &wanted.pair))
        return false;
    bool stale = page->pair != wanted.pair || page->epoch != wanted.epoch || page->width != width ||
                 page->height != height || page->reviewing != wanted.reviewing;
    if (stale) {
        lines_dispose(&page->lines);
        *page = wanted;
        write_page(bench, page);
    }
    lines_add_copy(lines, &page->lines);
    return true;
}

void compose_pair(struct workbench *bench, struct window *window)
{
    int height = bench->focus == PANE_DETAIL ? 0 : window->area.height - 2;
    if (!add_pair_page(&window->content.body, bench, window_width(window), height))
        return;
    struct tables tables = bench->view->tables;
    pair_id pair = bench->pair_page.pair;
    line_printf(&window->content.title, INK_TITLE, "%s and %s",
                table_id(tables.side[LEFT], pair_row(pair, LEFT)),
                table_id(tables.side[RIGHT], pair_row(pair, RIGHT)));
}
