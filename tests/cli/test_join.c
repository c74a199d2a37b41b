/* The command line's contract: flags, exit statuses, resuming, and what is refused. */
#include "support/model_server.h"
#include "support/shell.h"

#include "fdj/base/memory.h"

#include <cJSON.h>
#include <string.h>

#define QUESTION " left.csv right.csv --on 'The same item.' "
#define JOIN "fdj join" QUESTION "--judge key:key.csv --seed 1 "
#define SMALL "fdj join small.csv --on 'The same item.' "

enum {
    ROWS = 200,
    MATCHES = 180
};

static struct shell sh;

static int set_up(void **state)
{
    (void)state;
    write_listings(ROWS, MATCHES);
    scratch_file("small.csv", "id,text\na,red item 1.\nb,item 1. in red\nc,blue item 2.\n");
    scratch_file("small-key.csv", "left_id,right_id\na,b\n");
    scratch_file("empty.csv", "id,text\n");
    shell_run(&sh, 0, JOIN "--session done.fdj -o done.csv --summary done.json");
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    shell_dispose(&sh);
    return 0;
}

TEST(a_join_writes_only_true_matches_in_input_order_with_its_figures)
{
    const char *header = "left_id,right_id,decided_by,left_title,right_name\n";
    const char *line = shell_file(&sh, "done.csv");
    assert_memory_equal(line, header, strlen(header));
    unsigned count = 0;
    long previous = -1;
    for (line += strlen(header); *line; line += strcspn(line, "\n") + 1, count++) {
        long row = strtol(line + 1, NULL, 10);
        char start[64];
        snprintf(start, sizeof start, "L%ld,R%ld,judge,", row, row);
        assert_memory_equal(line, start, strlen(start));
        assert_true(row > previous && row < MATCHES);
        previous = row;
    }
    assert_in_range(count, MATCHES * 9 / 10, MATCHES);
    const struct {
        const char *name;
        double value;
    } figures[] = {{"pairs", ROWS * ROWS},  {"matches", count}, {"undecided", 0}, {"recall_target", 0.9},
                   {"precision_target", 1}, {"delta", 0.1},     {"seed", 1},      {"cost_usd", 0},
                   {"attempts", 1}};
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        assert_true(shell_number(&sh, "done.json", figures[i].name) == figures[i].value);
    assert_true(cJSON_IsTrue(shell_member(&sh, "done.json", "certified")));
    assert_string_equal(shell_member(&sh, "done.json", "method")->valuestring, "ladder");
    double calls = shell_number(&sh, "done.json", "judge_calls");
    assert_in_range(calls, count, ROWS * ROWS / 2);
    for (const cJSON *stage = shell_member(&sh, "done.json", "judge_calls_by_stage")->child; stage;
         stage = stage->next)
        calls -= stage->valuedouble;
    assert_true(calls == 0);
}

TEST(data_goes_to_standard_output_and_each_run_gets_a_new_session)
{
    for (int run = 0; run < 2; run++) {
        shell_run(&sh, 0, SMALL "--judge key:small-key.csv");
        assert_string_equal(buffer_text(&sh.out), "left_id,right_id,decided_by,left_text,right_text\n"
                                                  "a,b,judge,red item 1.,item 1. in red\n");
        assert_contains(buffer_text(&sh.err), run ? "small-2.fdj" : "small.fdj");
        assert_contains(buffer_text(&sh.err), " 3 questions");
        assert_null(strpbrk(buffer_text(&sh.err), "\r\x1B"));
    }
    shell_run(&sh, 0, "fdj join - --on x --judge key:small-key.csv <small.csv && rm standard-input.fdj");
    assert_contains(buffer_text(&sh.out), "a,b,judge");
}

TEST(bad_usage_and_input_get_one_line_and_leave_nothing_behind)
{
    const char *const cases[][2] = {
        {"fdj join absent.csv --on x", "absent.csv"},
        {"fdj join empty.csv --on x", "empty.csv"},
        {JOIN "--left-id nope", "nope"},
        {JOIN "--right-columns name,nope", "nope"},
        {JOIN "--recall 1.5", "--recall"},
        {JOIN "--delta 0", "--delta"},
        {JOIN "--method best", "ladder, paper or sweep"},
        {JOIN "--concurrency 1.5", "whole number"},
        {JOIN "--judge key:absent.csv", "absent.csv"},
        {JOIN "--judge oracle", "--judge"},
        {JOIN "--recal 0.9", "did you mean --recall"},
        {JOIN "--api-key secret", "environment"},
        {JOIN "--seed", "needs a value"},
        {JOIN "--theme dark", "does not apply"},
        {JOIN "--shape round", "inner, left"},
        {JOIN "--shape clusters", "self-join"},
        {JOIN "--script absent.txt", "absent.txt"},
        {JOIN "--script key.csv", "key.csv, line 1"},
        {JOIN "-o ./left.csv", "overwrite an input"},
        {JOIN "--summary key.csv", "overwrite the answer key"},
        {JOIN "--session new -o ./new", "overwrite the session"},
        {JOIN "-o same --summary same", "overwrite -o"},
        {JOIN "-o absent/out.csv", "absent/out.csv"},
        {JOIN "-o out.ods", ".csv"},
        {JOIN "--summary done.fdj", "destroy a session"},
        {JOIN "--session left.csv", "not an fdj session"},
        {"fdj join left.csv right.csv --judge key:key.csv", "--on"},
        {"fdj join left.csv right.csv --on The same item", "quotes"},
        {"fdj join small.csv --on x --right-id id", "second table"},
        {"fdj join done.fdj --left-id id", "already holds"},
        {"fdj export done.fdj -o left.csv", "destroy an input"},
        {"fdj export done.fdj -o key.csv", "destroy an input"},
        {"fdj left.csv right.csv", "needs a terminal"},
        {"fdj jion left.csv", "neither a command nor a file"},
        {"fdj demo nope", "incidents"},
        {"fdj verify", "FILE.fdj"},
    };
    shell_run(&sh, 0, "cksum * >.before");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        shell_refuses(&sh, 2, cases[i][0], cases[i][1]);
    shell_refuses(&sh, 2, "fdj join left.csv right.csv 'The same item.'", "put --on before");
    shell_run(&sh, 2, "fdj join" QUESTION);
    assert_contains(buffer_text(&sh.err), "Ollama");
    shell_run(&sh, 0, "cksum * | diff .before - >&2");
}

TEST(a_cap_stops_with_results_and_the_printed_command_resumes)
{
    shell_run(&sh, 3, JOIN "--session 'it is.fdj' --max-calls 900 -o part.csv --summary part.json 2>said");
    assert_true(cJSON_IsFalse(shell_member(&sh, "part.json", "certified")));
    assert_in_range(shell_number(&sh, "part.json", "judge_calls"), 1, 900);
    assert_contains(shell_file(&sh, "part.csv"), ",judge,");
    shell_run(&sh, 1, "fdj verify 'it is.fdj'");
    shell_run(&sh, 0,
              "eval \"$(sed -n 's/^Resume with: //p' said) --max-calls none\" && cmp part.csv done.csv");
    assert_true(shell_number(&sh, "part.json", "delta") == 0.1);
}

TEST(a_forecast_that_calibration_overturns_is_told_before_the_join)
{
    /* A third of these matches have nothing in common, so the design sample hardly meets them. */
    struct buffer key = {0};
    for (unsigned row = 0; row < ROWS; row++)
        buffer_printf(&key, "L%u,R%u\n", row, row % 3 ? row % MATCHES : (row * 7 + 50) % ROWS);
    scratch_file("unlike.csv", key.data);
    buffer_dispose(&key);
    shell_run(&sh, 0, JOIN "--judge key:unlike.csv --session unlike.fdj --summary unlike.json");
    assert_contains(buffer_text(&sh.err), "much more than was forecast. Finishing will take");
    assert_true(shell_number(&sh, "unlike.json", "judge_calls") >
                1.5 * shell_number(&sh, "unlike.json", "forecast_calls"));
    shell_run(&sh, 0, JOIN "--session alike.fdj");
    assert_null(strstr(buffer_text(&sh.err), "than was forecast"));
}

TEST(a_session_is_resumed_only_by_the_same_work)
{
    shell_run(&sh, 0,
              JOIN "--session done.fdj --summary again.json | cmp - done.csv && cmp again.json done.json");
    shell_run(&sh, 0, "fdj export done.fdj --summary again.json && cmp again.json done.json");
    shell_refuses(&sh, 2, JOIN "--session done.fdj --on 'Another thing.' --yes", "another condition");
    shell_refuses(&sh, 2, SMALL "--session done.fdj", "other records");
    shell_refuses(&sh, 2, "fdj join done.fdj --recall 0.95", "--yes");
    shell_refuses(&sh, 2, "fdj join done.fdj --judge me", "--yes");
    shell_run(&sh, 0, "fdj export done.fdj | cmp - done.csv");
    shell_run(&sh, 0, "cp done.fdj more.fdj && fdj join more.fdj --recall 0.8 --yes --summary more.json");
    assert_true(shell_number(&sh, "more.json", "recall_target") == 0.8);
}

TEST(a_script_that_quits_ends_uncertified_and_a_journal_replays)
{
    scratch_file("quit.txt", "quit\n");
    shell_run(&sh, 4, JOIN "--session quit.fdj --script quit.txt --summary quit.json");
    assert_contains(buffer_text(&sh.err), "not certified");
    assert_true(shell_number(&sh, "quit.json", "judge_calls") == 0);
    scratch_file("write.txt", "journal journal.txt\n");
    shell_run(&sh, 0, "cp done.fdj copy.fdj && fdj join copy.fdj --script write.txt");
    assert_contains(shell_file(&sh, "journal.txt"), "set seed 1\n");
    shell_run(&sh, 0,
              "fdj join left.csv right.csv --judge key:key.csv --script journal.txt --summary replay.json | "
              "cmp - done.csv");
    assert_true(shell_number(&sh, "replay.json", "judge_calls") ==
                shell_number(&sh, "done.json", "judge_calls"));
}

TEST(the_user_can_judge_stop_and_go_on)
{
    shell_run(&sh, 3, "printf 'what\\nY\\n' | " SMALL "--judge me --session me.fdj");
    assert_contains(buffer_text(&sh.err), "text: ");
    shell_run(&sh, 0, "printf 'no\\nn\\n' | fdj join me.fdj --summary me.json");
    assert_true(shell_number(&sh, "me.json", "matches") == 1);
    assert_true(shell_number(&sh, "me.json", "judge_calls") == 3);
}

TEST(an_interrupt_stops_resumably_and_a_second_writer_is_refused)
{
    /* The run waits for an answer on a pipe that stays open. */
    shell_run(
        &sh, 3,
        "mkfifo answers prompts; exec 3<>answers; "
        "\"$FDJ\" join small.csv --on x --judge me --session busy.fdj --summary busy.json <answers 2>prompts "
        "& "
        "exec 4<prompts; grep -q '^Pair 1' <&4; fdj join busy.fdj; echo \"second $?\"; fdj export busy.fdj; "
        "kill -TERM $!; cat <&4 >&2; rm answers prompts; wait $!");
    assert_contains(buffer_text(&sh.out), "second 2\nleft_id,");
    assert_contains(buffer_text(&sh.err), "busy.fdj is open in another fdj");
    assert_contains(buffer_text(&sh.err), "Resume with: fdj join busy.fdj");
    assert_true(cJSON_IsFalse(shell_member(&sh, "busy.json", "certified")));
}

TEST(a_session_recalls_its_model_but_not_its_address_and_the_undecided_can_be_retried)
{
    struct model_server server = model_server_start(
        "{'same': 'item [0-9]+', 'rules': [{'contains': ['blue', 'in red'], 'reply': 'Perhaps'}]}");
    shell_run(&sh, 0,
              "OPENAI_API_KEY=sk-test-0123456789 " SMALL
              "--session model.fdj --proposer builtin --allow-undecided "
              "--base-url %s --model stand-in --shape full --summary model.json",
              server.url);
    assert_contains(buffer_text(&sh.out), "\nc,,undecided,");
    assert_true(cJSON_IsNull(shell_member(&sh, "model.json", "cost_usd")));
    shell_run(&sh, 1, "grep -a -e sk-test -e 127.0.0.1 model.fdj model.json");
    shell_run(&sh, 0, "fdj export model.fdj --shape undecided");
    assert_contains(buffer_text(&sh.out), "\nb,c,undecided,");

    model_server_script(&server, "{'same': 'item [0-9]+'}");
    shell_run(&sh, 2, "fdj join model.fdj --retry-undecided");
    shell_run(&sh, 2, "fdj join model.fdj --base-url %s --model other", server.url);
    assert_int_equal(model_server_count(&server, ""), 0);
    shell_run(&sh, 0, "fdj join model.fdj --retry-undecided --base-url %s --summary model.json", server.url);
    assert_int_equal(model_server_count(&server, "stand-in"), 1);
    assert_true(shell_number(&sh, "model.json", "undecided") == 0);
    model_server_stop(&server);
}

TEST(a_full_disk_is_named_and_the_work_resumes)
{
    shell_run(&sh, 3, JOIN "--session full.fdj --max-calls 300");
    shell_run(&sh, 1, "ulimit -f 130; fdj join full.fdj --max-calls none");
    assert_contains(buffer_text(&sh.err), "disk is full");
    shell_run(&sh, 0, "fdj join full.fdj --max-calls none | cmp - done.csv");
    scratch_file("old.csv", "old");
    shell_run(&sh, 1, "ulimit -f 2; fdj export done.fdj -o old.csv");
    assert_string_equal(shell_file(&sh, "old.csv"), "old");
    shell_refuses(&sh, 1, "fdj export done.fdj >/dev/full", "space");
}

TEST(a_read_only_folder_can_be_audited_but_not_written)
{
    /* Root heeds permissions only once it has given up the right to override them. */
    const char *enter =
        "cd locked; [ $(id -u) != 0 ] || fdj() { setpriv --bounding-set=-dac_override \"$FDJ\" \"$@\"; };";
    shell_run(&sh, 0, "mkdir locked && cp done.fdj locked && chmod a-w locked");
    shell_run(&sh, 0,
              "%s fdj --version >/dev/null && [ -z \"$(fdj export done.fdj -o probe 2>/dev/null; ls probe)\" "
              "] || echo unable",
              enter);
    if (sh.out.length)
        skip();
    shell_run(&sh, 0,
              "%s fdj verify done.fdj && fdj report done.fdj && fdj export done.fdj | cmp - ../done.csv",
              enter);
    shell_run(&sh, 2, "%s fdj join done.fdj", enter);
    assert_contains(buffer_text(&sh.err), "read-only");
    shell_run(&sh, 2, "%s fdj join ../small.csv --on x --judge me", enter);
    assert_contains(buffer_text(&sh.err), "--session");
    shell_run(&sh, 0, "cmp locked/done.fdj done.fdj");
}

TEST(help_fits_a_terminal_and_the_manual_names_every_option)
{
    shell_run(&sh, 0, "fdj --version");
    assert_string_equal(buffer_text(&sh.out), "fdj 1.1.0\n");
    shell_run(&sh, 0, "fdj --help >help && ! grep '.\\{81\\}' help >&2");
    shell_run(&sh, 0,
              "for flag in $(grep -o -e '--[a-z][a-z-]*[a-z] ' help); do "
              "grep -q -e \"$flag\" \"$OLDPWD/docs/command-line.md\" || { echo $flag >&2; exit 1; }; done");
    shell_run(&sh, 0, "fdj export --help");
    assert_contains(buffer_text(&sh.out), "--shape NAME");
    assert_null(strstr(buffer_text(&sh.out), "--delta"));
    assert_contains(buffer_text(&sh.out), "  fdj export s.fdj");
    assert_null(strstr(buffer_text(&sh.out), "  fdj join"));
}

TEST(no_command_of_a_script_writes_over_an_input_or_a_session)
{
    static const char *const commands[] = {"export", "report", "summary", "journal"};
    static const char *const targets[] = {"left.csv", "key.csv", "other.fdj"};
    write_listings(5, 3);
    shell_run(&sh, 0,
              "fdj join left.csv right.csv --on same --judge key:key.csv --session other.fdj && cp other.fdj "
              "own.fdj && cksum left.csv key.csv other.fdj >sums");
    for (size_t c = 0; c < COUNT_OF(commands); c++) {
        for (size_t t = 0; t < COUNT_OF(targets); t++) {
            shell_run(&sh, 2, "echo %s %s | fdj join own.fdj --script -", commands[c], targets[t]);
            assert_contains(buffer_text(&sh.err), "would destroy");
        }
    }
    shell_run(&sh, 0, "cksum left.csv key.csv other.fdj | cmp - sums");
}

#define CONFIGURED "export XDG_CONFIG_HOME=\"$PWD/own\"; "

TEST(the_settings_file_applies_to_new_sessions_and_yields_to_flags)
{
    shell_run(&sh, 0, "mkdir -p own/fdj");
    scratch_file("own/fdj/settings.conf", "# Mine\r\nmethod = \"paper\"\r\n recall=80% \r\n");
    shell_run(&sh, 0, CONFIGURED SMALL "--judge key:small-key.csv --recall 0.7 --summary own.json");
    assert_contains(sh.err.data, "settings.conf sets method to paper");
    assert_null(strstr(sh.err.data, "sets recall"));
    assert_string_equal(shell_member(&sh, "own.json", "method")->valuestring, "paper");
    shell_run(&sh, 0, CONFIGURED "fdj join done.fdj --summary own.json");
    assert_string_equal(shell_member(&sh, "own.json", "method")->valuestring, "ladder");

    scratch_file("own/fdj/settings.conf", "\nmethod = fast\n");
    shell_refuses(&sh, 2, CONFIGURED SMALL, "settings.conf, line 2: method cannot be \"fast\"");
    scratch_file("own/fdj/settings.conf", "judge = me\n");
    shell_refuses(&sh, 2, CONFIGURED SMALL, "line 1: write NAME = VALUE");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_join_writes_only_true_matches_in_input_order_with_its_figures),
        cmocka_unit_test(data_goes_to_standard_output_and_each_run_gets_a_new_session),
        cmocka_unit_test(bad_usage_and_input_get_one_line_and_leave_nothing_behind),
        cmocka_unit_test(a_cap_stops_with_results_and_the_printed_command_resumes),
        cmocka_unit_test(a_forecast_that_calibration_overturns_is_told_before_the_join),
        cmocka_unit_test(a_session_is_resumed_only_by_the_same_work),
        cmocka_unit_test(a_script_that_quits_ends_uncertified_and_a_journal_replays),
        cmocka_unit_test(the_user_can_judge_stop_and_go_on),
        cmocka_unit_test(an_interrupt_stops_resumably_and_a_second_writer_is_refused),
        cmocka_unit_test(a_session_recalls_its_model_but_not_its_address_and_the_undecided_can_be_retried),
        cmocka_unit_test(a_full_disk_is_named_and_the_work_resumes),
        cmocka_unit_test(a_read_only_folder_can_be_audited_but_not_written),
        cmocka_unit_test(help_fits_a_terminal_and_the_manual_names_every_option),
        cmocka_unit_test(no_command_of_a_script_writes_over_an_input_or_a_session),
        cmocka_unit_test(the_settings_file_applies_to_new_sessions_and_yields_to_flags),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
