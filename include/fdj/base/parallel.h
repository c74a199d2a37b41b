/* Work spread over the cores, and the flags through which a long job is watched and stopped. */
#ifndef FDJ_BASE_PARALLEL_H
#define FDJ_BASE_PARALLEL_H

#include "fdj/base/error.h"

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

/* Any thread, or a signal handler, may set `cancelled` and `paused`. */
struct progress {
    atomic_bool cancelled, paused;
    _Atomic uint64_t done, total; /* of the current step; a total of 0 is unknown */
};

/* Each of these accepts a NULL `progress`. */
bool progress_cancelled(const struct progress *progress);
void progress_add(struct progress *progress, uint64_t amount);

/* Waits while paused. Fails with ERROR_STOPPED once cancelled. */
bool progress_check(const struct progress *progress, struct error *err);

/* The same failure, for a step that has reported its cancel. Always false. */
bool progress_stopped(struct error *err);

/* FDJ_THREADS if set, else the cores that the process may use. */
unsigned parallel_workers(void);

/* Calls `task` once for each index below `count`, in any order. `worker` is below parallel_workers(), and
 * no two calls at once share it. Returns false, with indexes left out, if cancelled. */
bool parallel_for(size_t count, void (*task)(void *context, size_t index, unsigned worker), void *context,
                  const struct progress *progress);

/* Monotonic time. */
double clock_seconds(void);
void clock_sleep(double seconds);

#endif
