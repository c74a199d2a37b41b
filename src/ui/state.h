/* The workbench's state, and the small modules that act on it.
 *
 * The loop in workbench.c holds the work's lock except while it sleeps or writes to the terminal. Keys, the
 * prompt, the mouse and scripts all end as calls of the command language, which errands.c carries out. After
 * each, layout.c has every visible pane compose its lines afresh from the work's view. */
#ifndef FDJ_UI_STATE_H
#define FDJ_UI_STATE_H

#include "errands.h"
#include "fdj/base/memory.h"
#include "fdj/command/wording.h"
#include "fdj/ui/workbench.h"
#include "listing.h"
#include "pane.h"
#include "prompt.h"
#include "runner.h"

#include <stdio.h>

/* The figures as they stood before the last edit. */
struct snapshot {
    bool taken, announced, any_accepted;
    struct forecast forecast;
    struct cover accepted;
    double passes;
    unsigned keeps;
    char *feature; /* the one being redefined, or NULL */
    struct cover alone;
};

/* The explained pair, which is too dear to compose for every frame. */
struct pair_page {
    struct lines lines;
    pair_id pair;
    uint64_t epoch;
    int width, height;
};

/* Where the running job's present step began, for its rate. */
struct pace {
    char activity[96];
    double since;
    uint64_t done;
};

struct hint_button {
    int from, to;
    struct figure key;
};

struct workbench {
    struct work *work;
    const struct workbench_options *options;
    const struct view *view;
    uint64_t epoch; /* follows the view's revision, but only now and then while a job runs */
    uint64_t epoch_revision;
    double epoch_time;
    bool quitting;

    struct runner runner;
    struct errands errands;
    struct open_question question; /* the one on the screen */
    struct pace pace;
    struct snapshot before;

    struct theme theme;
    struct painter painter;
    bool mouse;

    struct window windows[PANE_COUNT];
    enum pane_id focus;   /* a list, the detail or the lesson */
    enum pane_id subject; /* the list whose selection the detail follows */
    enum pane_id page;    /* covers the panes; PANE_NONE if none does */
    bool zoomed, teaching;
    struct listing listing;
    struct pair_page pair_page;
    struct needle search;
    size_t lesson;
    const struct command *help_topic;

    struct prompt prompt;
    char *draft_name, *draft; /* a definition from the user's editor that has yet to be accepted */
    struct lines messages;
    bool message_fresh;
    struct hint_button buttons[MOST_SHORTCUTS];
    size_t button_count;
};

/* workbench.c. Takes up the work's view again, after an edit or after the lock was released. */
void look_again(struct workbench *bench);

/* messages.c. `tell` is for our own prose, in which `keys` are marked. */
void say(struct workbench *bench, enum ink ink, const char *format, ...) PRINTF_LIKE(3, 4);
void say_error(struct workbench *bench, const struct error *err);
void tell(struct workbench *bench, const char *prose);

/* keys.c */
void keys_handle(struct workbench *bench, const struct input *input);

/* The places whose keys work now. */
unsigned keys_places(const struct workbench *bench);

/* Appends the line that a shortcut stands for; false if it has nothing to work on. */
bool keys_expand(const struct workbench *bench, struct shortcut shortcut, struct buffer *line);

/* actions.c. Carries out a KIND_SCREEN call. */
bool action_perform(struct workbench *bench, const struct call *call, struct error *err);
bool action_use_theme(struct workbench *bench, const char *name, struct error *err);

/* editor.c. Edits a feature's definition in the user's editor. */
bool editor_open(struct workbench *bench, const char *name, struct error *err);

/* layout.c. The pane that has the keys. */
enum pane_id layout_active(const struct workbench *bench);
void layout_focus(struct workbench *bench, enum pane_id pane);
void layout_open_page(struct workbench *bench, enum pane_id page);
void layout_arrange(struct workbench *bench);
void layout_draw(struct workbench *bench);

/* chrome.c. The two rows above the panes and the three below. */
enum {
    ROWS_ABOVE = 2,
    ROWS_BELOW = 3,
};

void chrome_draw(struct workbench *bench);
void chrome_add_guarantee(struct line *line, const struct guarantee *guarantee);

/* status.c. The running job's progress, or else what to do next. */
struct line status_line(struct workbench *bench, int width);

/* True once there is a condition and a judge. */
bool status_is_ready(const struct view *view);

#endif
