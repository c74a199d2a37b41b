/* The commands that write a file. */
#ifndef FDJ_COMMAND_FILES_H
#define FDJ_COMMAND_FILES_H

#include "fdj/command/call.h"

bool perform_file(struct work *work, const struct call *call, struct performance *performance,
                  struct error *err);

/* With a leading ~/ as the home folder, since no shell stands between. The caller frees it. */
char *path_from_user(const char *path);

#endif
