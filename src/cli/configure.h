/* Applies a command line's question, targets, caps and models to an open session. */
#ifndef FDJ_CLI_CONFIGURE_H
#define FDJ_CLI_CONFIGURE_H

#include "session.h"

bool configure(const struct options *options, struct session *session, struct error *err);

#endif
