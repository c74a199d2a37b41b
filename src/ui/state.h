/* The workbench's state, and the files that act on it. Each file below calls only those declared before it.
 *
 * The loop in workbench.c holds the work's lock except while it sleeps or writes to the terminal. Keys, the
 * prompt, the mouse and scripts all end as calls of the command language, which dispatch.c carries out. After
 * each, layout.c has every visible pane compose its lines afresh from the work's view. */
#ifndef FDJ_UI_STATE_H
#define FDJ_UI_STATE_H

#include "audit.h"
#include "fdj/base/memory.h"
#include "fdj/command/wording.h"
#include "fdj/ui/workbench.h"
#include "listing.h"
#include "pane.h"
#include "pending.h"
#include "prompt.h"
#include "review.h"
#include "runner.h"
#include "task.h"

#include <stdio.h>

/* The figures as they stood before the last edit. */
struct snapshot {
    bool taken, announced, any_accepted;
    bool steers;         /* the edit was to features or the scaffold */
    double announced_at; /* by clock_seconds */
    struct forecast forecast;
    double total_usd; /* spent and to come */
    struct cover accepted;
    double passes;
    unsigned keeps;
    char *feature; /* the one being redefined, or NULL */
    struct cover alone;
};

/* The detail of the selected pair, kept because composing it for every frame would be slow. */
struct pair_page {
    struct lines lines;
    pair_id pair;
    uint64_t epoch;
    int width, height;
    bool reviewing;
};

/* When the running job's present step began and how much was done then, to work out its rate. */
struct pace {
    char activity[96];
    double since;
    uint64_t done;
};

/* What the sweep's teaching view keeps, apart from the number of its step. */
struct tour {
    bool has_example, has_acted; /* acted: the learner took this step's suggestion */
    pair_id example;             /* the match that it follows */
};

struct hint_button {
    int from, to;
    struct figure key;
};

struct workbench {
    struct work *work;
    const struct workbench_options *options;
    const struct view *view;
    uint64_t epoch; /* rises when cached lists and pages are stale; at most twice a second during a job */
    uint64_t epoch_revision;
    double epoch_time;
    bool quitting;

    struct runner runner;
    struct pending_calls calls;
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
    struct review review;
    struct audit audit;
    struct pair_page pair_page;
    struct needle search;
    size_t lesson;
    struct tour tour;
    enum task_id task; /* the last one chosen; see present_task */
    bool task_is_open; /* this is a new session, whose task nobody has chosen */
    const struct command *help_topic;

    struct prompt prompt;
    char *draft_name, *draft; /* a definition from the user's editor that has yet to be accepted */
    struct lines messages;
    bool message_fresh;
    struct hint_button buttons[MOST_SHORTCUTS];
    size_t button_count;
};

/* state.c. Reads the work's view again, after an edit or after the lock was released. */
void refresh_view(struct workbench *bench);

/* True once there is a condition and a judge. */
bool question_is_set(const struct view *view);

/* True if the call that waits for consent would be the first to pay a model, so that the dialog offers to try
 * the condition instead. */
bool offers_to_try(const struct workbench *bench);

/* The task last chosen, unless the settings have since left it. */
enum task_id present_task(const struct workbench *bench);

/* Above the panes stand the header, the stages, and any assumption that the bound rests on. */
int rows_above(const struct view *view);

/* The key bindings that apply in a pane, as a union of enum place. */
unsigned pane_places(enum pane_id pane);

/* The pane that gets the keys. */
enum pane_id active_pane(const struct workbench *bench);
void focus_pane(struct workbench *bench, enum pane_id pane);
void show_tasks(struct workbench *bench);
void show_page(struct workbench *bench, enum pane_id page);

/* panes/messages.c. `tell` is for our own prose, in which `keys` are marked. */
void say(struct workbench *bench, enum ink ink, const char *format, ...) PRINTF_LIKE(3, 4);
void say_error(struct workbench *bench, const struct error *err);
void tell(struct workbench *bench, const char *prose);

/* shortcuts.c. Which key bindings apply now, as a union of enum place. */
unsigned shortcut_places(const struct workbench *bench);

/* Appends the command line that a shortcut stands for; false if it has nothing to work on. */
bool shortcut_expand(const struct workbench *bench, struct shortcut shortcut, struct buffer *line);

/* status.c. The running job's progress, or else what to do next. */
struct line status_line(struct workbench *bench, int width);

/* chrome.c. The rows above the panes and the three below. */
enum {
    ROWS_BELOW = 3,
};

void chrome_draw(struct workbench *bench);

/* layout.c. Arranging gives each visible pane its area, and has it compose its lines. */
void layout_arrange(struct workbench *bench);
void layout_draw(struct workbench *bench);

/* editor.c. True for an `edit` of a definition of several lines, which the prompt cannot hold. */
bool editor_is_needed(const struct view *view, const struct call *call);

/* Runs the user's editor on a feature's definition. If that changed, `edit` is the call that applies it. */
bool editor_open(struct workbench *bench, const char *name, struct pending_call *edit, struct error *err);

/* effects.c. The figures before an edit, so that the panes can show "before → after". */
struct snapshot snapshot_of(const struct view *view, const struct pending_call *pending);
void keep_snapshot(struct workbench *bench, struct snapshot snapshot);

/* Appends how the last edit changed the forecast, once that is known. */
void add_effect(struct buffer *said, struct workbench *bench);

/* The same for an edit beside a running job, which measures it when it gets there. */
void follow_effect(struct workbench *bench);

/* Moves the selection on after an edit, before which `undecided_before` proposals were waiting. */
void follow_edit(struct workbench *bench, const struct pending_call *pending, size_t undecided_before);

/* After a KIND_AUDIT call, shows the page that it concerns. */
void follow_audit(struct workbench *bench, const struct pending_call *pending);
void show_outcome(struct workbench *bench, const struct job *job);

/* actions.c. Carries out a KIND_SCREEN call, which may leave in `next` a call to carry out after it. */
bool action_perform(struct workbench *bench, const struct call *call, struct pending_call *next,
                    struct error *err);
bool action_use_theme(struct workbench *bench, const char *name, struct error *err);

/* dispatch.c. A line, or what was entered at the prompt, is carried out at once; a script waits its turn. */
void dispatch_line(struct workbench *bench, const char *line, enum source source);
void dispatch_entered(struct workbench *bench);
bool dispatch_script(struct workbench *bench, const char *name, const char *text, struct error *err);

/* Answers the question about the call that waits for consent. */
void dispatch_answer(struct workbench *bench, bool yes);

/* Collects a job that has ended, and starts whatever waited for it. */
void dispatch_advance(struct workbench *bench);

/* keys.c */
void keys_handle(struct workbench *bench, const struct input *input);

#endif
