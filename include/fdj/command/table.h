/* The one table of commands. Parsing, keys, help, completion and the hint bar are all read from it. */
#ifndef FDJ_COMMAND_TABLE_H
#define FDJ_COMMAND_TABLE_H

#include "fdj/workflow/view.h"

enum command_id {
    COMMAND_ACCEPT,
    COMMAND_VETO,
    COMMAND_EDIT,
    COMMAND_ADD,
    COMMAND_PROPOSE,
    COMMAND_EDITOR,
    COMMAND_DESIGN,
    COMMAND_MEASURE,

    COMMAND_NUDGE,
    COMMAND_THRESHOLD,
    COMMAND_UNPIN,
    COMMAND_REMOVE,
    COMMAND_PLACE,
    COMMAND_SCAFFOLD,
    COMMAND_REBUILD,
    COMMAND_ACCEPT_THRESHOLDS,

    COMMAND_LIST,
    COMMAND_REVIEW,
    COMMAND_OVERRULE,
    COMMAND_NOTE,
    COMMAND_WHY,
    COMMAND_FIND,
    COMMAND_FILTER,
    COMMAND_SORT,
    COMMAND_ASK,
    COMMAND_REASON,
    COMMAND_RETRY,
    COMMAND_SAMPLE,
    COMMAND_KNOWN,

    COMMAND_ANSWER,
    COMMAND_PAUSE,
    COMMAND_CANCEL,
    COMMAND_CALIBRATE,
    COMMAND_CLIMB,
    COMMAND_JOIN,
    COMMAND_RUN,
    COMMAND_UNDO,
    COMMAND_REDO,
    COMMAND_SET,
    COMMAND_SETTINGS,
    COMMAND_TASK,

    COMMAND_TRY,
    COMMAND_MARK,
    COMMAND_SPOT_CHECK,
    COMMAND_SPOT_ANSWER,
    COMMAND_SPOT_APPLY,
    COMMAND_SPOT_EXPORT,
    COMMAND_SPOT_IMPORT,

    COMMAND_EXPORT,
    COMMAND_REPORT,
    COMMAND_SUMMARY,
    COMMAND_JOURNAL,

    COMMAND_STEP,
    COMMAND_MOVE,
    COMMAND_OPEN,
    COMMAND_BACK,
    COMMAND_PANE,
    COMMAND_SEARCH,
    COMMAND_AGAIN,
    COMMAND_ZOOM,
    COMMAND_EXPLAIN,
    COMMAND_FIGURES,
    COMMAND_MESSAGES,
    COMMAND_THEME,
    COMMAND_MOUSE,
    COMMAND_REDRAW,
    COMMAND_SUSPEND,
    COMMAND_PROMPT,
    COMMAND_HELP,
    COMMAND_CLOSE,
    COMMAND_QUIT,
    COMMAND_COUNT,
};

enum command_kind {
    KIND_SCREEN,  /* concerns only the workbench, so a script without one passes over it */
    KIND_EDIT,    /* `code` is an edit_kind */
    KIND_JOB,     /* `code` is a job_kind */
    KIND_HISTORY, /* undo and redo */
    KIND_FILE,
    KIND_AUDIT, /* a mark on a tried verdict, or a step of the spot check */
};

/* Where a key works: the kind of thing that is selected, or the page that is open. */
enum place {
    ON_PAIR = 1 << 0,
    ON_FEATURE = 1 << 1,
    ON_CLAUSE = 1 << 2,
    IN_PAIRS = 1 << 3,
    IN_LESSON = 1 << 4,
    IN_QUESTION = 1 << 5,
    IN_REVIEW = 1 << 6,
    IN_PREVIEW = 1 << 7,
    IN_SPOT_CHECK = 1 << 8,
    IN_PAGE = 1 << 9,   /* help, figures, messages or settings */
    IN_PANES = 1 << 10, /* anywhere but a page, a question or a review */
    ANYWHERE = 1 << 11,
};

/* When the hint bar shows a key. */
enum occasion {
    ALWAYS,
    WHEN_IDLE,
    WHEN_EDITABLE, /* idle, or under the sweep */
    WHEN_BUSY,
    WHEN_PENDING,
    WHEN_UNDOABLE,
    WHEN_UNCALIBRATED,
    WHEN_CALIBRATED,
    WHEN_UNFINISHED,
    WHEN_FINISHED,
    WHEN_UNDECIDED,
    WHEN_MODEL_JUDGES,
};

struct binding {
    enum place place;
    const char *keys;      /* key names with spaces between; the first stands in the hint bar */
    const char *arguments; /* {{names}} stand for the selection; a final space opens the prompt */
    const char *label;
    unsigned rank; /* in the hint bar, lowest first; 0 for help only */
    enum occasion occasion;
};

#define MOST_BINDINGS 8

struct command {
    const char *name;

    /* The grammar too: [optional], REST... for the rest of the line, and a|b for a choice of words. */
    const char *usage;
    const char *summary;
    enum command_kind kind;
    int code;
    bool needs_design;   /* it names features or a scaffold, or builds on them */
    bool needs_lock;     /* it calibrates, or builds on that */
    const char *heading; /* opens a group in the help */
    struct binding bindings[MOST_BINDINGS];
};

extern const struct command command_table[COMMAND_COUNT];

static inline enum command_id command_id(const struct command *command)
{
    return (enum command_id)(command - command_table);
}

const struct command *command_find(const char *name);

/* False for a command of calibration under the sweep, which has none. The screen does not offer it. */
bool command_applies(const struct command *command, const struct view *view);

struct shortcut {
    const struct command *command;
    const struct binding *binding;
};

/* `places` is a union of places; the most particular one that binds the key wins. */
bool shortcut_find(const char *key, unsigned places, struct shortcut *out);

#define MOST_SHORTCUTS (COMMAND_COUNT * MOST_BINDINGS)

/* Every binding in the table's order. Returns how many. */
size_t shortcut_list(struct shortcut out[MOST_SHORTCUTS]);

/* Those worth a hint now, most useful first. */
size_t shortcut_hints(const struct view *view, unsigned places, struct shortcut out[MOST_SHORTCUTS]);

/* The first of its keys. */
struct figure binding_key(const struct binding *binding);

#endif
