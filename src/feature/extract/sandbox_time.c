/* The limits on a script's time: a count of steps, and a clock. See sandbox.c. */
#include "sandbox.h"

#include "fdj/base/memory.h"

#include <time.h>

enum {
    MOST_SECONDS = 2,
};

static const char out_of_time[] = "the script ran too long; look for a loop or a pattern that never ends";

struct sandbox *sandbox_of(lua_State *lua)
{
    void *sandbox = NULL;
    lua_getallocf(lua, &sandbox);
    return sandbox;
}

static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* The thread's own time decides, so that a busy machine fails no script. The wall clock is cheaper to read.
 */
static bool is_overdue(const struct sandbox *sandbox)
{
    return clock_seconds() - sandbox->started > MOST_SECONDS &&
           processor_seconds() - sandbox->started_processor > MOST_SECONDS;
}

void sandbox_charge(lua_State *lua, uint64_t steps)
{
    struct sandbox *sandbox = sandbox_of(lua);
    sandbox->matcher.steps -= (int64_t)LESSER(steps, INT32_MAX);
    if (!sandbox->stopped &&
        (sandbox->matcher.steps < 0 || progress_cancelled(sandbox->progress) || is_overdue(sandbox)))
        sandbox->stopped = out_of_time;
    if (sandbox->stopped)
        luaL_error(lua, "%s", sandbox->stopped);
}

void sandbox_start_clock(struct sandbox *sandbox)
{
    sandbox->started = clock_seconds();
    sandbox->started_processor = processor_seconds();
}
