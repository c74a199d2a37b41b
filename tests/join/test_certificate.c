/* What the certificate says when the judge leaves pairs undecided or the user steps in. The tables are
 * synthetic: each item belongs to one group, and its code names that group unless it is smudged. */
#include "support/model_server.h"
#include "support/shell.h"

#include <cJSON.h>

#define JOIN "fdj join work.fdj --summary run.json -o out.csv --base-url %s "
#define SAME "'same': 'group [0-9]+[.]'"

enum {
    ITEMS = 600,
    GROUPS = 12,
    STOPPED = 3,
    UNCERTIFIED = 4,
};

static struct model_server server;
static struct shell shell;

static void write_tables(unsigned smudged_in_five)
{
    struct buffer items = {0}, groups = {0};
    buffer_add_text(&items, "id,code,text\n");
    buffer_add_text(&groups, "id,code,text\n");
    for (unsigned row = 0; row < ITEMS; row++) {
        if (row % 5 < smudged_in_five)
            buffer_printf(&items, "L%u,smudged,no. %u in group %u.\n", row, row, row % GROUPS);
        else
            buffer_printf(&items, "L%u,c%u,no. %u in group %u.\n", row, row % GROUPS, row, row % GROUPS);
    }
    for (unsigned row = 0; row < GROUPS; row++)
        buffer_printf(&groups, "R%u,c%u,group %u.\n", row, row, row);
    scratch_file("items.csv", items.data);
    scratch_file("groups.csv", groups.data);
    buffer_dispose(&items);
    buffer_dispose(&groups);
}

/* Ends before the join. `rules` are the server's meanwhile; after that it answers every pair. */
static void calibrate(unsigned smudged_in_five, const char *rules)
{
    write_tables(smudged_in_five);
    model_server_script(&server, "{" SAME ", 'rules': [%s]}", rules);
    scratch_file("script.txt", "add code exact(code)\nscaffold code\nsample\ncalibrate\nquit\n");
    shell_run(&shell, UNCERTIFIED,
              "rm -f work.fdj*; fdj join items.csv groups.csv --on 'It is in the group.' --session work.fdj "
              "--seed 7 --proposer builtin --model stand-in --base-url %s --script script.txt",
              server.url);
    model_server_script(&server, "{" SAME "}");
}

static const char *reason(void)
{
    return shell_member(&shell, "run.json", "reason")->valuestring;
}

TEST(a_judge_that_fails_during_the_join_leaves_it_uncertified_until_a_retry)
{
    calibrate(0, "");
    model_server_script(&server, "{'rules': [{'reply': 'Perhaps'}]}");
    shell_run(&shell, STOPPED, JOIN, server.url);
    assert_contains(buffer_text(&shell.err), "\"Perhaps\"");
    assert_int_equal(shell_number(&shell, "run.json", "undecided"), 0);

    model_server_script(&server,
                        "{" SAME ", 'rules': [{'pattern': 'in group [0-3][.]', 'reply': 'Perhaps'}]}");
    shell_run(&shell, UNCERTIFIED, JOIN, server.url);
    assert_true(shell_number(&shell, "run.json", "matches") < 0.9 * ITEMS);
    assert_contains(reason(), "retry them");
    shell_run(&shell, 1, "fdj verify work.fdj");

    model_server_script(&server, "{" SAME "}");
    shell_run(&shell, 0, JOIN "--retry-undecided", server.url);
    assert_int_equal(shell_number(&shell, "run.json", "matches"), ITEMS);
    shell_run(&shell, 0, "fdj verify work.fdj");
}

TEST(a_retry_that_finds_matches_among_the_undecided_draws_does_not_certify)
{
    calibrate(2, "{'contains': 'smudged', 'reply': 'Perhaps'}");
    shell_run(&shell, UNCERTIFIED, JOIN "--retry-undecided", server.url);
    assert_true(shell_number(&shell, "run.json", "matches") < 0.9 * ITEMS);
    assert_int_equal(shell_number(&shell, "run.json", "undecided"), 0);
    assert_contains(reason(), "only on a retry");

    shell_run(&shell, 0, JOIN "--allow-undecided", server.url);
    assert_contains(reason(), "first verdicts");
    shell_run(&shell, 0, "fdj verify work.fdj");
    assert_contains(buffer_text(&shell.out), "first verdicts");
    shell_run(&shell, 0, "fdj report work.fdj | grep -q 'first answer to each pair'");
}

TEST(a_retry_that_turns_down_the_undecided_draws_certifies)
{
    calibrate(0, "{'pattern': '(?s)in group 3[.].*group 4[.]|in group 5[.].*group 6[.]', 'reply': 'Perhaps'},"
                 "{'pattern': '(?s)in group 7[.].*group [0-6][.]', 'reply': 'Perhaps'}");
    shell_run(&shell, UNCERTIFIED, JOIN, server.url);
    assert_contains(reason(), "retry them");
    shell_run(&shell, 0, JOIN "--retry-undecided", server.url);
}

TEST(noes_about_shortened_records_certify_only_while_they_are_allowed)
{
    struct buffer left = {0};
    buffer_add_text(&left, "id,text\n");
    for (unsigned row = 0; row < 2; row++)
        buffer_printf(&left, "L%u,%02000u group %u. %02000u\n", row, 0, row, 0);
    scratch_file("long.csv", left.data);
    buffer_dispose(&left);
    scratch_file("short.csv", "id,text\nR0,group 0.\nR1,group 1.\n");
    model_server_script(&server, "{" SAME ", 'rules': [{'longer_than': 3000, 'status': 400, 'code': "
                                 "'context_length_exceeded'}]}");
    shell_run(&shell, UNCERTIFIED,
              "rm -f work.fdj*; fdj join long.csv short.csv --on 'One group.' --session work.fdj --recall 1 "
              "--proposer builtin --model stand-in --base-url %s --summary run.json",
              server.url);
    assert_int_equal(shell_number(&shell, "run.json", "undecided"), 4);
    assert_contains(reason(), "allow-shortened");

    model_server_script(&server, "{" SAME "}");
    shell_run(&shell, 0, JOIN "--allow-shortened", server.url);
    assert_int_equal(model_server_count(&server, ""), 0);
    assert_int_equal(shell_number(&shell, "run.json", "shortened"), 4);
    shell_run(&shell, 0, "fdj verify work.fdj");
    assert_contains(buffer_text(&shell.out), "4 noes about shortened records counted as given");

    scratch_file("script.txt", "set allow-shortened no\nretry\n");
    shell_run(&shell, 0, JOIN "--script script.txt", server.url);
    assert_int_equal(shell_number(&shell, "run.json", "matches"), 2);
    assert_int_equal(shell_number(&shell, "run.json", "shortened"), 0);
}

TEST(a_stored_no_about_shortened_records_withdraws_the_certificate_that_rests_on_it)
{
    calibrate(0, "");
    shell_run(&shell, 0, JOIN, server.url);
    assert_int_equal(scratch_sql("work.fdj",
                                 "UPDATE verdicts SET reply = 'no [records shortened to 900 bytes]' "
                                 "WHERE id = (SELECT max(id) FROM verdicts WHERE answer = 'no')"),
                     1);
    shell_run(&shell, 1, "fdj verify work.fdj");
    shell_run(&shell, UNCERTIFIED, JOIN, server.url);
    assert_contains(reason(), "1 no about shortened records");
    shell_run(&shell, 0, JOIN "--allow-shortened", server.url);
    shell_run(&shell, 0, "fdj verify work.fdj");
}

TEST(the_certificate_names_the_seed_of_its_draws)
{
    calibrate(0, "");
    shell_run(&shell, 0, JOIN "--seed 8", server.url);
    assert_contains(buffer_text(&shell.err), "(seed 7)");
    assert_int_equal(shell_number(&shell, "run.json", "seed"), 7);
    shell_run(&shell, 0, "fdj report work.fdj | grep -q 'random seed 7<'");
}

TEST(overrulings_qualify_the_claim_and_true_recall_is_never_rounded_up)
{
    write_listings(3, 3);
    scratch_file("script.txt", "run\noverrule L0 R0 no\n");
    shell_run(&shell, 0,
              "fdj join left.csv right.csv --on 'One item.' --judge key:key.csv --recall 1 --session few.fdj "
              "--script script.txt");
    assert_contains(buffer_text(&shell.err), "true recall 66.6%");
    assert_contains(buffer_text(&shell.err), "before 1 overruling by hand");
    shell_run(&shell, 0, "fdj verify few.fdj");
    assert_contains(buffer_text(&shell.out), "before 1 overruling by hand");
    shell_run(&shell, 0, "fdj report few.fdj | grep -q '<dd>66.6%% '");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_judge_that_fails_during_the_join_leaves_it_uncertified_until_a_retry),
        cmocka_unit_test(a_retry_that_finds_matches_among_the_undecided_draws_does_not_certify),
        cmocka_unit_test(a_retry_that_turns_down_the_undecided_draws_certifies),
        cmocka_unit_test(noes_about_shortened_records_certify_only_while_they_are_allowed),
        cmocka_unit_test(a_stored_no_about_shortened_records_withdraws_the_certificate_that_rests_on_it),
        cmocka_unit_test(the_certificate_names_the_seed_of_its_draws),
        cmocka_unit_test(overrulings_qualify_the_claim_and_true_recall_is_never_rounded_up),
    };
    server = model_server_start("{}");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    model_server_stop(&server);
    shell_dispose(&shell);
    return failures;
}
