/* Words on a line, and the parameters that a command's usage declares. */
#ifndef FDJ_COMMAND_GRAMMAR_H
#define FDJ_COMMAND_GRAMMAR_H

#include "fdj/command/table.h"

#define BLANKS " \t\r\n"

struct parameter {
    char name[96]; /* FEATURE, or a|b */
    bool optional, rest, choice;
};

/* False past the last. */
bool parameter_at(const struct command *command, size_t index, struct parameter *out);

static inline bool parameter_is(const struct parameter *parameter, const char *name)
{
    return text_equal(parameter->name, name);
}

/* Splits a|b. */
struct strings choices_split(const char *choices);

/* Appends the word at `*at` and moves past it. False for a quote that is never closed. */
bool word_read(const char **at, struct buffer *out);

#endif
