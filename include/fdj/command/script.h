/* Workbench commands run without a screen. */
#ifndef FDJ_COMMAND_SCRIPT_H
#define FDJ_COMMAND_SCRIPT_H

#include "fdj/command/call.h"

#include <stdio.h>

/* One call for each line, comments included. */
struct script {
    struct call *items;
    size_t count, capacity;
};

/* Reads it all, so that a mistake on the last line is found before the first costs anything. */
bool script_parse(const char *name, const char *text, struct script *script, struct error *err);
void script_dispose(struct script *script);

/* Runs `text`, one command a line, with jobs on the calling thread. Commands that only concern the screen
 * are passed over, and what the others say goes to `log`. An error names `name` and the line. Sets `*quit`
 * if the script ends with `quit`. */
bool script_run(struct work *work, const char *name, const char *text, FILE *log, bool *quit,
                struct error *err);

#endif
