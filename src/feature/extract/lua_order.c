/* pairs and next in the order of the keys. Lua's own order follows a hash that is seeded with the time and an
 * address, so one script would read different values from one text. */
#include "sandbox.h"

enum {
    SORT_STEPS_A_KEY = 8,
};

/* Booleans, numbers, texts, and last the keys that have only an address. */
static bool is_before(lua_State *lua, int first, int second)
{
    int type = lua_type(lua, first);
    if (type != lua_type(lua, second))
        return type < lua_type(lua, second);
    if (type == LUA_TBOOLEAN)
        return lua_toboolean(lua, first) < lua_toboolean(lua, second);
    if (type == LUA_TNUMBER || type == LUA_TSTRING)
        return lua_compare(lua, first, second, LUA_OPLT);
    return (uintptr_t)lua_topointer(lua, first) < (uintptr_t)lua_topointer(lua, second);
}

/* The number of comparisons depends on the hash, so they cost no steps and only look at the clock. */
static int compare_keys(lua_State *lua)
{
    sandbox_charge(lua, 0);
    lua_pushboolean(lua, is_before(lua, 1, 2));
    return 1;
}

static int ordered_next(lua_State *lua)
{
    enum {
        TABLE = 1,
        LAST,
        LEAST,
        KEY,
    };
    luaL_checktype(lua, TABLE, LUA_TTABLE);
    lua_settop(lua, LAST);
    lua_settop(lua, KEY);
    while (lua_next(lua, TABLE)) {
        lua_pop(lua, 1);
        sandbox_charge(lua, 1);
        if (is_before(lua, LAST, KEY) && (lua_isnil(lua, LEAST) || is_before(lua, KEY, LEAST)))
            lua_copy(lua, KEY, LEAST);
    }
    lua_pushvalue(lua, LEAST);
    return lua_rawget(lua, TABLE) == LUA_TNIL ? 1 : 2;
}

/* The upvalues are the table, its sorted keys and the index reached. A key cleared on the way is skipped. */
static int next_listed(lua_State *lua)
{
    lua_Integer index = lua_tointeger(lua, lua_upvalueindex(3));
    for (; lua_rawgeti(lua, lua_upvalueindex(2), ++index) != LUA_TNIL; lua_pop(lua, 2)) {
        lua_pushvalue(lua, -1);
        if (lua_rawget(lua, lua_upvalueindex(1)) != LUA_TNIL) {
            lua_pushinteger(lua, index);
            lua_replace(lua, lua_upvalueindex(3));
            return 2;
        }
    }
    return 1;
}

/* The upvalue is Lua's own table.sort. */
static int ordered_pairs(lua_State *lua)
{
    luaL_checktype(lua, 1, LUA_TTABLE);
    lua_settop(lua, 1);
    lua_newtable(lua);
    lua_pushnil(lua);
    for (lua_Integer count = 1; lua_next(lua, 1); count++) {
        sandbox_charge(lua, SORT_STEPS_A_KEY);
        lua_copy(lua, -2, -1);
        lua_rawseti(lua, 2, count);
    }
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_pushvalue(lua, 2);
    lua_pushcfunction(lua, compare_keys);
    lua_call(lua, 2, 0);
    lua_pushinteger(lua, 0);
    lua_pushcclosure(lua, next_listed, 3);
    return 1;
}

void sandbox_open_walks(lua_State *lua)
{
    lua_getfield(lua, -1, "sort");
    lua_pushcclosure(lua, ordered_pairs, 1);
    lua_setglobal(lua, "pairs");
    lua_register(lua, "next", ordered_next);
}
