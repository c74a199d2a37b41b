/* find, match, gmatch and gsub on the script's budget. The first upvalue of each says which language its
 * patterns are in: Lua's for the string library, PCRE2's for `re`. */
#include "sandbox.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

enum {
    LONGEST_PATTERN = 4000,
    COMPILE_STEPS = 2000,
    COMPILE_STEPS_A_BYTE = 100,
    SEARCH_STEPS = 8,
    BYTES_A_STEP = 16,
};

#define NO_MATCH SIZE_MAX

struct search {
    struct compiled pattern;
    const char *subject;
    size_t length;
    bool unicode;
    size_t from, last_end;
};

void sandbox_forget_patterns(struct sandbox *sandbox)
{
    for (size_t i = 0; i < sandbox->patterns.count; i++)
        pcre2_code_free(sandbox->patterns.items[i].code);
    free(sandbox->patterns.items);
    memset(&sandbox->patterns, 0, sizeof sandbox->patterns);
    dictionary_dispose(&sandbox->pattern_keys);
}

static struct compiled compile(const char *text, size_t length, bool unicode, bool may_anchor,
                               struct error *err)
{
    struct compiled compiled = {0};
    if (unicode) {
        compiled.code = regex_compile(text, length, true, err);
        if (compiled.code)
            pcre2_pattern_info(compiled.code, PCRE2_INFO_CAPTURECOUNT, &compiled.captures);
        return compiled;
    }
    struct translation translation = {0};
    const char *problem = lua_pattern_translate(text, length, may_anchor, &translation);
    if (problem)
        error_set(err, ERROR_INPUT, "%s", problem);
    else
        compiled = (struct compiled){
            regex_compile(buffer_text(&translation.text), translation.text.length, false, err),
            translation.captures, translation.positions, 0};
    buffer_dispose(&translation.text);
    return compiled;
}

/* Every run pays once for each of its patterns, so that the cache decides no outcome. */
static struct compiled check_pattern(lua_State *lua, bool unicode, bool may_anchor)
{
    struct sandbox *sandbox = sandbox_of(lua);
    size_t length = 0;
    const char *text = luaL_checklstring(lua, 2, &length);
    luaL_argcheck(lua, length <= LONGEST_PATTERN, 2, "the pattern is too long");
    uint64_t price = COMPILE_STEPS + COMPILE_STEPS_A_BYTE * length;
    buffer_truncate(&sandbox->key, 0);
    buffer_add_char(&sandbox->key, (char)(2 * unicode + may_anchor));
    buffer_add(&sandbox->key, text, length);
    uint32_t number = dictionary_find(&sandbox->pattern_keys, sandbox->key.data, sandbox->key.length);
    if (number == DICTIONARY_ABSENT || sandbox->patterns.items[number].charged_run != sandbox->run)
        sandbox_charge(lua, price);
    if (number == DICTIONARY_ABSENT) {
        struct error err;
        struct compiled compiled = compile(text, length, unicode, may_anchor, &err);
        if (!compiled.code)
            luaL_error(lua, "%s", err.message);
        number = dictionary_add(&sandbox->pattern_keys, sandbox->key.data, sandbox->key.length);
        PUSH(&sandbox->patterns, compiled);
    }
    sandbox->patterns.items[number].charged_run = sandbox->run;
    return sandbox->patterns.items[number];
}

/* The subject is the first argument. A start is counted from 1, or from the end if negative. */
static struct search begin_search(lua_State *lua, lua_Integer start)
{
    struct search search = {.unicode = lua_toboolean(lua, lua_upvalueindex(1)), .last_end = NO_MATCH};
    search.subject = luaL_checklstring(lua, 1, &search.length);
    if (start < 0)
        start = GREATER(start + (lua_Integer)search.length + 1, 0);
    search.from = start > 0 ? (size_t)start - 1 : 0;
    if (search.unicode) {
        sandbox_charge(lua, search.length / BYTES_A_STEP);
        luaL_argcheck(lua, text_valid_length(search.subject, search.length) == search.length, 1,
                      "not valid UTF-8");
    }
    return search;
}

/* The groups of the next match, valid until the next search, or NULL. As in Lua, an empty match does not
 * count where the last match ended. */
static const size_t *next_match(lua_State *lua, struct search *search)
{
    struct matcher *matcher = &sandbox_of(lua)->matcher;
    for (; search->from <= search->length; search->from++) {
        if (search->unicode && ((unsigned char)search->subject[search->from] & 0xC0) == 0x80)
            continue;
        enum match_result result =
            matcher_find(matcher, search->pattern.code, search->subject, search->length, search->from, 0);
        sandbox_charge(lua, result == MATCH_EXHAUSTED ? UINT64_MAX : SEARCH_STEPS);
        if (result != MATCH_FOUND)
            break;
        if (matcher->groups[1] != search->last_end) {
            search->from = search->last_end = matcher->groups[1];
            return matcher->groups;
        }
    }
    return NULL;
}

/* Group 0 is the whole match. A group that took no part is false. */
static void push_group(lua_State *lua, const struct search *search, const size_t *groups, size_t group)
{
    size_t start = groups[2 * group];
    size_t end = groups[2 * group + 1];
    if (start == PCRE2_UNSET || end < start)
        lua_pushboolean(lua, false);
    else if (group > 0 && search->pattern.positions >> (group - 1) & 1)
        lua_pushinteger(lua, (lua_Integer)start + 1);
    else
        lua_pushlstring(lua, search->subject + start, end - start);
}

static int push_captures(lua_State *lua, const struct search *search, const size_t *groups, bool or_whole)
{
    uint32_t count = search->pattern.captures;
    luaL_checkstack(lua, (int)count + 1, NULL);
    for (size_t group = count == 0 && or_whole ? 0 : 1; group <= count; group++)
        push_group(lua, search, groups, group);
    return count == 0 ? or_whole : (int)count;
}

static int push_nil(lua_State *lua)
{
    lua_pushnil(lua);
    return 1;
}

static int find_plain(lua_State *lua, const struct search *search)
{
    size_t length = 0;
    const char *wanted = luaL_checklstring(lua, 2, &length);
    if (search->from > search->length)
        return push_nil(lua);
    const char *found = memmem(search->subject + search->from, search->length - search->from, wanted, length);
    size_t start = found ? (size_t)(found - search->subject) : search->length;
    sandbox_charge(lua, (start - search->from + length) / BYTES_A_STEP);
    if (!found)
        return push_nil(lua);
    lua_pushinteger(lua, (lua_Integer)start + 1);
    lua_pushinteger(lua, (lua_Integer)start + (lua_Integer)length);
    return 2;
}

static int search_find(lua_State *lua)
{
    struct search search = begin_search(lua, luaL_optinteger(lua, 3, 1));
    if (lua_toboolean(lua, 4))
        return find_plain(lua, &search);
    search.pattern = check_pattern(lua, search.unicode, true);
    const size_t *groups = next_match(lua, &search);
    if (!groups)
        return push_nil(lua);
    lua_pushinteger(lua, (lua_Integer)groups[0] + 1);
    lua_pushinteger(lua, (lua_Integer)groups[1]);
    return 2 + push_captures(lua, &search, groups, false);
}

static int search_match(lua_State *lua)
{
    struct search search = begin_search(lua, luaL_optinteger(lua, 3, 1));
    search.pattern = check_pattern(lua, search.unicode, true);
    const size_t *groups = next_match(lua, &search);
    return groups ? push_captures(lua, &search, groups, true) : push_nil(lua);
}

static int next_captures(lua_State *lua)
{
    struct search *search = lua_touserdata(lua, lua_upvalueindex(2));
    const size_t *groups = next_match(lua, search);
    return groups ? push_captures(lua, search, groups, true) : 0;
}

static int search_gmatch(lua_State *lua)
{
    struct search search = begin_search(lua, luaL_optinteger(lua, 3, 1));
    search.pattern = check_pattern(lua, search.unicode, false);
    lua_settop(lua, 1); /* the closure keeps the subject alive */
    *(struct search *)lua_newuserdatauv(lua, sizeof search, 0) = search;
    lua_pushcclosure(lua, next_captures, 2);
    return 1;
}

static void add_template(lua_State *lua, const struct search *search, const size_t *groups, luaL_Buffer *out)
{
    size_t length = 0;
    const char *text = lua_tolstring(lua, 3, &length);
    sandbox_charge(lua, length);
    for (size_t at = 0; at < length; at++) {
        if (text[at] != '%' || text[++at] == '%') {
            luaL_addchar(out, text[at]);
            continue;
        }
        size_t group = (unsigned char)text[at] - (size_t)'0';
        if (group > 9 || group > GREATER(search->pattern.captures, 1))
            luaL_error(lua, "a replacement has a '%%' that names no capture");
        push_group(lua, search, groups, search->pattern.captures ? group : 0);
        if (lua_toboolean(lua, -1))
            luaL_addvalue(out);
        else
            lua_pop(lua, 1);
    }
}

static void add_replacement(lua_State *lua, const struct search *search, const size_t *groups,
                            luaL_Buffer *out)
{
    if (lua_isstring(lua, 3)) {
        add_template(lua, search, groups, out);
        return;
    }
    size_t start = groups[0];
    if (lua_isfunction(lua, 3)) {
        lua_pushvalue(lua, 3);
        lua_call(lua, push_captures(lua, search, groups, true), 1);
    } else {
        push_group(lua, search, groups, search->pattern.captures > 0);
        lua_gettable(lua, 3);
    }
    if (lua_isstring(lua, -1)) {
        luaL_addvalue(out);
        return;
    }
    if (lua_toboolean(lua, -1))
        luaL_error(lua, "a replacement is a %s, not text", luaL_typename(lua, -1));
    lua_pop(lua, 1);
    luaL_addlstring(out, search->subject + start, search->last_end - start);
}

static int search_gsub(lua_State *lua)
{
    struct search search = begin_search(lua, 1);
    search.pattern = check_pattern(lua, search.unicode, true);
    luaL_argexpected(lua, lua_isstring(lua, 3) || lua_istable(lua, 3) || lua_isfunction(lua, 3), 3,
                     "string, table or function");
    lua_Integer most = luaL_optinteger(lua, 4, LUA_MAXINTEGER);
    if (!search.unicode && *lua_tostring(lua, 2) == '^')
        most = LESSER(most, 1);
    luaL_Buffer out;
    luaL_buffinit(lua, &out);
    size_t copied = 0;
    lua_Integer count = 0;
    for (const size_t *groups = NULL; count < most && (groups = next_match(lua, &search)); count++) {
        luaL_addlstring(&out, search.subject + copied, groups[0] - copied);
        copied = groups[1];
        add_replacement(lua, &search, groups, &out);
    }
    luaL_addlstring(&out, search.subject + copied, search.length - copied);
    luaL_pushresult(&out);
    lua_pushinteger(lua, count);
    return 2;
}

void sandbox_open_searches(lua_State *lua)
{
    static const luaL_Reg searches[] = {{"find", search_find},
                                        {"match", search_match},
                                        {"gmatch", search_gmatch},
                                        {"gsub", search_gsub},
                                        {0}};
    lua_getglobal(lua, "string");
    lua_pushboolean(lua, false);
    luaL_setfuncs(lua, searches, 1);
    lua_newtable(lua);
    lua_pushboolean(lua, true);
    luaL_setfuncs(lua, searches, 1);
    lua_setglobal(lua, "re");
}
