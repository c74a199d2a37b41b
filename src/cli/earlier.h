/* What a command line brings from earlier work: `--reuse` and `--known`. */
#ifndef FDJ_CLI_EARLIER_H
#define FDJ_CLI_EARLIER_H

#include "session.h"

/* Applies the flags as `configure` does, and then these two. */
bool configure_from_earlier(const struct options *options, struct session *session, struct error *err);

/* Ends the refusal in `err` with the command that starts a new session from the one that --session names. */
void suggest_reuse(const struct options *options, struct error *err);

#endif
