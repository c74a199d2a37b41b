/* Runs the built program as a user would: from a shell, in the scratch folder. */
#ifndef FDJ_TESTS_SHELL_H
#define FDJ_TESTS_SHELL_H

#include "support/test.h"

#include "fdj/base/buffer.h"

struct cJSON;

/* What the last command left. Starts as `{0}`. */
struct shell {
    struct buffer out, err, file;
    struct cJSON *json;
};

/* Runs a command line, in which `fdj` is the program under test, and fails unless it exits with `status`. */
void shell_run(struct shell *shell, int status, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same, for a command that must fail with one line that holds `message`. */
void shell_refuses(struct shell *shell, int status, const char *command, const char *message);

/* These borrow from the shell until they are next called. */
const char *shell_file(struct shell *shell, const char *name);
const struct cJSON *shell_member(struct shell *shell, const char *name, const char *member);
double shell_number(struct shell *shell, const char *name, const char *member);

void shell_dispose(struct shell *shell);

/* Writes left.csv, right.csv and key.csv: synthetic listings with the ids L0, L1... and R0, R1..., of which
 * the first `matches` describe the same item and share the words "item N.". */
void write_listings(unsigned rows, unsigned matches);

#endif
