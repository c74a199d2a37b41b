/* The detail follows the selection of whichever list was last in use. */
#include "parts.h"

static void compose(struct workbench *bench, struct window *window)
{
    if (bench->subject == PANE_PAIRS)
        compose_pair(bench, window);
    else if (bench->subject == PANE_FEATURES)
        compose_feature(bench, window);
    else
        compose_clause(bench, window);
    if (!window->content.body.count) {
        add_title(&window->content, "How this works");
        add_passage(&window->content.body, bench->view->sweep.active ? "welcome-sweep" : "welcome", NULL,
                    window_width(window));
    } else if (bench->focus != PANE_DETAIL) {
        line_add_marked(&window->content.corner, INK_FAINT, "`Enter` opens");
    }
}

static void open_bar(struct workbench *bench, size_t item)
{
    if (bench->subject == PANE_FEATURES)
        open_feature_bar(bench, item);
    else if (bench->subject == PANE_SCAFFOLD)
        open_clause_bar(bench, item);
}

const struct pane detail_pane = {compose, open_bar};
