/* Lua for scripts that nobody has read. */
#ifndef FDJ_FEATURE_SANDBOX_H
#define FDJ_FEATURE_SANDBOX_H

#include "regex.h"

#include "fdj/base/map.h"
#include "fdj/base/parallel.h"

#include <lauxlib.h>
#include <lua.h>

/* A Lua pattern as a PCRE2 pattern over bytes. */
struct translation {
    struct buffer text;
    uint32_t captures;
    uint32_t positions; /* bit i is set if capture i + 1 is "()" */
};

/* Returns what is wrong with the pattern, or NULL. Without `may_anchor`, a leading ^ is a character. */
const char *lua_pattern_translate(const char *pattern, size_t length, bool may_anchor,
                                  struct translation *out);

struct compiled {
    pcre2_code *code;
    uint32_t captures, positions;
    uint64_t charged_run;
};

/* One thread's means for running scripts. Only compiled patterns outlive a run. */
struct sandbox {
    struct matcher matcher; /* its steps are the whole run's */
    const struct progress *progress;
    uint64_t run;
    size_t memory, most_memory, largest_block;
    double started, started_processor;
    const char *stopped; /* why the run must end, or NULL */

    struct dictionary pattern_keys;
    struct {
        struct compiled *items;
        size_t count, capacity;
    } patterns;
    struct buffer key; /* here, since a Lua error skips the clean-up of locals */
};

struct sandbox *sandbox_new(const struct progress *progress);
void sandbox_free(struct sandbox *sandbox);

/* Calls `body` with `argument` as a light userdata, in a new Lua state whose budgets suit `input_length`
 * bytes. On failure, `sandbox->stopped` tells a spent budget from a mistake. */
bool sandbox_run(struct sandbox *sandbox, size_t input_length, lua_CFunction body, void *argument,
                 struct error *err);

struct sandbox *sandbox_of(lua_State *lua);
void sandbox_start_clock(struct sandbox *sandbox);

/* Raises an error that no script can catch if the budget does not cover `steps`. */
void sandbox_charge(lua_State *lua, uint64_t steps);

/* Adds pairs and next. The table library is at the top of the stack, still unguarded. */
void sandbox_open_walks(lua_State *lua);

/* Replaces the searches of the string library, and adds the same over PCRE2 as the library `re`. */
void sandbox_open_searches(lua_State *lua);
void sandbox_forget_patterns(struct sandbox *sandbox);

#endif
