/* One line of the command language: reading it, writing it back, completing it and carrying it out.
 *
 * Words are parted by spaces. A word in double quotes may hold spaces and the escapes \" \\ \n and \xNN. A
 * last argument marked REST... is the rest of the line as it stands, unless all of it is one quoted word.
 * A `!` after the command's name gives consent to whatever it would ask. */
#ifndef FDJ_COMMAND_CALL_H
#define FDJ_COMMAND_CALL_H

#include "fdj/command/table.h"

struct call {
    const struct command *command; /* NULL for an empty line or a comment */
    struct strings arguments;
    bool consent;
    bool incomplete; /* it lacks only its REST... argument, which the workbench can prompt for */
};

/* Needs no disposing after a failure. */
bool call_parse(const char *line, struct call *call, struct error *err);
void call_dispose(struct call *call);

/* NULL where it was left out. */
const char *call_argument(const struct call *call, size_t index);

/* The place of an argument among the choices that the usage gives for it; -1 where it was left out. */
int call_choice(const struct call *call, size_t index);

/* Fails, with the usage, for an incomplete call. */
bool call_check_complete(const struct call *call, struct error *err);

/* One line that parses back to the same call. The caller frees it. */
char *call_format(const struct call *call);

/* Appends `word`, quoted if it needs to be. */
void call_add_word(struct buffer *out, const char *word);

/* Appends the pair's two ids, as call_pair reads them. */
void call_add_pair(struct buffer *out, struct tables tables, pair_id pair);

struct completion {
    size_t start;                  /* of the word being completed */
    struct strings words;          /* those that could stand there, quoted as needed */
    const struct command *command; /* once its name is complete */
    bool wants_file, wants_theme;  /* the caller knows these */
};

/* For a cursor at the end of `line`. The caller disposes of the words. */
struct completion call_complete(const struct view *view, const char *line);

/* The rest need the work's lock. */

/* The pair that the first two arguments name. */
bool call_pair(const struct view *view, const struct call *call, pair_id *pair, struct error *err);

/* The feature with this name. The error lists those that exist. */
const struct feature_view *feature_named(const struct view *view, const char *name, struct error *err);

/* True if sampling, proposing and drafting the scaffold have yet to run. */
bool design_is_due(const struct view *view);

/* True, with the job, if one must run before this call can. */
bool call_prerequisite(const struct view *view, const struct call *call, struct job *job);

/* Appends the present value of what an incomplete call would change, for the prompt to start from. */
void call_add_present_text(struct buffer *out, const struct view *view, const struct call *call);

struct performance {
    const char *output; /* where `export` writes by default, or NULL */
    bool on_screen;     /* ask before replacing a file, and keep off standard output */

    struct buffer said; /* what was done, as a sentence */
    bool has_job;       /* the caller is to run `job`, and then to call call_record */
    struct job job;
};

/* Carries out any call but a KIND_SCREEN one, and journals it. ERROR_CONSENT asks for it again with
 * consent. The caller disposes of `said`. */
bool call_perform(struct work *work, const struct call *call, struct performance *performance,
                  struct error *err);

/* Journals a call; one that is not to be replayed goes in as a comment. */
bool call_record(struct work *work, const struct call *call, bool replay, struct error *err);

#endif
