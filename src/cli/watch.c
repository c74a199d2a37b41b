#include "watch.h"

#include "ask.h"
#include "console.h"

#include "fdj/base/memory.h"
#include "fdj/report/terms.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define TICK_SECONDS 0.02
#define REDRAW_SECONDS 0.2

enum {
    BAR_WIDTH = 20
};

struct watch {
    struct work *work;
    pthread_t thread;
    bool running;
    atomic_bool stopping, bar;
    unsigned attempts_told;

    /* Where the present step was first seen, for the time left. */
    double step_start;
    uint64_t step_done, step_total;
};

static _Atomic(struct progress *) interruptible;

static void interrupt(int signal_number)
{
    (void)signal_number;
    struct progress *progress = interruptible;
    if (progress)
        progress->cancelled = true;
}

/* The handlers stay once the watch ends, so that a second interrupt cannot cut the results short. */
static void catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}

static enum user_reply ask(void *work, pair_id pair, bool can_undo)
{
    return ask_user(work, pair, can_undo);
}

static void tell_forecast(struct watch *watch, const struct view *view)
{
    const struct attempt_view *attempt = &view->attempt;
    if (attempt->number <= watch->attempts_told || attempt->forecast_calls <= 0)
        return;
    watch->attempts_told = attempt->number;
    console_say("Forecast at the lock: %s judge calls in all, %s of the pairs.",
                figure_count(attempt->forecast_calls).text, terms_share(view, attempt->forecast_calls).text);
}

static void add_step(struct watch *watch, struct buffer *line)
{
    const struct progress *progress = work_progress(watch->work);
    uint64_t done = progress->done;
    uint64_t total = progress->total;
    if (total != watch->step_total || done < watch->step_done) {
        watch->step_start = clock_seconds();
        watch->step_done = done;
        watch->step_total = total;
    }
    if (total == 0 || done > total)
        return;
    double share = (double)done / (double)total;
    buffer_add_text(line, " [");
    for (int i = 0; i < BAR_WIDTH; i++)
        buffer_add_char(line, i < (int)(share * BAR_WIDTH) ? '#' : '.');
    buffer_printf(line, "] %d%%", (int)(100 * share));
    double elapsed = clock_seconds() - watch->step_start;
    if (elapsed > 2 && done > watch->step_done) {
        double left = elapsed * (double)(total - done) / (double)(done - watch->step_done);
        buffer_printf(line, left < 100 ? ", %.0f s left" : ", %.0f min left", left < 100 ? left : left / 60);
    }
}

static void add_attempt_progress(struct watch *watch, const struct view *view, struct buffer *line)
{
    text_add_printable(line, view->activity);
    add_step(watch, line);
    buffer_printf(line, "  %s judged, %s matched", figure_count((double)view->judge_calls).text,
                  figure_count((double)view->matches).text);
    if (view->spent.usd > 0)
        buffer_printf(line, ", %s", figure_dollars(view->spent.usd).text);
}

/* The step's name comes last, where a narrow terminal cuts the line. */
static void add_sweep_progress(const struct view *view, struct buffer *line)
{
    const struct forecast *forecast = &view->forecast;
    bool has_bound = view->guarantee.state != GUARANTEE_VOID;
    buffer_printf(line, "%s matched", figure_count((double)view->matches).text);
    if (has_bound)
        buffer_printf(line, ", recall at least %s so far", figure_recall(view->sweep.recall_at_least).text);
    if (has_bound && *view->guarantee.assumption)
        buffer_printf(line, " if lineups notice %s", figure_promise(view->sweep.noticing).text);
    if (forecast->known) {
        buffer_printf(
            line, "; left: %s",
            figure_counted(forecast->calibrate_calls + forecast->confirm_calls, "request", "requests").text);
        if (forecast->usd > 0)
            buffer_printf(line, ", %s", figure_dollars(forecast->usd).text);
        if (!isnan(forecast->seconds))
            buffer_printf(line, ", %s min", figure_count(ceil(forecast->seconds / 60)).text);
    }
    buffer_add_text(line, " | ");
    text_add_printable(line, view->activity);
}

static void draw_bar(struct watch *watch, const struct view *view)
{
    struct buffer line = {0};
    if (view->sweep.active)
        add_sweep_progress(view, &line);
    else
        add_attempt_progress(watch, view, &line);
    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    console_shorten(&line, (size.ws_col ? size.ws_col : 80U) - 1);
    fprintf(stderr, "\r%s\x1B[K", line.data);
    buffer_dispose(&line);
}

static void *keep_watch(void *context)
{
    struct watch *watch = context;
    for (double drawn = clock_seconds(); !watch->stopping; clock_sleep(TICK_SECONDS)) {
        if (clock_seconds() - drawn < REDRAW_SECONDS)
            continue;
        drawn = clock_seconds();
        work_mutex_lock(watch->work);
        const struct view *view = work_view(watch->work);
        tell_forecast(watch, view);
        if (watch->bar && view->activity && view->settings->judge != JUDGE_USER)
            draw_bar(watch, view);
        work_mutex_unlock(watch->work);
    }
    return NULL;
}

struct watch *watch_start(struct work *work)
{
    struct watch *watch = xcalloc(1, sizeof *watch);
    watch->work = work;
    watch->attempts_told = work_view(work)->attempt.number;
    work_set_hooks(work, &(struct work_hooks){.notice = console_notice, .prompt = {work, ask}});
    interruptible = work_progress(work);
    catch_interrupts();
    return watch;
}

void watch_in_background(struct watch *watch)
{
    watch->bar = console_is_live();
    watch->running = pthread_create(&watch->thread, NULL, keep_watch, watch) == 0;
}

void watch_stop(struct watch *watch)
{
    watch->stopping = true;
    if (watch->running)
        pthread_join(watch->thread, NULL);
    interruptible = NULL;
    if (watch->bar)
        fputs("\r\x1B[K", stderr);
    tell_forecast(watch, work_view(watch->work));
    free(watch);
}
