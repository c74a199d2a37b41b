/* From a command line to work that is ready to run. */
#ifndef FDJ_CLI_SESSION_H
#define FDJ_CLI_SESSION_H

#include "inputs.h"

struct session {
    struct work *work;
    struct inputs inputs;
    struct strings notices; /* what was guessed in reading, and other things to tell the user */
    bool created;           /* as opposed to reopened */
};

/* Reads the inputs, creates or reopens the session, and applies the flags to it. The session must be closed
 * whatever this returns. */
bool session_open(const struct options *options, struct session *session, struct error *err);

/* If memory runs out, fdj will say that the work is saved, and then the line `next_step`. */
void session_set_memory_advice(const char *next_step);

/* With `refused`, a new session on which nothing was spent leaves no file behind. */
void session_close(struct session *session, bool refused);

#endif
