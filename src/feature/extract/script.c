/* The script extractor: a Lua chunk that sees `text` and `record`, and returns values or lists of them. */
#include "extractor.h"
#include "sandbox.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

enum {
    BASE_OUTPUT = 16 << 10,
    OUTPUT_A_BYTE = 16,
};

struct sandboxes {
    unsigned count;
    struct sandbox **items;
};

struct script_call {
    const char *source;
    const struct extract_job *job;
    uint32_t row;
    struct buffer text;
    size_t room; /* for what the script returns, in bytes */
    struct sink *sink;
};

static int load_script(lua_State *lua)
{
    const struct script_call *call = lua_touserdata(lua, 1);
    if (luaL_loadbufferx(lua, call->source, strlen(call->source), "=script", "t") != LUA_OK)
        lua_error(lua);
    return 0;
}

static bool check_script(const char *source, struct error *err)
{
    struct sandbox *sandbox = sandbox_new(NULL);
    bool ok = sandbox_run(sandbox, 0, load_script, &(struct script_call){.source = source}, err);
    sandbox_free(sandbox);
    return ok;
}

static void set_inputs(lua_State *lua, const struct script_call *call)
{
    const struct extract_job *job = call->job;
    lua_pushstring(lua, buffer_text(&call->text));
    lua_setglobal(lua, "text");
    lua_newtable(lua);
    for (size_t i = 0; i < job->column_count; i++) {
        lua_pushstring(lua, job_cell(job, call->row, i));
        lua_setfield(lua, -2, job->table->columns.items[job->columns[i]]);
    }
    lua_setglobal(lua, "record");
}

/* A script works on bytes, so it may cut a character in two. */
static void add_repaired(struct sink *sink, const char *bytes, size_t length)
{
    struct buffer text = {0};
    for (size_t at = 0; at < length;) {
        int32_t character = 0;
        at += text_decode(bytes + at, length - at, &character);
        text_add_character(&text, character ? character : ' ');
    }
    sink_add(sink, buffer_text(&text), text.length);
    buffer_dispose(&text);
}

static void take_value(lua_State *lua, int index, struct script_call *call)
{
    if (!lua_toboolean(lua, index))
        return;
    if (lua_type(lua, index) == LUA_TNUMBER && call->sink->type == VALUE_NUMBER) {
        sink_add_number(call->sink, lua_tonumber(lua, index));
        return;
    }
    if (!lua_isstring(lua, index))
        luaL_error(lua, "the script returned a %s; return text, a number, a list of those, or nil",
                   luaL_typename(lua, index));
    size_t length = 0;
    const char *bytes = lua_tolstring(lua, index, &length);
    if (length > call->room)
        luaL_error(lua, "the script returned far more text than the record holds");
    call->room -= length;
    add_repaired(call->sink, bytes, length);
}

static void take_list(lua_State *lua, int index, struct script_call *call)
{
    lua_Integer key = 1;
    for (; lua_rawgeti(lua, index, key) != LUA_TNIL; key++) {
        sandbox_charge(lua, 1);
        take_value(lua, -1, call);
        lua_pop(lua, 1);
    }
    if (key == 1 && lua_next(lua, index))
        luaL_error(lua, "the script returned a table that is not a list");
    lua_settop(lua, index);
}

static int run_script(lua_State *lua)
{
    struct script_call *call = lua_touserdata(lua, 1);
    set_inputs(lua, call);
    load_script(lua);
    lua_call(lua, 0, 1);
    (lua_istable(lua, -1) ? take_list : take_value)(lua, lua_gettop(lua), call);
    return 0;
}

static void read_by_script(const struct extract_job *job, uint32_t row, struct sink *sink)
{
    struct sandbox **sandbox = &((struct sandboxes *)job->state)->items[sink->worker];
    if (!*sandbox)
        *sandbox = sandbox_new(job->progress);
    struct script_call call = {.source = job->spec->source, .job = job, .row = row, .sink = sink};
    job_add_text(&call.text, job, row, '\n');
    call.room = BASE_OUTPUT + OUTPUT_A_BYTE * call.text.length;
    struct error err;
    if (!sandbox_run(*sandbox, call.text.length, run_script, &call, &err))
        sink_fail(sink, err.message);
    sink->exhausted = (*sandbox)->stopped != NULL;
    buffer_dispose(&call.text);
}

static void prepare_sandboxes(struct extract_job *job)
{
    struct sandboxes *sandboxes = job->state = xcalloc(1, sizeof *sandboxes);
    sandboxes->count = parallel_workers();
    sandboxes->items = xcalloc(sandboxes->count, sizeof *sandboxes->items);
}

static void free_sandboxes(struct extract_job *job)
{
    struct sandboxes *sandboxes = job->state;
    for (unsigned i = 0; i < sandboxes->count; i++)
        sandbox_free(sandboxes->items[i]);
    free(sandboxes->items);
    free(sandboxes);
}

const struct extractor script_extractor = {
    .check = check_script,
    .prepare = prepare_sandboxes,
    .read_record = read_by_script,
    .finish = free_sandboxes,
    .has_budget = true,
};
