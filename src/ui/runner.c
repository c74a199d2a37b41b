#include "runner.h"

#include "terminal.h"

#include <string.h>

static void on_notice(void *context, const char *text)
{
    struct runner *runner = context;
    pthread_mutex_lock(&runner->mutex);
    strings_add(&runner->notices, text);
    pthread_mutex_unlock(&runner->mutex);
    terminal_wake();
}

static enum user_reply ask_user(void *context, pair_id pair, bool can_undo)
{
    struct runner *runner = context;
    pthread_mutex_lock(&runner->mutex);
    runner->question = (struct open_question){true, can_undo, pair, runner->question.serial + 1};
    terminal_wake();
    while (runner->question.waiting && !progress_cancelled(work_progress(runner->work)))
        pthread_cond_wait(&runner->replied, &runner->mutex);
    enum user_reply reply = runner->question.waiting ? USER_STOP : runner->reply;
    runner->question.waiting = false;
    pthread_mutex_unlock(&runner->mutex);
    return reply;
}

void runner_init(struct runner *runner, struct work *work)
{
    *runner = (struct runner){.work = work};
    pthread_mutex_init(&runner->mutex, NULL);
    pthread_cond_init(&runner->replied, NULL);
    work_set_hooks(work, &(struct work_hooks){runner, on_notice, {runner, ask_user}, .shows_values = true});
}

void runner_dispose(struct runner *runner)
{
    work_set_hooks(runner->work, &(struct work_hooks){0});
    pthread_cond_destroy(&runner->replied);
    pthread_mutex_destroy(&runner->mutex);
    strings_dispose(&runner->notices);
}

static void *run(void *context)
{
    struct runner *runner = context;
    runner->ok = work_run(runner->work, &runner->job, &runner->error);
    runner->finished = true;
    terminal_wake();
    return NULL;
}

bool runner_start(struct runner *runner, struct job job, struct error *err)
{
    runner->job = job;
    runner->finished = false;
    int failure = pthread_create(&runner->thread, NULL, run, runner);
    runner->running = !failure;
    return !failure || FAIL(err, ERROR_FAILED, "cannot start a thread: %s; try again", strerror(failure));
}

bool runner_collect(struct runner *runner)
{
    if (!runner->running || !runner->finished)
        return false;
    pthread_join(runner->thread, NULL);
    runner->running = false;
    work_progress(runner->work)->cancelled = false;
    work_progress(runner->work)->paused = false;
    return true;
}

void runner_cancel(struct runner *runner)
{
    if (!runner->running)
        return;
    pthread_mutex_lock(&runner->mutex);
    work_progress(runner->work)->cancelled = true;
    work_progress(runner->work)->paused = false;
    pthread_cond_signal(&runner->replied);
    pthread_mutex_unlock(&runner->mutex);
}

struct strings runner_take_notices(struct runner *runner)
{
    pthread_mutex_lock(&runner->mutex);
    struct strings notices = runner->notices;
    runner->notices = (struct strings){0};
    pthread_mutex_unlock(&runner->mutex);
    return notices;
}

struct open_question runner_question(struct runner *runner)
{
    pthread_mutex_lock(&runner->mutex);
    struct open_question question = runner->question;
    pthread_mutex_unlock(&runner->mutex);
    return question;
}

void runner_reply(struct runner *runner, unsigned serial, enum user_reply reply)
{
    pthread_mutex_lock(&runner->mutex);
    if (runner->question.waiting && runner->question.serial == serial) {
        runner->question.waiting = false;
        runner->reply = reply;
        pthread_cond_signal(&runner->replied);
    }
    pthread_mutex_unlock(&runner->mutex);
}
