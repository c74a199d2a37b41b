#include "support/test.h"

#include "support/extracting.h"

#include "fdj/base/memory.h"

#include <lauxlib.h>
#include <lualib.h>
#include <string.h>
#include <unistd.h>

static struct extracted script_on(const char *script, const struct table *table, uint32_t row)
{
    char *definition = xformat("exact(script([===[%s]===]))", script);
    struct extracted result = extracted_from(definition, table, row);
    free(definition);
    return result;
}

static struct extracted script(const char *source)
{
    struct table *table = text_table((const char *[]){"Zo\xC3\xAB paid 12.50 on 3 May 2024"}, 1);
    struct extracted result = script_on(source, table, 0);
    table_free(table);
    return result;
}

TEST(a_script_returns_values_lists_or_nothing)
{
    assert_string_equal(script("return text:match('%a+ %d+')").text, "paid 12");
    assert_string_equal(script("return {record.text:sub(1, 3), 7, false, 7}").text, "Zo\xEF\xBF\xBD|7");
    assert_string_equal(script("return nil").text, "");
    assert_string_equal(script("local t = {3, 1, 2} table.sort(t) table.insert(t, 1, 9) return t").text,
                        "9|1|2|3");
    assert_string_equal(script("return select(2, pcall(error, 'caught'))").text, "caught");
    assert_string_equal(extracted("date(script('return text'))", "3 May 2024").text, "2024-05-03");
    assert_string_equal(extracted("number(script('return -1e-7'))", "a").text, "-1e-07");
}

TEST(a_script_has_pcre2_at_hand)
{
    assert_string_equal(script("return re.match(text, [[^\\w+]])").text, "Zo\xC3\xAB");
    assert_string_equal(script("return re.gsub(text, [[(\\d+)\\.(\\d+)|(x)]], '%2,%1%3'):sub(11, 15)").text,
                        "50,12");
    assert_string_equal(
        script("local t = {} for n in re.gmatch(text, [[\\b\\d{1,2}\\b]]) do t[#t + 1] = n end return t")
            .text,
        "12|50|3");
    assert_string_equal(script("return re.gsub(text:sub(1, 4), '', '-')").text, "-Z-o-\xC3\xAB-");
}

TEST(mistakes_are_reported_with_their_line)
{
    assert_contains(script("local a\nreturn a.b").text, "failed: script:2: attempt to index");
    assert_contains(script("return {a = true}").text, "not a list");
    assert_contains(script("return {{}}").text, "returned a table");
    assert_contains(script("return text:rep(9000)").text, "far more text");
    assert_contains(script("return re.find(text, '(')").text, "missing closing parenthesis");
    assert_contains(script("return re.find(text:sub(1, 3), 'a')").text, "not valid UTF-8");

    static const char *const unloadable[][2] = {{"exact(script('return +'))", "script:1:"},
                                                {"exact(script('\x1BLuaT'))", "binary chunk"}};
    struct table *table = text_table((const char *[]){"a"}, 1);
    for (size_t i = 0; i < COUNT_OF(unloadable); i++) {
        struct error err;
        struct feature_spec spec;
        assert_ok(feature_spec_parse(unloadable[i][0], &spec, &err), &err);
        assert_false(feature_spec_check(&spec, (struct tables){{table, table}}, &err));
        assert_contains(err.message, unloadable[i][1]);
        feature_spec_dispose(&spec);
    }
    table_free(table);
}

TEST(a_script_reaches_nothing_outside_its_record)
{
    assert_string_equal(
        script("local t = {} for name in pairs(_ENV) do t[#t + 1] = name end "
               "table.sort(t) return table.concat(t, ' ')")
            .text,
        "assert error ipairs math next pairs pcall re record select string table text tonumber "
        "tostring type utf8");
    assert_string_equal(script("return tostring(('').dump or math.random)").text, "nil");
    struct path path = scratch_path("written");
    char *source = xformat("io.open('%s', 'w')", path.text);
    assert_contains(script(source).text, "global 'io'");
    assert_int_not_equal(access(path.text, F_OK), 0);
    free(source);
}

TEST(a_script_that_runs_away_is_stopped)
{
    static const char *const endless[] = {
        "while true do end",
        "while true do pcall(pcall, function() while true do end end) end",
        "pcall(string.find, ('a'):rep(60), ('a*'):rep(30) .. '%d') return 'went on'",
        "return re.match(('a'):rep(60) .. '!', '(a+)+$')",
        "return ('a'):rep(1e5):gsub('.-%d', '')",
        "return (''):rep(1e18)",
        "table.move({}, 1, 1e18, 2)",
        "local t = {} for i = 61, 0, -1 do t[1 << i] = 1 end while true do table.insert(t, 1, 1) end",
        "local t = {} for i = 1, 3e4 do t[i] = -i end while true do table.sort(t, math.ult) end",
        "local s = ('a'):rep(5e5) while true do s:upper() end",
        "local t = {} for i = 1, 1e4 do t[-i] = i end while true do pairs(t) next(t) end",
        "for i = 1, 1e9 do text:find('x' .. i) end",
    };
    for (size_t i = 0; i < COUNT_OF(endless); i++)
        assert_contains(script(endless[i]).text, "failed: the script ran too long");
}

TEST(a_script_that_eats_memory_is_stopped)
{
    static const char *const greedy[] = {
        "local s = 'a' while true do s = s .. s end",
        "local t = {} while true do t[#t + 1] = ('a'):rep(1e5) end",
        "pcall(string.rep, 'a', 1e9) return 'went on'",
        "local function f() return 1 + f() end return f()",
    };
    for (size_t i = 0; i < COUNT_OF(greedy); i++)
        assert_contains(script(greedy[i]).text, "failed: the script used too much memory");
}

TEST(a_table_is_walked_in_the_order_of_its_keys)
{
    static const char *const walks[] = {"pairs(t)", "next, t"};
    for (size_t i = 0; i < COUNT_OF(walks); i++) {
        char *source = xformat("local t, out = {'x', 'y', [-0.5] = 1, [true] = 1, [false] = 1}, {} "
                               "for word in text:gmatch('%%w+') do t[word] = 1 end "
                               "for key in %s do out[#out + 1] = tostring(key) t[key], t.on = nil end "
                               "return table.concat(out, ' ') .. ' ' .. tostring(next(t))",
                               walks[i]);
        assert_string_equal(script(source).text, "false true -0.5 1 2 12 2024 3 50 May Zo paid nil");
        free(source);
    }
    assert_contains(script("pairs(nil)").text, "table expected");
}

TEST(no_state_passes_between_records)
{
    struct table *table = text_table(NULL, 0);
    while (table->row_count < 40)
        add_numbered_row(table, (const char *[]){"a"});
    /* The trial records run before this one does. */
    assert_string_equal(
        script_on("n = (n or 0) + 1 string.n = (string.n or 0) + 1 return n + string.n", table, 39).text,
        "2");
    assert_contains(script_on("return (''):rep(1e18)", table, 39).text, "no others were tried");
    table_free(table);
}

static void add_random(struct buffer *out, struct random *random, const char *const *pieces, size_t count,
                       uint64_t most)
{
    for (uint64_t length = random_below(random, most + 1); length > 0; length--)
        buffer_add_text(out, pieces[random_below(random, count)]);
}

static char *random_searches(struct random *random)
{
    static const char *const items[] = {
        "a",      "b",  ".",  "%a",   "%D",  "%s*",   "%p",    "[a-b]", "[^a%d]+", "[]a-]", "a-",
        "b?",     ".-", ".*", "(a*)", "(.)", "(%w+)", "(.)%1", "()",    "%b()",    "%baa",  "%f[%w]",
        "%f[%W]", "%(", "$",  "^",    "%u",  "%C",    "%x",    "%g+",   "[%]]",    "%l-",
    };
    static const char *const letters[] = {"a", "a", "b", "A", "1", " ",   "(",
                                          ")", "]", "-", "^", "$", "\\0", "\\200"};
    struct buffer out = {0};
    buffer_add_text(&out, "local s, p = '");
    add_random(&out, random, letters, COUNT_OF(letters), 9);
    buffer_add_text(&out, "', '");
    add_random(&out, random, items, COUNT_OF(items), 3);
    buffer_printf(&out, "' local at, out = %d, {}\n", (int)random_below(random, 9) - 3);
    buffer_add_text(&out,
                    "local function show(...) for i = 1, select('#', ...) do\n"
                    "  out[#out + 1] = table.concat({tostring((select(i, ...))):byte(1, -1)}, '.') end end\n"
                    "show(s:find(p, at)) show(s:find(p, at, true)) show(s:match(p, at))\n"
                    "show(s:gsub(p, '<%1%%%0>')) show(s:gsub(p, {a = 1}, 2)) show(s:gsub(p, show))\n"
                    "for a, b in s:gmatch(p, at) do show(a, b) end return table.concat(out, ',')");
    return buffer_take(&out);
}

TEST(searches_agree_with_those_of_plain_lua)
{
    struct random random = random_stream(1, "lua", 0);
    lua_State *plain = luaL_newstate();
    luaL_openlibs(plain);
    for (int trial = 0; trial < 1000; trial++) {
        char *source = random_searches(&random);
        assert_int_equal(luaL_dostring(plain, source), LUA_OK);
        if (strcmp(script(source).text, lua_tostring(plain, -1)) != 0)
            fail_msg("%s\ngave %s\nnot  %s", source, script(source).text, lua_tostring(plain, -1));
        lua_settop(plain, 0);
        free(source);
    }
    lua_close(plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_script_returns_values_lists_or_nothing),
        cmocka_unit_test(a_script_has_pcre2_at_hand),
        cmocka_unit_test(mistakes_are_reported_with_their_line),
        cmocka_unit_test(a_script_reaches_nothing_outside_its_record),
        cmocka_unit_test(a_script_that_runs_away_is_stopped),
        cmocka_unit_test(a_script_that_eats_memory_is_stopped),
        cmocka_unit_test(a_table_is_walked_in_the_order_of_its_keys),
        cmocka_unit_test(no_state_passes_between_records),
        cmocka_unit_test(searches_agree_with_those_of_plain_lua),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
