/* Each run has a new Lua state, so nothing passes from one record to the next.
 *
 * Reach: a script gets the few globals listed below. Without metatables it has no finalisers, which Lua runs
 * with hooks off, and cannot feign a length; without coroutines and xpcall, all of its code runs under the
 * hook.
 *
 * Time: one account of steps pays for instructions, for bytes allocated, for searching and for those library
 * calls that can loop without allocating, so a script stops at the same point on any machine. What remains,
 * such as comparing two strings, is bounded by the cap on one block of memory, and a clock catches a script
 * that does little else. */
#include "sandbox.h"

#include "fdj/base/memory.h"

#include <lualib.h>
#include <string.h>

enum {
    HOOK_INSTRUCTIONS = 128,
    BYTES_A_STEP = 16,
    BASE_MEMORY = 16 << 20,
    MEMORY_A_BYTE = 128,
    BASE_BLOCK = 1 << 20,
    BLOCK_A_BYTE = 32,
    MOST_MEMORY = 256 << 20,
    MOST_KEPT_PATTERNS = 64,
};

static const char out_of_memory[] = "the script used too much memory";

struct sandbox *sandbox_new(const struct progress *progress)
{
    struct sandbox *sandbox = xcalloc(1, sizeof *sandbox);
    sandbox->progress = progress;
    matcher_open(&sandbox->matcher);
    return sandbox;
}

void sandbox_free(struct sandbox *sandbox)
{
    if (!sandbox)
        return;
    sandbox_forget_patterns(sandbox);
    matcher_close(&sandbox->matcher);
    buffer_dispose(&sandbox->key);
    free(sandbox);
}

static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    struct sandbox *sandbox = context;
    size_t held = block ? old_size : 0;
    if (size == 0) {
        sandbox->memory -= held;
        free(block);
        return NULL;
    }
    if (size > held) {
        bool refused = size > sandbox->largest_block || sandbox->memory + size - held > sandbox->most_memory;
        /* Lua answers a refusal by collecting all of its memory. */
        sandbox->matcher.steps -= (int64_t)((refused ? sandbox->memory : size - held) / BYTES_A_STEP);
        if (refused)
            return NULL;
    }
    void *moved = realloc(block, size);
    if (moved)
        sandbox->memory = sandbox->memory - held + size;
    return moved;
}

static void count_instructions(lua_State *lua, lua_Debug *debug)
{
    (void)debug;
    sandbox_charge(lua, HOOK_INSTRUCTIONS);
}

static int guarded_pcall(lua_State *lua)
{
    luaL_checkany(lua, 1);
    int status = lua_pcall(lua, lua_gettop(lua) - 1, LUA_MULTRET, 0);
    if (status == LUA_ERRMEM)
        sandbox_of(lua)->stopped = out_of_memory;
    sandbox_charge(lua, 1);
    luaL_checkstack(lua, 1, NULL);
    lua_pushboolean(lua, status == LUA_OK);
    lua_insert(lua, 1);
    return lua_gettop(lua);
}

/* Runs, in place of the caller, the library function that it guards. */
static int call_guarded(lua_State *lua)
{
    return lua_tocfunction(lua, lua_upvalueindex(1))(lua);
}

static void charge_range(lua_State *lua, lua_Integer first, lua_Integer last)
{
    sandbox_charge(lua, last > first ? (uint64_t)last - (uint64_t)first : 0);
}

static int guarded_rep(lua_State *lua)
{
    if (lua_rawlen(lua, 1) == 0) /* any other is paid for in memory */
        charge_range(lua, 0, luaL_checkinteger(lua, 2));
    return call_guarded(lua);
}

static int guarded_move(lua_State *lua)
{
    charge_range(lua, luaL_checkinteger(lua, 2), luaL_checkinteger(lua, 3));
    return call_guarded(lua);
}

/* For insert and remove. A table with a few dozen well-chosen keys can have a length near 2^63. */
static int guarded_shift(lua_State *lua, int arguments_with_index)
{
    if (lua_gettop(lua) >= arguments_with_index && !lua_isnil(lua, 2))
        charge_range(lua, luaL_checkinteger(lua, 2), (lua_Integer)lua_rawlen(lua, 1));
    return call_guarded(lua);
}

static int guarded_insert(lua_State *lua)
{
    return guarded_shift(lua, 3);
}

static int guarded_remove(lua_State *lua)
{
    return guarded_shift(lua, 2);
}

static int charged_comparison(lua_State *lua)
{
    sandbox_charge(lua, 4);
    if (lua_isnil(lua, lua_upvalueindex(1))) {
        lua_pushboolean(lua, lua_compare(lua, 1, 2, LUA_OPLT));
        return 1;
    }
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    lua_call(lua, 2, 1);
    return 1;
}

static int guarded_sort(lua_State *lua)
{
    lua_settop(lua, 2);
    lua_pushcclosure(lua, charged_comparison, 1);
    return call_guarded(lua);
}

/* Each of these works on the library at the top of the stack. */
static void guard(lua_State *lua, const char *name, lua_CFunction guarded)
{
    lua_getfield(lua, -1, name);
    lua_pushcclosure(lua, guarded, 1);
    lua_setfield(lua, -2, name);
}

static void withdraw(lua_State *lua, const char *name)
{
    lua_pushnil(lua);
    lua_setfield(lua, -2, name);
}

static void open_base(lua_State *lua)
{
    static const char *const allowed[] = {"assert",   "error",    "ipairs", "select",
                                          "tonumber", "tostring", "type"};
    luaL_requiref(lua, LUA_GNAME, luaopen_base, 0);
    lua_newtable(lua);
    for (size_t i = 0; i < COUNT_OF(allowed); i++) {
        lua_getfield(lua, -2, allowed[i]);
        lua_setfield(lua, -2, allowed[i]);
    }
    lua_rawseti(lua, LUA_REGISTRYINDEX, LUA_RIDX_GLOBALS);
    lua_register(lua, "pcall", guarded_pcall);
}

static int open_libraries(lua_State *lua)
{
    open_base(lua);
    luaL_requiref(lua, LUA_UTF8LIBNAME, luaopen_utf8, 1);
    luaL_requiref(lua, LUA_MATHLIBNAME, luaopen_math, 1);
    withdraw(lua, "random");
    withdraw(lua, "randomseed");
    luaL_requiref(lua, LUA_TABLIBNAME, luaopen_table, 1);
    sandbox_open_walks(lua);
    guard(lua, "insert", guarded_insert);
    guard(lua, "remove", guarded_remove);
    guard(lua, "move", guarded_move);
    guard(lua, "sort", guarded_sort);
    luaL_requiref(lua, LUA_STRLIBNAME, luaopen_string, 1);
    withdraw(lua, "dump");
    guard(lua, "rep", guarded_rep);
    sandbox_open_searches(lua);
    return 0;
}

static void set_budgets(struct sandbox *sandbox, size_t input_length)
{
    sandbox->run++;
    sandbox->stopped = NULL;
    sandbox->matcher.steps = regex_budget(input_length);
    sandbox->most_memory = LESSER(BASE_MEMORY + MEMORY_A_BYTE * input_length, MOST_MEMORY);
    sandbox->largest_block = BASE_BLOCK + BLOCK_A_BYTE * input_length;
    sandbox_start_clock(sandbox);
    if (sandbox->patterns.count > MOST_KEPT_PATTERNS)
        sandbox_forget_patterns(sandbox);
}

bool sandbox_run(struct sandbox *sandbox, size_t input_length, lua_CFunction body, void *argument,
                 struct error *err)
{
    set_budgets(sandbox, input_length);
    lua_State *lua = lua_newstate(allocate, sandbox);
    if (!lua)
        return FAIL(err, ERROR_FAILED, "%s", out_of_memory);
    lua_pushcfunction(lua, open_libraries);
    int status = lua_pcall(lua, 0, 0, 0);
    if (status == LUA_OK) {
        lua_sethook(lua, count_instructions, LUA_MASKCOUNT, HOOK_INSTRUCTIONS);
        lua_pushcfunction(lua, body);
        lua_pushlightuserdata(lua, argument);
        status = lua_pcall(lua, 1, 0, 0);
    }
    if (status == LUA_ERRMEM)
        sandbox->stopped = out_of_memory;
    if (sandbox->stopped)
        error_set(err, ERROR_INPUT, "%s", sandbox->stopped);
    else if (status != LUA_OK)
        error_set(err, ERROR_INPUT, "%s",
                  lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1) : "the script raised an error");
    lua_close(lua);
    return status == LUA_OK;
}
