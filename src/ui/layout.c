/* The three lists stand one above another, sharing the height by need, with the detail or the lesson beside
 * them. On a narrow screen those two take the whole width once they have the focus. */
#include "state.h"

enum {
    LIST_COUNT = PANE_DETAIL,
    SMALLEST_WIDTH = 24,
    SMALLEST_HEIGHT = 9,
    SPLIT_WIDTH = 64,
    SPLIT_HEIGHT = 12,
    ROOMY_WIDTH = 110,
    WIDEST_LISTS = 88,
    WIDEST_DIALOG = 72,
};

static void compose(struct workbench *bench, enum pane_id id, struct area area)
{
    struct window *window = &bench->windows[id];
    window->area = area;
    window_clear(window);
    pane_of(id)->compose(bench, window);
    window_fit(window, pane_is_list(id));
}

static int wanted_height(struct workbench *bench, enum pane_id id, struct area column)
{
    const struct content *content = &bench->windows[id].content;
    if (id == PANE_PAIRS)
        return column.height;
    compose(bench, id, column);
    return 2 + (int)(content->head.count + content->body.count + content->foot.count);
}

/* Shares the rows among the lists in rounds. The list in use gets most, and then the scaffold. */
static void share_height(struct workbench *bench, struct area column, int heights[LIST_COUNT])
{
    int wanted[LIST_COUNT], left = column.height;
    for (enum pane_id id = 0; id < PANE_DETAIL; id++) {
        wanted[id] = wanted_height(bench, id, column);
        left -= heights[id] = 3;
    }
    while (left > 0) {
        for (enum pane_id id = PANE_DETAIL; id-- > 0;) {
            int turn = id == bench->subject ? 5 : id == PANE_SCAFFOLD ? 3 : id == PANE_FEATURES ? 2 : 1;
            int more = CLAMP(wanted[id] - heights[id], 0, LESSER(turn, left));
            heights[id] += more;
            left -= more;
        }
    }
}

static void split(struct workbench *bench, struct area room)
{
    struct area column = room;
    column.width = room.width < ROOMY_WIDTH ? room.width / 2 : LESSER(room.width * 48 / 100, WIDEST_LISTS);
    int heights[LIST_COUNT];
    share_height(bench, column, heights);
    for (enum pane_id id = 0; id < PANE_DETAIL; id++) {
        column.height = heights[id];
        compose(bench, id, column);
        column.y += heights[id];
    }
    room.x = column.width;
    room.width -= column.width;
    compose(bench, bench->teaching && bench->focus != PANE_DETAIL ? PANE_LESSON : PANE_DETAIL, room);
}

void layout_arrange(struct workbench *bench)
{
    struct area room = paint_area();
    room.y = rows_above(bench->view);
    room.height = GREATER(room.height - room.y - ROWS_BELOW, 3);
    listing_follow(bench);
    for (enum pane_id id = 0; id < PANE_COUNT; id++)
        bench->windows[id].area.height = 0;
    enum pane_id active = active_pane(bench);
    if (active != bench->focus || bench->zoomed || room.width < SPLIT_WIDTH || room.height < SPLIT_HEIGHT ||
        (!pane_is_list(active) && room.width < ROOMY_WIDTH))
        compose(bench, active, room);
    else
        split(bench, room);
}

static void draw_dialog(struct workbench *bench)
{
    struct area screen = paint_area();
    const struct command *command = bench->calls.asked.call.command;
    struct window box = {.area.width = LESSER(screen.width, WIDEST_DIALOG)};
    line_add(&box.content.title, INK_WARNING, "Confirm");
    line_printf(&box.content.title, INK_FAINT, " · %s", command->name);
    lines_add(&box.content.body);
    if (command->kind == KIND_JOB)
        lines_add_text(&box.content.body, INK_STRONG, command->summary, window_width(&box));
    lines_add_text(&box.content.body, INK_TEXT, bench->calls.question, window_width(&box));
    lines_add(&box.content.body);
    line_add_marked(lines_add(&box.content.foot), INK_TEXT, "`y` go ahead    `n` not now");
    if (offers_to_try(bench))
        line_add_marked(&box.content.foot.items[0], INK_TEXT, "    `W` try the wording on 20 pairs first");
    box.area.height = LESSER((int)box.content.body.count + 3, screen.height);
    box.area.x = (screen.width - box.area.width) / 2;
    box.area.y = (screen.height - box.area.height) / 2;
    window_fit(&box, false);
    window_draw(&box, &bench->painter, true, false, NULL);
    window_clear(&box);
}

void layout_draw(struct workbench *bench)
{
    struct area screen = paint_area();
    paint_begin(&bench->painter);
    if (screen.width < SMALLEST_WIDTH || screen.height < SMALLEST_HEIGHT) {
        struct line notice = {0};
        line_add(&notice, INK_WARNING, "Too small");
        paint_line(&bench->painter, 0, 0, screen.width, &notice, BACKDROP_PLAIN);
        line_dispose(&notice);
        return;
    }
    struct painter painter = bench->calls.question ? paint_faded(bench->painter) : bench->painter;
    for (enum pane_id id = 0; id < PANE_COUNT; id++)
        if (bench->windows[id].area.height)
            window_draw(&bench->windows[id], &painter, id == active_pane(bench) && !bench->calls.question,
                        id == bench->subject, bench->search.folded);
    chrome_draw(bench);
    if (bench->calls.question)
        draw_dialog(bench);
}
