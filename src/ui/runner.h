/* The thread on which jobs run, and what passes between it and the screen. Its own mutex is never held
 * while taking the work's lock. */
#ifndef FDJ_UI_RUNNER_H
#define FDJ_UI_RUNNER_H

#include "fdj/workflow/work.h"

#include <pthread.h>

/* A pair put to the user as judge. */
struct open_question {
    bool waiting, can_undo;
    pair_id pair;
    unsigned serial; /* rises with each */
};

struct runner {
    struct work *work;
    struct job job;
    bool running; /* from runner_start until runner_collect */

    pthread_t thread;
    atomic_bool finished;
    bool ok;
    struct error error;

    pthread_mutex_t mutex; /* guards the rest */
    pthread_cond_t replied;
    struct strings notices;
    struct open_question question;
    enum user_reply reply;
};

void runner_init(struct runner *runner, struct work *work);
void runner_dispose(struct runner *runner);
bool runner_start(struct runner *runner, struct job job, struct error *err);

/* True once, when the job has ended; `ok` and `error` then say how. */
bool runner_collect(struct runner *runner);
void runner_cancel(struct runner *runner);

/* The caller disposes of them. */
struct strings runner_take_notices(struct runner *runner);
struct open_question runner_question(struct runner *runner);

/* Does nothing unless the question with this serial is still waiting. */
void runner_reply(struct runner *runner, unsigned serial, enum user_reply reply);

#endif
