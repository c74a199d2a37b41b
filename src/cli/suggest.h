/* The command lines that fdj suggests running next, fit to be pasted into a shell. */
#ifndef FDJ_CLI_SUGGEST_H
#define FDJ_CLI_SUGGEST_H

#include "options.h"

/* Appends a space and `word`, quoted if it needs to be. */
void suggest_add_word(struct buffer *command, const char *word);

/* Appends every option that was given, except those that name a session. */
void suggest_add_options_for_new_session(struct buffer *command, const struct options *options);

/* `opening`, the session's path, and the given options that a session does not keep: where the models are and
 * what to write. Without them the next command could send records to another server. The caller frees it. */
char *suggest_continuing(const char *opening, const char *path, const struct options *options);

#endif
