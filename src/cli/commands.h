/* Flags that stand for commands of the command language, so that the journal has them. */
#ifndef FDJ_CLI_COMMANDS_H
#define FDJ_CLI_COMMANDS_H

#include "fdj/command/table.h"

/* Carries out a command that is no job. `arguments` ends with a NULL. With `tell`, it says what was done. */
bool command_perform(struct work *work, enum command_id id, const char *const *arguments, bool tell,
                     struct error *err);

/* Says what the command's job will cost, journals it and runs it. */
bool command_run_job(struct work *work, enum command_id id, struct error *err);

#endif
