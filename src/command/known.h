/* The command `known FILE`. */
#ifndef FDJ_COMMAND_KNOWN_H
#define FDJ_COMMAND_KNOWN_H

#include "fdj/command/call.h"

bool perform_known(struct work *work, const struct call *call, struct performance *performance,
                   struct error *err);

#endif
