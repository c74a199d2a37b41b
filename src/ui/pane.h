/* A pane composes lines; a window holds them on the screen with its selection and scrolling. */
#ifndef FDJ_UI_PANE_H
#define FDJ_UI_PANE_H

#include "fdj/command/table.h"
#include "paint.h"

struct workbench;

enum pane_id {
    PANE_PAIRS,
    PANE_FEATURES,
    PANE_SCAFFOLD,
    PANE_DETAIL,
    PANE_LESSON,
    PANE_HELP,
    PANE_MESSAGES,
    PANE_SETTINGS,
    PANE_TASKS,
    PANE_QUESTION,
    PANE_REVIEW,
    PANE_FIGURES,
    PANE_PREVIEW,
    PANE_SPOT_CHECK,
    PANE_COUNT,
    PANE_NONE = PANE_COUNT,
};

struct content {
    struct line title, corner;
    struct lines head, body, foot; /* only the body scrolls; head and foot are cut where room is short */
    size_t total;                  /* if not 0, the body is only the visible part of this many items */
};

struct window {
    struct area area; /* with its frame; no height while it is hidden */
    struct content content;
    size_t item, top;
    size_t hit; /* the line that a search last found, plus 1 */
    int head_rows, rows, foot_rows;
};

struct pane {
    void (*compose)(struct workbench *bench, struct window *window);
    void (*open)(struct workbench *bench, size_t item); /* or NULL */
};

extern const struct pane pairs_pane, features_pane, scaffold_pane, detail_pane, lesson_pane, help_pane,
    messages_pane, settings_pane, tasks_pane, question_pane, review_pane, figures_pane, preview_pane,
    spot_check_pane;

const struct pane *pane_of(enum pane_id id);

/* The three lists at the left. Their selection never scrolls out of sight. */
static inline bool pane_is_list(enum pane_id id)
{
    return id < PANE_DETAIL;
}

/* Columns for text. */
int window_width(const struct window *window);
void window_clear(struct window *window);

/* Shares the height among head, body and foot, and brings the selection and scrolling within bounds. */
void window_fit(struct window *window, bool list);
bool window_has_selection(const struct window *window);
void window_move(struct window *window, long steps);
void window_rewind(struct window *window);

/* For a pane that composes only the `rows` items in sight, of `content.total`: scrolls to the selected one.
 */
void window_scroll_to_item(struct window *window, size_t rows);

/* Goes to the next line that holds `folded`, round the end if need be. False if none does. */
bool window_search(struct window *window, const char *folded, int direction, bool *wrapped);

/* The item on the screen's row `y`, if there is one. */
bool window_item_at(const struct window *window, int y, size_t *item);

/* `marked` puts an arrow at the selected line; `focused` also highlights that line and the frame. */
void window_draw(struct window *window, const struct painter *painter, bool focused, bool marked,
                 const char *folded);

#endif
