/* Workbench commands run without a screen. */
#ifndef FDJ_COMMAND_SCRIPT_H
#define FDJ_COMMAND_SCRIPT_H

#include "fdj/workflow/work.h"

#include <stdio.h>

/* Runs `text`, one command a line, with jobs on the calling thread. Commands that only concern the screen
 * are passed over, and what the others say goes to `log`. An error names `name` and the line. Sets `*quit`
 * if the script ends with `quit`. */
bool script_run(struct work *work, const char *name, const char *text, FILE *log, bool *quit,
                struct error *err);

#endif
