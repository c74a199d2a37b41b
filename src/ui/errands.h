/* Calls on their way to being carried out: waiting their turn, waiting for consent, or running as a job. */
#ifndef FDJ_UI_ERRANDS_H
#define FDJ_UI_ERRANDS_H

#include "fdj/command/call.h"

struct workbench;

/* Where a call came from, which is where its text goes back to if it is refused. */
enum source {
    FROM_KEY,
    FROM_PROMPT,
    FROM_EDITOR,
    FROM_SCRIPT,
};

struct errand {
    struct call call;
    enum source source;
    size_t line;   /* of a script */
    bool prepared; /* the job that had to come first has been tried */
};

struct errands {
    struct errand *items; /* waiting, the next one last */
    size_t count, capacity;

    struct errand running, asked;
    char *question; /* about `asked`; NULL while there is none */
    bool unsettled; /* the work has changed, and may need a design or measuring */
};

/* Each takes over the call. A script's calls wait their turn; the others are carried out at once. */
void errand_run(struct workbench *bench, struct errand errand);
void errand_run_line(struct workbench *bench, const char *line, enum source source);
bool errands_load_script(struct workbench *bench, const char *name, const char *text, struct error *err);
void errands_answer(struct workbench *bench, bool yes);

/* Collects a job that has ended, and starts whatever waited. */
void errands_advance(struct workbench *bench);
void errands_drop_waiting(struct errands *errands);
void errands_dispose(struct errands *errands);

#endif
