/* The command language: its table, its grammar, completion, and scripts on a small join. */
#include "support/test.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/command/script.h"

#include <string.h>

enum {
    ROWS = 400,
};

/* The command and its arguments, with | between; or the error. */
static struct error read_as(const char *line)
{
    struct call call;
    struct error err = {0};
    if (!call_parse(line, &call, &err) || !call.command)
        return err;
    struct buffer text = {0};
    buffer_printf(&text, "%s%s", call.command->name, call.consent ? "!" : "");
    for (size_t i = 0; i < call.arguments.count; i++)
        buffer_printf(&text, "|%s", call.arguments.items[i]);
    snprintf(err.message, sizeof err.message, "%s%s", text.data, call.incomplete ? "|..." : "");
    buffer_dispose(&text);
    call_dispose(&call);
    return err;
}

TEST(lines_are_read_by_their_usage)
{
    static const char *const cases[][2] = {
        {"  :accept  ", "accept"},
        {"# veto date", ""},
        {"q", "quit"},
        {"veto! date  too \"vague\" ", "veto!|date|too \"vague\""},
        {"add code exact(pattern(\"\\d+\"))", "add|code|exact(pattern(\"\\d+\"))"},
        {"note \"a b\" \"c\\\"\\x41\" \" two\\nlines\"", "note|a b|c\"A| two\nlines"},
        {"note a b \"quoted\" and not", "note|a|b|\"quoted\" and not"},
        {"edit date", "edit|date|..."},
        {"calibarte", "there is no command \"calibarte\"; did you mean calibrate?"},
        {"why a", "it needs RIGHT_ID; write: why LEFT_ID RIGHT_ID"},
        {"undo twice", "there is no place for twice; write: undo"},
        {"mouse maybe", "there is no choice maybe; write: mouse [on|off]"},
        {"why \"a b", "a closing quote is missing from LEFT_ID; write: why LEFT_ID RIGHT_ID"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(read_as(cases[i][0]).message, cases[i][1]);
}

TEST(any_words_survive_the_journal)
{
    static const char *const pieces[] = {" ",   "\"", "\\", "\n", "\r",   "\t",   "n",
                                         "x41", "#",  "!",  "é",  "\xFF", "\033", "\xE2\x80\xAE"};
    struct random random = random_stream(1, "words", 0);
    for (int trial = 0; trial < 5000; trial++) {
        struct call call = {.command = &command_table[COMMAND_NOTE]}, again;
        for (int i = 0; i < 3; i++) {
            struct buffer word = {0};
            for (uint64_t left = random_below(&random, 5); left > 0; left--)
                buffer_add_text(&word, pieces[random_below(&random, COUNT_OF(pieces))]);
            strings_add(&call.arguments, buffer_text(&word));
            buffer_dispose(&word);
        }
        char *line = call_format(&call);
        struct error err;
        assert_null(strpbrk(line, "\r\n\033\xFF"));
        assert_ok(call_parse(line, &again, &err), &err);
        for (size_t i = 0; i < 3; i++)
            assert_string_equal(call_argument(&again, i), call_argument(&call, i));
        free(line);
        call_dispose(&call);
        call_dispose(&again);
    }
}

TEST(no_key_is_bound_twice_in_one_place)
{
    struct shortcut all[MOST_SHORTCUTS], found;
    for (size_t i = 0, count = shortcut_list(all); i < count; i++) {
        char *keys = xstrdup(all[i].binding->keys), *rest = NULL;
        for (const char *key = strtok_r(keys, " ", &rest); key; key = strtok_r(NULL, " ", &rest)) {
            assert_true(shortcut_find(key, all[i].binding->place, &found));
            assert_ptr_equal(found.binding, all[i].binding);
        }
        free(keys);
    }
    assert_true(shortcut_find("n", ANYWHERE | IN_QUESTION, &found));
    assert_int_equal(command_id(found.command), COMMAND_ANSWER);
}

TEST(the_manual_names_every_command)
{
    struct buffer manual = {0};
    struct error err;
    assert_ok(file_read("docs/workbench.md", SIZE_MAX, &manual, &err), &err);
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        char *alone = xformat("`%s`", command_table[i].name),
             *opening = xformat("`%s ", command_table[i].name);
        if (!strstr(manual.data, alone) && !strstr(manual.data, opening))
            fail_msg("docs/workbench.md lacks %s", alone);
        free(alone);
        free(opening);
    }
    buffer_dispose(&manual);
}

/* Row i of one table matches row i of the other, and they share a code. */
static struct work *small_join(void)
{
    struct table *tables[2];
    struct pair_list key = {0};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        tables[side] =
            table_new(side == LEFT ? "left.csv" : "right.csv", (const char *[]){"code", "sub title"}, 2);
        for (uint32_t row = 0; row < ROWS; row++) {
            char id[16], code[16];
            snprintf(id, sizeof id, "%c%u", side == LEFT ? 'L' : 'R', row);
            snprintf(code, sizeof code, "K-%u", 1000 + row * 7);
            table_add_row(tables[side], id, (const char *[]){code, row % 2 ? "odd" : "even"});
        }
    }
    for (uint32_t row = 0; row < ROWS; row++)
        PUSH(&key, pair_of(row, row));
    struct error err;
    struct work *work = work_create(NULL, tables[LEFT], tables[RIGHT], &err);
    assert_ok(work && work_use_key(work, "key.csv", &key, false, &err), &err);
    pair_list_dispose(&key);
    return work;
}

static void run_script(struct work *work, const char *text)
{
    struct error err;
    bool quit = false;
    assert_ok(script_run(work, "script", text, NULL, &quit, &err), &err);
}

static void assert_script_fails(struct work *work, const char *text, const char *message)
{
    struct error err;
    bool quit = false;
    assert_false(script_run(work, "script", text, NULL, &quit, &err));
    assert_contains(err.message, message);
}

TEST(completion_knows_what_can_stand_there)
{
    static const char *const cases[][2] = {
        {"ca", "cancel calibrate"},
        {"list re", "recent rejected"},
        {"veto! mi", "mine"},
        {"why L399 R39", "R39 R390 R391 R392 R393 R394 R395 R396 R397 R398 R399"},
        {"set max", "max-cost max-calls"},
        {"set method ", "ladder paper sweep"},
        {"add x gr", "grams("},
        {"add x grams(su", "\"sub title\""},
        {"add x ti", "time("},
        {"add x exact(acr", "acronyms("},
        {"add x edit(code) by", "by-look by-sound"},
        {"add x words(code) plain ste", "stems"},
        {"add x words(code) stems-ger", "stems-german"},
        {"scaffold mine O", "OR"},
        {"undo ", ""},
    };
    struct work *work = small_join();
    run_script(work, "set condition same\nadd mine exact(code)");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct completion completion = call_complete(work_view(work), cases[i][0]);
        struct buffer words = {0};
        for (size_t w = 0; w < completion.words.count; w++)
            buffer_printf(&words, "%s%s", w ? " " : "", completion.words.items[w]);
        assert_string_equal(buffer_text(&words), cases[i][1]);
        buffer_dispose(&words);
        strings_dispose(&completion.words);
    }
    work_close(work);
}

TEST(a_slip_on_the_last_line_costs_nothing)
{
    struct work *work = small_join();
    assert_script_fails(work, "set condition same\r\nrun\r\n\r\nexprot out.csv",
                        "script, line 4: there is no command");
    assert_script_fails(work, "run\nthreshold mine", "line 2: it needs THRESHOLD");
    assert_int_equal(work_view(work)->judge_calls, 0);
    work_close(work);
}

TEST(mistakes_name_their_remedy)
{
    struct work *work = small_join();
    run_script(work, "set condition same\nadd mine exact(code)");
    assert_script_fails(work, "veto nine", "there is no feature \"nine\"; there are ");
    assert_script_fails(work, "add mine exact(code)", "choose another name");
    assert_script_fails(work, "nudge mine far", "STEPS must be a small whole number");
    assert_script_fails(work, "why R1 L1", "give the left table's id first");
    assert_script_fails(work, "why L1 7", "right.csv has no id \"7\"; its ids look like R0");
    assert_script_fails(work, "set condition other", "To agree, write set! in the script");
    assert_string_equal(work_view(work)->settings->condition, "same");
    work_close(work);
}

TEST(a_journal_replays_to_the_same_output)
{
    struct work *work = small_join(), *again = small_join();
    run_script(
        work,
        "set condition same\nadd mine exact(code)\nscaffold mine\nzoom\nrun\n"
        "overrule L1 R1 no \"two\\nlines\"\noverrule L2 R2 no\nundo\njournal ~/journal\nexport ~/first.csv");
    struct buffer journal = {0}, first = {0}, second = {0};
    run_script(again, scratch_read("journal", &journal));
    run_script(again, "export ~/second.csv\nquit\nundo");
    assert_string_equal(scratch_read("first.csv", &first), scratch_read("second.csv", &second));
    assert_int_equal(work_view(again)->judge_calls, work_view(work)->judge_calls);
    assert_int_equal(work_view(again)->matches, ROWS - 1);
    assert_string_equal(work_pair(again, pair_of(1, 1)).note, "two\nlines");
    buffer_dispose(&journal);
    buffer_dispose(&first);
    buffer_dispose(&second);
    work_close(work);
    work_close(again);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_read_by_their_usage),
        cmocka_unit_test(any_words_survive_the_journal),
        cmocka_unit_test(no_key_is_bound_twice_in_one_place),
        cmocka_unit_test(the_manual_names_every_command),
        cmocka_unit_test(completion_knows_what_can_stand_there),
        cmocka_unit_test(a_slip_on_the_last_line_costs_nothing),
        cmocka_unit_test(mistakes_name_their_remedy),
        cmocka_unit_test(a_journal_replays_to_the_same_output),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
