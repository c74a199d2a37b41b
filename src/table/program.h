/* Runs another program on a file's bytes, within limits of time, memory and output. */
#ifndef FDJ_TABLE_PROGRAM_H
#define FDJ_TABLE_PROGRAM_H

#include "source.h"

/* The name under which the program finds its input. It is a regular file, and no user's text is in its name.
 */
#define PROGRAM_INPUT "/dev/stdin"

struct program {
    const char *const *arguments; /* starting with the program's name, and ending in NULL */
    const char *package;          /* what to install if it is missing */
    const char *refusal;          /* what it says of the input if the program fails */
    size_t most_output;
};

/* Appends the program's output. Fails with ERROR_FAILED if the program cannot be run, and with ERROR_INPUT if
 * it fails or passes a limit. */
bool program_run(struct program program, const char *input, size_t length, struct buffer *out,
                 struct error *err);

#endif
