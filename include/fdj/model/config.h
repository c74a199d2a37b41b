/* The user's files in the config folder: lines of text, with # for comments. */
#ifndef FDJ_MODEL_CONFIG_H
#define FDJ_MODEL_CONFIG_H

#include "fdj/base/error.h"

/* Gets each line that is not empty, trimmed and without its comment, and may write to it. */
struct line_reader {
    void *context;
    bool (*take)(void *context, char *line, struct error *err);
};

bool config_read_text(const char *name, const char *text, struct line_reader reader, struct error *err);

/* A file that does not exist has no lines. */
bool config_read_file(const char *name, struct line_reader reader, struct error *err);

/* Cuts the white space off both ends, in place. */
char *config_trim(char *text);

/* True if all of `text` is a number from `low` to `high`. */
bool config_number(const char *text, double low, double high, double *number);

/* An environment variable's value; NULL if it, or `name`, is unset or empty. */
const char *variable_value(const char *name);

#endif
