#include "fdj/base/parallel.h"

#include "fdj/base/c_locale.h"
#include "fdj/base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <time.h>
#include <unistd.h>

enum {
    MOST_WORKERS = 64,
};

bool progress_cancelled(const struct progress *progress)
{
    return progress && atomic_load(&progress->cancelled);
}

void progress_add(struct progress *progress, uint64_t amount)
{
    if (progress)
        atomic_fetch_add(&progress->done, amount);
}

bool progress_stopped(struct error *err)
{
    return FAIL(err, ERROR_STOPPED, "interrupted; the work so far is kept");
}

bool progress_check(const struct progress *progress, struct error *err)
{
    while (progress && atomic_load(&progress->paused) && !progress_cancelled(progress))
        clock_sleep(0.1);
    return !progress_cancelled(progress) || progress_stopped(err);
}

static long usable_cores(void)
{
#ifdef __linux__
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return CPU_COUNT(&cores);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

unsigned parallel_workers(void)
{
    const char *setting = getenv("FDJ_THREADS");
    long count = setting && *setting ? strtol(setting, NULL, 10) : usable_cores();
    return (unsigned)CLAMP(count, 1, MOST_WORKERS);
}

struct team {
    void (*task)(void *context, size_t index, unsigned worker);
    void *context;
    const struct progress *progress;
    size_t count;
    atomic_size_t next_index;
    atomic_uint next_worker;
};

static void *take_tasks(void *argument)
{
    struct team *team = argument;
    unsigned worker = atomic_fetch_add(&team->next_worker, 1);
    locale_t former = c_locale_enter();
    while (!progress_cancelled(team->progress)) {
        size_t index = atomic_fetch_add(&team->next_index, 1);
        if (index >= team->count)
            break;
        team->task(team->context, index, worker);
    }
    c_locale_leave(former);
    return NULL;
}

bool parallel_for(size_t count, void (*task)(void *context, size_t index, unsigned worker), void *context,
                  const struct progress *progress)
{
    struct team team = {.task = task, .context = context, .progress = progress, .count = count};
    pthread_t threads[MOST_WORKERS];
    size_t workers = parallel_workers();
    size_t started = 0;
    while (started + 1 < LESSER(workers, count) &&
           pthread_create(&threads[started], NULL, take_tasks, &team) == 0)
        started++;
    take_tasks(&team);
    for (size_t i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    return !progress_cancelled(progress);
}

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void clock_sleep(double seconds)
{
    time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}
