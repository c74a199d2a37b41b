/* The tried condition: a list of pairs with the judge's verdicts, and under it the selected pair and the
 * reason. */
#include "parts.h"

#include <string.h>

enum {
    RECORDS_COLUMN = 10,
    FEWEST_LISTED = 4,
    MOST_REASON_ROWS = 3,
};

static void add_row(struct line *line, const struct workbench *bench, size_t index, int remark_width,
                    int width)
{
    const struct tried_pair *tried = &bench->audit.preview.items[index];
    line_printf(line, INK_FAINT, "%2zu ", index + 1);
    line_add_left(line, tried->verdict == ANSWER_YES ? INK_GOOD : INK_TEXT,
                  tried->verdict == ANSWER_UNDECIDED ? "?" : answer_word(tried->verdict), 4);
    if (remark_width)
        line_add_left(line, tried_pair_is_wrong(tried) ? INK_BAD : INK_ACCENT, tried_pair_remark(tried).text,
                      remark_width);
    add_records_briefly(line, bench->view->tables, tried->pair,
                        GREATER((width - RECORDS_COLUMN - remark_width) / 2, 1));
}

/* Composes only the rows in sight, which leaves the rest of the window to the selected pair. */
static void add_list(struct window *window, const struct workbench *bench, size_t rows)
{
    const struct preview *preview = &bench->audit.preview;
    size_t remark_width = 0;
    for (size_t i = 0; i < preview->count; i++)
        remark_width = GREATER(remark_width, strlen(tried_pair_remark(&preview->items[i]).text));
    window->content.total = preview->count;
    window->item = LESSER(window->item, preview->count - 1);
    window_scroll_to_item(window, rows);
    for (size_t i = window->top; i < window->top + rows; i++)
        add_row(lines_add_item(&window->content.body, i), bench, i, remark_width ? (int)remark_width + 1 : 0,
                window_width(window));
}

static void add_clipped(struct lines *lines, const char *label, const char *text, int rows, int width)
{
    struct line line = {0};
    line_add(&line, INK_FAINT, label);
    line_add(&line, INK_STRONG, text);
    line_clip(&line, rows * width * 7 / 8);
    lines_wrap(lines, &line, width, 0);
}

static void add_selected(struct lines *lines, struct workbench *bench, const struct tried_pair *tried,
                         int width, int rows)
{
    char *heading = xformat("The judge said %s", answer_word(tried->verdict));
    line_add_heading(lines_add(lines), heading, width);
    free(heading);
    if (tried->reason)
        add_clipped(lines, "Its reason: ", tried->reason, bench->audit.whole ? rows : MOST_REASON_ROWS,
                    width);
    add_records(lines, bench, tried->pair, &(struct highlights){0}, width,
                bench->audit.whole ? 0 : GREATER(rows - (int)lines->count, 2));
}

static void compose(struct workbench *bench, struct window *window)
{
    audit_follow_preview(&bench->audit, bench->work);
    const struct preview *preview = &bench->audit.preview;
    struct content *content = &window->content;
    int width = window_width(window);
    add_title(content, "Trying the condition");
    if (preview->count == 0)
        return;
    add_clipped(&content->head, preview->current ? "" : "The former wording: ", preview->condition, 2, width);
    int rows = window->area.height - 2 - (int)content->head.count;
    if (bench->audit.whole) {
        add_selected(&content->body, bench, &preview->items[LESSER(bench->audit.opened, preview->count - 1)],
                     width, rows);
        return;
    }
    struct buffer counts = {0};
    preview_tell(&counts, preview);
    lines_add_text(&content->head, INK_TEXT, counts.data, width);
    buffer_dispose(&counts);
    int listed = LESSER(GREATER(rows / 3, FEWEST_LISTED), (int)preview->count);
    add_list(window, bench, (size_t)listed);
    int below = GREATER(window->area.height - 2 - (int)content->head.count - listed, 0);
    add_selected(&content->foot, bench, &preview->items[window->item], width, below);
    while ((int)content->foot.count < below)
        lines_add(&content->foot);
    if (below > 0 && (int)content->foot.count > below)
        line_break_off(&content->foot.items[below - 1], width);
    while ((int)content->foot.count > below)
        line_dispose(&content->foot.items[--content->foot.count]);
}

static void open_pair(struct workbench *bench, size_t item)
{
    bench->audit.whole = true;
    bench->audit.opened = item;
    window_rewind(&bench->windows[PANE_PREVIEW]);
}

const struct pane preview_pane = {compose, open_pair};
