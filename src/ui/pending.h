/* Calls that are not finished: waiting their turn, waiting for consent, or running as a job. */
#ifndef FDJ_UI_PENDING_H
#define FDJ_UI_PENDING_H

#include "fdj/command/call.h"

/* Where a call came from, and so where its text goes back to if it is refused. */
enum source {
    FROM_KEY,
    FROM_PROMPT,
    FROM_EDITOR,
    FROM_SCRIPT,
};

struct pending_call {
    struct call call;
    enum source source;
    size_t line;   /* of a script */
    bool prepared; /* the job that had to come first has been tried */
};

struct pending_calls {
    struct pending_call *items; /* waiting, the next one last */
    size_t count, capacity;

    struct pending_call running, asked;
    char *question;    /* about `asked`; NULL while there is none */
    bool work_changed; /* the work has changed, and may need a design or measuring */
};

/* A call without arguments that the workbench makes itself. */
struct pending_call pending_call_for(enum command_id id);
bool pending_is(const struct pending_call *pending, enum command_id id);

/* Makes a command line that the workbench has written the next call. */
void pending_add_line(struct pending_calls *calls, const char *line);

/* Each takes over the call. The first puts it behind all that wait, the second holds it for an answer. */
void pending_add_last(struct pending_calls *calls, struct pending_call pending);
void pending_ask(struct pending_calls *calls, struct pending_call pending, const char *question);
void pending_drop_waiting(struct pending_calls *calls);
void pending_dispose(struct pending_calls *calls);

#endif
