/* The one table of settings. `set`, the flags, help, completion, the settings page, the user's settings file
 * and the session file are all read from it. A new setting is a member of `struct settings` and a row in
 * src/workflow/data/setting_table.c. */
#ifndef FDJ_WORKFLOW_PUBLIC_SETTINGS_H
#define FDJ_WORKFLOW_PUBLIC_SETTINGS_H

#include "fdj/base/numbers.h"
#include "fdj/workflow/types.h"

/* How a setting is typed, and the type of its member. */
enum setting_type {
    SETTING_TEXT,   /* char *, NULL until given; up to `most` bytes */
    SETTING_SWITCH, /* bool: yes or no, and a flag without a value */
    SETTING_CHOICE, /* an enum, whose values are the indexes of `words` */
    SETTING_NUMBER, /* double, from `least` to `most`; the word, if there is one, is INFINITY */
    SETTING_WHOLE,  /* uint64_t, from `least` to `most` if that is given; word i is SETTING_WORD(i) */
    SETTING_WHO,    /* the judge, which may need a key file read, so only work_edit sets it */
};

#define SETTING_WORD(index) (UINT64_MAX - (index))

enum setting_trait {
    SETTING_UNDOABLE = 1 << 0,
    SETTING_CAP = 1 << 1, /* --help lists it with the models */
};

struct setting {
    const char *name;    /* for `set`, and its key in a session file */
    const char *flag;    /* NULL if that is the name too */
    const char *value;   /* what --help calls the value; NULL for a switch */
    const char *help;    /* for --help, with the default in brackets */
    const char *summary; /* for the workbench */
    const char *wanted;  /* completes "give ..." after a bad value */

    enum setting_type type;
    size_t offset;     /* of its member in struct settings */
    const char *words; /* the values that are words, as a|b; or NULL */
    double least, most;
    bool (*allows)(double number); /* a further test of a number, or NULL */
    const char *initial;           /* as it would be typed; or NULL */

    unsigned traits;
    const char *method; /* the only method that uses it, which setting it therefore chooses; or NULL */
};

enum {
    /* The rows that other code refers to. */
    SETTING_CONDITION,
    SETTING_JUDGE,

    MOST_SETTINGS = 32,
};

extern const struct setting setting_table[];
extern const size_t setting_count;

/* NULL if there is none of that name. */
const struct setting *setting_find(const char *name);

/* Appends the value as `set` would take it. */
void setting_add_value(struct buffer *out, const struct settings *settings, const struct setting *setting);

/* The value of the setting of this name, which must exist and be short: "ladder" for "method". */
struct figure settings_word(const struct settings *settings, const char *name);

/* False if the setting belongs to another method than the chosen one. */
bool setting_applies(const struct settings *settings, const struct setting *setting);

#endif
