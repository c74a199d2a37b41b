/* The page that asks what the user wants to do. */
#include "parts.h"

enum {
    TITLE_WIDTH = 24,
};

static void add_task(struct lines *lines, const struct workbench *bench, enum task_id id, int width)
{
    bool suits = task_suits(id, bench->view->tables);
    struct line line = {.selectable = suits, .item = id};
    line_add_left(&line, suits ? INK_STRONG : INK_FAINT, task_table[id].title, TITLE_WIDTH);
    line_add(&line, suits ? INK_TEXT : INK_FAINT,
             suits                           ? task_table[id].summary
             : task_table[id].for_two_tables ? "Needs two tables"
                                             : "Needs one table");
    lines_wrap(lines, &line, width, TITLE_WIDTH);
}

static void compose(struct workbench *bench, struct window *window)
{
    struct lines *lines = &window->content.body;
    int width = window_width(window);
    add_title(&window->content, "What do you want to do?");
    for (enum task_id id = 0; id < TASK_COUNT; id++)
        add_task(lines, bench, id, width);
    const char *reason = NULL;
    enum task_id suggested = task_suggested(bench->view->tables, &reason);
    struct line line = {0};
    line_printf(&line, INK_ACCENT, "Suggested: %s, since %s.", task_table[suggested].title, reason);
    lines_add(lines);
    lines_wrap(lines, &line, width, 2);
    add_previews(lines, bench->view->tables, width);
}

static void choose(struct workbench *bench, size_t item)
{
    char *line = xformat("task %s", task_table[item].word);
    pending_add_line(&bench->calls, line);
    free(line);
}

const struct pane tasks_pane = {compose, choose};
