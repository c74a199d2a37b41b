/* A window's selection, scrolling and drawing, whichever pane fills it. */
#include "pane.h"

#include "fdj/base/memory.h"

enum {
    MARGINS = 4,
    ROWS_WORTH_A_HEAD = 4,
};

int window_width(const struct window *window)
{
    return GREATER(window->area.width - MARGINS, 1);
}

void window_clear(struct window *window)
{
    struct content *content = &window->content;
    line_dispose(&content->title);
    line_dispose(&content->corner);
    lines_dispose(&content->head);
    lines_dispose(&content->body);
    lines_dispose(&content->foot);
    content->total = 0;
}

static bool is_selected(const struct window *window, const struct line *line)
{
    return line->selectable && line->item == window->item;
}

/* The selection's first line, or -1. */
static long selected_line(const struct window *window)
{
    for (size_t i = 0; i < window->content.body.count; i++)
        if (is_selected(window, &window->content.body.items[i]))
            return (long)i;
    return -1;
}

bool window_has_selection(const struct window *window)
{
    return selected_line(window) >= 0;
}

static void scroll_to(struct window *window, long top)
{
    long last = (long)window->content.body.count - window->rows;
    window->top = (size_t)CLAMP(top, 0, last);
}

static void reveal(struct window *window, long line)
{
    scroll_to(window, CLAMP((long)window->top, line - GREATER(window->rows, 1) + 1, line));
}

/* A head or a foot cannot be scrolled, so a sentence that its last row leaves unfinished is marked as cut. */
static void mark_cut(struct lines *lines, int rows, int width)
{
    if (rows > 0 && lines->items[rows - 1].runs_on)
        line_break_off(&lines->items[rows - 1], width);
}

void window_fit(struct window *window, bool list)
{
    struct content *content = &window->content;
    int room = GREATER(window->area.height - 2, 0), body = (int)content->body.count;
    int spare = GREATER(room - LESSER(body, GREATER(room - 2, (room + 1) / 2)), 0);
    window->foot_rows = LESSER((int)content->foot.count, spare);
    room -= window->foot_rows;
    bool head_fits = content->total || room - (int)content->head.count >= LESSER(body, ROWS_WORTH_A_HEAD);
    window->head_rows = head_fits ? LESSER((int)content->head.count, room) : 0;
    window->rows = room - window->head_rows;
    mark_cut(&content->head, window->head_rows, window_width(window));
    mark_cut(&content->foot, window->foot_rows, window_width(window));
    if (content->total)
        return;
    for (size_t i = 0; !window_has_selection(window) && i < content->body.count; i++)
        if (content->body.items[i].selectable)
            window->item = content->body.items[i].item;
    scroll_to(window, (long)window->top);
    if (list && window_has_selection(window))
        reveal(window, selected_line(window));
}

/* Selects the next item if it is in sight or just beyond, and otherwise scrolls. */
static void step(struct window *window, int direction)
{
    const struct lines *body = &window->content.body;
    long above = (long)window->top - 1, below = (long)window->top + window->rows;
    long from = CLAMP(selected_line(window), above, below);
    for (long at = from + direction; at >= GREATER(above, 0) && at <= below && at < (long)body->count;
         at += direction) {
        if (body->items[at].selectable && !is_selected(window, &body->items[at])) {
            window->item = body->items[at].item;
            reveal(window, at);
            return;
        }
    }
    scroll_to(window, (long)window->top + direction);
}

void window_move(struct window *window, long steps)
{
    window->hit = 0;
    if (window->content.total) {
        window->item = (size_t)CLAMP((long)window->item + steps, 0, (long)window->content.total - 1);
        return;
    }
    for (long left = LESSER(labs(steps), 2 * (long)window->content.body.count); left > 0; left--)
        step(window, steps > 0 ? 1 : -1);
}

void window_rewind(struct window *window)
{
    window->item = window->top = window->hit = 0;
}

void window_scroll_to_item(struct window *window, size_t rows)
{
    size_t total = window->content.total;
    window->top = CLAMP(window->top, window->item + 1 - LESSER(rows, window->item + 1), window->item);
    window->top = LESSER(window->top, total - LESSER(rows, total));
}

bool window_search(struct window *window, const char *folded, int direction, bool *wrapped)
{
    struct lines *body = &window->content.body;
    long count = (long)body->count;
    long from = window->hit ? (long)window->hit - 1 : GREATER(selected_line(window), (long)window->top - 1);
    for (long i = 1; i <= count; i++) {
        long unwrapped = from + i * direction, at = (unwrapped % count + count) % count;
        if (!line_mark(&body->items[at], folded, INK_FOUND))
            continue;
        *wrapped = at != unwrapped;
        window->hit = (size_t)at + 1;
        if (body->items[at].selectable)
            window->item = body->items[at].item;
        reveal(window, at);
        return true;
    }
    return false;
}

static struct line *line_in_row(const struct window *window, int row)
{
    size_t at = (window->content.total ? 0 : window->top) + (size_t)row;
    bool shown = row >= 0 && row < window->rows && at < window->content.body.count;
    return shown ? &window->content.body.items[at] : NULL;
}

bool window_item_at(const struct window *window, int y, size_t *item)
{
    const struct line *line = line_in_row(window, y - window->area.y - 1 - window->head_rows);
    if (line && line->selectable)
        *item = line->item;
    return line && line->selectable;
}

static void draw_row(const struct window *window, const struct painter *painter, int row,
                     const struct line *line, bool marked, enum backdrop backdrop)
{
    struct line shown = {0};
    line_add(&shown, INK_ACCENT, marked ? "▸" : " ");
    line_add_part(&shown, line, 0, line->text.length);
    line_clip(&shown, window_width(window) + 1);
    paint_line(painter, window->area.x + 1, window->area.y + 1 + row, window->area.width - 2, &shown,
               backdrop);
    line_dispose(&shown);
}

static void draw_scroll_bar(const struct window *window, const struct painter *painter, bool focused)
{
    size_t total = GREATER(window->content.total, window->content.body.count), rows = (size_t)window->rows;
    if (total <= rows || rows == 0)
        return;
    size_t length = GREATER(rows * rows / total, 1);
    size_t start = (rows - length) * window->top / (total - rows);
    struct line thumb = {0};
    line_add(&thumb, focused ? INK_FOCUS : INK_BORDER, "█");
    for (size_t i = start; i < start + length; i++)
        paint_line(painter, window->area.x + window->area.width - 1,
                   window->area.y + 1 + window->head_rows + (int)i, 1, &thumb, BACKDROP_PLAIN);
    line_dispose(&thumb);
}

void window_draw(struct window *window, const struct painter *painter, bool focused, bool marked,
                 const char *folded)
{
    struct content *content = &window->content;
    paint_frame(painter, window->area, focused, &content->title, &content->corner);
    for (int i = 0; i < window->head_rows; i++)
        draw_row(window, painter, i, &content->head.items[i], false, BACKDROP_PLAIN);
    int used = 0;
    for (struct line *line = NULL; (line = line_in_row(window, used)); used++) {
        bool selected = is_selected(window, line);
        bool first = selected && (line == content->body.items || !is_selected(window, line - 1));
        line_mark(line, folded, INK_FOUND);
        draw_row(window, painter, window->head_rows + used, line, first && (marked || focused),
                 selected && focused ? BACKDROP_SELECTED : BACKDROP_PLAIN);
    }
    for (int i = 0; i < window->foot_rows; i++)
        draw_row(window, painter, window->head_rows + used + i, &content->foot.items[i], false,
                 BACKDROP_PLAIN);
    draw_scroll_bar(window, painter, focused);
}
