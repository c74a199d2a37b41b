/* The pair under review, below the condition and the progress. */
#include "parts.h"

#include <string.h>

enum {
    MOST_CONDITION_ROWS = 2,
    ROWS_BEFORE_HIGHLIGHT = 3,
    PROGRESS_TEXT_WIDTH = 50,
    WIDEST_METER = 40,
};

static void add_progress(struct line *line, const struct review *review, int width)
{
    add_meter(line, (double)review->reviewed / (double)review->pairs.count,
              CLAMP(width - PROGRESS_TEXT_WIDTH, 4, WIDEST_METER));
    line_printf(line, INK_STRONG, " %s of %s reviewed", figure_count((double)review->reviewed).text,
                figure_count((double)review->pairs.count).text);
    if (review->overruled)
        line_printf(line, INK_WARNING, " · %s %s", figure_count((double)review->overruled).text,
                    review->by_row ? "paired" : "overruled");
}

static void add_condition(struct lines *lines, const char *condition, int width)
{
    struct line line = {0};
    line_add(&line, INK_FAINT, "Is this true? ");
    line_add(&line, INK_STRONG, condition ? condition : "");
    line_clip(&line, MOST_CONDITION_ROWS * width * 7 / 8);
    lines_wrap(lines, &line, width, 0);
}

static void add_candidates(struct lines *lines, struct workbench *bench, int width)
{
    const struct review *review = &bench->review;
    size_t first = 0;
    for (size_t end = review_row_span(review, review->at, &first), i = first; i < end; i++) {
        struct pair_view pair = work_pair(bench->work, review->pairs.items[i]);
        struct line *line = lines_add(lines);
        line_printf(line, i == review->at ? INK_ACCENT : INK_FAINT, "%s candidate %zu ",
                    i == review->at ? "▸" : " ", i - first + 1);
        add_verdict_mark(line, &pair);
        line_add(line, INK_TEXT, " ");
        add_record_briefly(line, bench->view->tables.side[RIGHT], pair_row(review->pairs.items[i], RIGHT),
                           true, GREATER(width - line->width, 1));
    }
}

static void add_ending(struct lines *lines, const struct review *review, int width)
{
    size_t skipped = review->pairs.count - review->reviewed;
    lines_add(lines);
    add_passage(lines, skipped ? "review-skipped" : "review-done",
                (const char *const[]){"skipped", figure_counted((double)skipped, "pair", "pairs").text, NULL},
                width);
}

static void scroll_to_first_highlight(struct window *window)
{
    const struct lines *body = &window->content.body;
    for (size_t i = 0; i < body->count; i++) {
        const struct buffer *inks = &body->items[i].inks;
        if (inks->length && (memchr(inks->data, INK_EVIDENCE, inks->length) ||
                             memchr(inks->data, INK_DIFFERENT, inks->length))) {
            window->top = i < (size_t)window->rows ? 0 : i - LESSER(i, ROWS_BEFORE_HIGHLIGHT);
            return;
        }
    }
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct review *review = &bench->review;
    struct content *content = &window->content;
    int width = window_width(window);
    add_title(content, "Review");
    add_progress(lines_add(&content->head), review, width);
    if (review->at == review->pairs.count) {
        add_ending(&content->body, review, width);
        return;
    }
    line_printf(&content->title, INK_STRONG, " · pair %s", figure_count((double)review->at + 1).text);
    line_add(&content->title, INK_FAINT,
             review->by_row ? " · a row without a partner" : " · the most doubtful come first");
    add_condition(&content->head, bench->view->settings->condition, width);
    if (review->by_row)
        add_candidates(&content->head, bench, width);
    bool unfolding = review->whole && bench->pair_page.height != 0;
    add_pair_page(&content->body, bench, width,
                  review->whole ? 0 : GREATER(window->area.height - 2 - (int)content->head.count, 1));
    if (unfolding)
        scroll_to_first_highlight(window);
    line_add(&content->corner, INK_EVIDENCE, "alike");
    line_add(&content->corner, INK_FAINT, " · ");
    line_add(&content->corner, INK_DIFFERENT, "only on one side");
}

const struct pane review_pane = {compose, NULL};
