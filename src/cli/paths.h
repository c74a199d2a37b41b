/* The files that a command line names, checked before anything is created or spent. */
#ifndef FDJ_CLI_PATHS_H
#define FDJ_CLI_PATHS_H

#include "options.h"

/* Every output can be written, and is neither an input, the session, nor another output. */
bool paths_check(const struct options *options, struct error *err);

#endif
