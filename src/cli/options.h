/* The command line. One table of commands and one of options stand behind parsing and help. */
#ifndef FDJ_CLI_OPTIONS_H
#define FDJ_CLI_OPTIONS_H

#include "fdj/model/settings.h"
#include "fdj/report/export.h"
#include "fdj/workflow/settings.h"

#include <stdio.h>

enum verb {
    VERB_OPEN, /* no word: the workbench */
    VERB_DEMO,
    VERB_TRY,
    VERB_JOIN,
    VERB_SPOT_CHECK,
    VERB_EXPORT,
    VERB_REPORT,
    VERB_VERIFY,
    VERB_DOCTOR,
    VERB_COUNT,
};

enum option_id {
    OPTION_SESSION,
    OPTION_REUSE,
    OPTION_KNOWN,
    OPTION_SCRIPT,
    OPTION_RETRY_UNDECIDED,
    OPTION_YES,

    OPTION_OUTPUT,
    OPTION_SHAPE,
    OPTION_WITH,
    OPTION_OUTPUT_FORMAT,
    OPTION_RAW,
    OPTION_BOM,
    OPTION_SUMMARY,

    OPTION_WRONG,
    OPTION_RIGHT,
    OPTION_SIZE,
    OPTION_ANSWERS,
    OPTION_APPLY,

    OPTION_ID,
    OPTION_COLUMNS,
    OPTION_CARRY,
    OPTION_FORMAT,
    OPTION_ENCODING,
    OPTION_DELIMITER,
    OPTION_QUOTING,
    OPTION_HEADER_ROW,
    OPTION_SHEET,
    OPTION_DATE_ORDER,
    OPTION_DECIMAL,
    OPTION_DOCUMENTS,
    OPTION_OCR,

    OPTION_BASE_URL,
    OPTION_MODEL,
    OPTION_PROPOSER_MODEL,
    OPTION_SECOND_MODEL,
    OPTION_EMBEDDING_MODEL,
    OPTION_CONCURRENCY,
    OPTION_TIMEOUT,

    OPTION_THEME,
    OPTION_ASCII,
    OPTION_NO_MOUSE,

    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,

    /* The flags of the settings follow, in the order of setting_table. */
    OPTION_ON = OPTION_COUNT + SETTING_CONDITION,
    OPTION_JUDGE = OPTION_COUNT + SETTING_JUDGE,
    MOST_OPTIONS = OPTION_COUNT + MOST_SETTINGS,
};

struct verb_spec {
    const char *name, *operands, *help;
    size_t fewest, most; /* operands */
};

struct option_spec {
    const char *name;
    const char *value; /* what help calls it; NULL for a switch */
    unsigned verbs;    /* a bit for each verb that takes it */
    const char *help;
    const char *heading; /* of the group that starts here */
    char letter;
    bool sided; /* also as --left-NAME and --right-NAME */
    size_t id;  /* its index in `values`, in a list from option_list */
};

extern const struct verb_spec verb_table[VERB_COUNT];
extern const struct option_spec option_table[OPTION_COUNT];

struct option_list {
    struct option_spec items[MOST_OPTIONS];
    size_t count;
};

/* Every option, those made from the settings too, in the order of the help. */
struct option_list option_list(void);
struct option_spec option_of_setting(size_t index);

/* Borrows the arguments. What was not given is NULL, and a switch that was given is "yes". */
struct options {
    enum verb verb;
    const char *operands[2];
    size_t operand_count;
    const char *values[MOST_OPTIONS];
    const char *sided[2][MOST_OPTIONS];
    struct model_flags models;
};

bool options_parse(int count, char *const *arguments, struct options *options, struct error *err);

/* The session that the operand names, or NULL if the operands are tables. */
const char *options_session_operand(const struct options *options);

/* The FILE of `--judge key:FILE`, or NULL. */
const char *options_key_path(const struct options *options);
struct read_options options_reading(const struct options *options, enum side side);
struct export_options options_export(const struct options *options);

/* The options that `verb` takes, with examples. */
void help_print(FILE *out, enum verb verb);

/* The value of --method, or NULL. */
const char *options_method(const struct options *options);

/* Fails if --method names another method than `needed`, the only one under which `flag` works. */
bool options_check_method(const struct options *options, const char *flag, const char *needed,
                          struct error *err);

/* Rewords `err` as a failure of `flag`, which is given without its dashes. Returns false. */
bool fail_for_flag(const char *flag, struct error *err);

#endif
