/* The spot check and the tried condition, from the command line. The judge is an answer key that is wrong on
 * purpose, and the person is a script that knows the truth. */
#include "support/model_server.h"
#include "support/shell.h"

#include <cJSON.h>
#include <string.h>

/* Answers a sheet in CSV. Only L0 to L179 have partners, each the right record of its own number. */
#define FILL_IN                                                                                              \
    "awk -F, -v OFS=, 'NR > 1 { match($0, /,L[0-9]+,/); l = substr($0, RSTART + 2, RLENGTH - 3); "           \
    "match($0, /,R[0-9]+,/); r = substr($0, RSTART + 2, RLENGTH - 3); "                                      \
    "$2 = l == r && l + 0 < 180 ? \" Yes\" : \"n\" } { print }'"

static struct shell sh;

static int set_up(void **state)
{
    (void)state;
    write_listings(200, 180);
    shell_run(&sh, 0,
              "for i in $(seq 180 199); do echo L$i,R$i; done | cat key.csv - >loose.csv && "
              "fdj join left.csv right.csv --on 'The same item.' --judge key:loose.csv --seed 1 --recall 1 "
              "--session joined.fdj -o /dev/null");
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    shell_dispose(&sh);
    return 0;
}

static void summarise(void)
{
    shell_run(&sh, 0, "fdj export s.fdj -o rows.csv --summary s.json");
}

/* From the summary last written. */
static double checked(const char *kind, const char *member)
{
    const cJSON *check = shell_member(&sh, "s.json", "spot_check");
    return cJSON_GetNumberValue(cJSON_GetObjectItem(kind ? cJSON_GetObjectItem(check, kind) : check, member));
}

static void answer_by_sheet(const char *flags)
{
    shell_run(&sh, 0,
              "rm -f out.csv && fdj spot-check s.fdj %s -o out.csv && " FILL_IN " out.csv >back.csv && "
              "fdj spot-check s.fdj --answers back.csv",
              flags);
}

TEST(a_sheet_goes_out_blind_and_comes_back_as_an_interval)
{
    shell_run(&sh, 0, "cp joined.fdj s.fdj");
    answer_by_sheet("");
    assert_contains(buffer_text(&sh.out), "50 of the 200 reported matches");
    assert_contains(buffer_text(&sh.out), "It does not measure how many true matches are missing");
    assert_contains(buffer_text(&sh.out), "more labels");
    assert_null(strstr(shell_file(&sh, "out.csv"), "judge"));
    summarise();
    assert_int_equal(checked(NULL, "pairs"), 75);
    assert_int_equal(checked("near_misses", "no"), 25);
    double agreed = checked("matches", "yes") / 50;
    assert_true(checked("matches", "low") < agreed && agreed <= checked("matches", "high"));
    assert_int_equal(shell_number(&sh, "s.json", "matches"), 200);
    shell_run(&sh, 0, "fdj report s.fdj");
    assert_contains(buffer_text(&sh.out), "<b>Spot-checked:</b> a person read 50 ");

    answer_by_sheet("--size 500");
    shell_run(&sh, 0, "fdj spot-check s.fdj --apply");
    summarise();
    assert_true(checked("matches", "low") == 0.9 && checked("matches", "high") == 0.9);
    assert_int_equal(checked("matches", "no"), 20);
    assert_int_equal(shell_number(&sh, "s.json", "matches"), 180);
}

TEST(labels_by_choice_change_neither_the_sample_nor_the_estimate)
{
    shell_run(&sh, 0, "cp joined.fdj s.fdj");
    answer_by_sheet("");
    summarise();
    double low = checked("matches", "low");
    shell_run(&sh, 0,
              "mv out.csv plain.csv && cp joined.fdj s.fdj && "
              "(echo overrule L0 R1 yes; for i in $(seq 170 199); do echo overrule L$i R$i no; done) | "
              "fdj join s.fdj --script - -o /dev/null");
    answer_by_sheet("");
    shell_run(&sh, 0, "cmp out.csv plain.csv");
    summarise();
    assert_true(checked("matches", "low") == low);
    shell_run(&sh, 2, "echo spot-answer L0 R1 yes | fdj join s.fdj --script -");
    assert_contains(buffer_text(&sh.err), "was not drawn");
}

TEST(matches_found_later_join_the_draw_before_there_is_a_result_again)
{
    shell_run(&sh, 3,
              "rm s.fdj; fdj join left.csv right.csv --on 'The same item.' --judge key:loose.csv --seed 1 "
              "--max-calls 100 --session s.fdj -o /dev/null");
    answer_by_sheet("");
    summarise();
    assert_true(checked("matches", "population") < 100);
    shell_run(&sh, 0, "fdj join s.fdj --max-calls none -o /dev/null");
    summarise();
    assert_true(checked(NULL, "answered") > 0 && checked(NULL, "answered") < checked(NULL, "pairs"));
    shell_run(&sh, 0, "fdj report s.fdj | grep -q 'Not measured'");
    answer_by_sheet("");
    summarise();
    double population = checked("matches", "population");
    assert_int_equal(population, shell_number(&sh, "s.json", "matches"));
}

TEST(answers_at_the_terminal_resume_and_give_no_result_before_the_last)
{
    shell_run(&sh, 3, "cp joined.fdj s.fdj && printf 'y\\nn\\nu\\ns\\n' | fdj spot-check s.fdj --size 4");
    assert_contains(buffer_text(&sh.err), "2 of 6 pairs are answered");
    assert_string_equal(buffer_text(&sh.out), "");
    shell_run(&sh, 0, "fdj report s.fdj | grep -q 'Not measured'");
    shell_run(&sh, 0, "yes | fdj spot-check s.fdj");
    assert_contains(buffer_text(&sh.err), "Pair 3 of 6");
    summarise();
    assert_int_equal(checked("matches", "unsure") + checked("near_misses", "unsure"), 1);
    assert_int_equal(checked("matches", "no") + checked("near_misses", "no"), 0);
}

TEST(a_bad_sheet_changes_nothing_and_a_seen_result_is_final)
{
    shell_run(&sh, 0, "cp joined.fdj s.fdj && rm -f out.csv && fdj spot-check s.fdj --size 4 -o out.csv");
    shell_refuses(&sh, 2, "fdj spot-check s.fdj -o out.csv", "may hold answers");
    shell_run(&sh, 2, "echo spot-export out.csv | fdj join s.fdj --script -");
    assert_contains(buffer_text(&sh.err), "may hold answers");
    shell_refuses(&sh, 2, "fdj spot-check s.fdj --answers out.csv", "is blank");
    shell_run(&sh, 0, FILL_IN " out.csv >back.csv");
    shell_refuses(&sh, 2,
                  "sed '$s/,[ Yesn]*,/,perhaps,/' back.csv >bad.csv; fdj spot-check s.fdj --answers bad.csv",
                  "perhaps");
    shell_refuses(&sh, 2, "sed '$s/^p-/p-0/' back.csv >bad.csv; fdj spot-check s.fdj --answers bad.csv",
                  "no pair of this");
    shell_refuses(&sh, 2, "fdj spot-check s.fdj --size 0", "whole number");
    summarise();
    assert_int_equal(checked(NULL, "answered"), 0);
    shell_run(&sh, 0, "fdj spot-check s.fdj --answers back.csv && fdj spot-check s.fdj --answers back.csv");
    shell_refuses(&sh, 2, "sed 's/,n,/,y,/' back.csv >bad.csv; fdj spot-check s.fdj --answers bad.csv",
                  "final");
}

TEST(a_tried_condition_shows_both_verdicts_and_what_a_change_did)
{
    shell_run(
        &sh, 0,
        "fdj try left.csv right.csv --on 'The same item.' --judge key:key.csv --seed 1 --session t.fdj");
    assert_contains(buffer_text(&sh.out), " 1. yes\n");
    assert_contains(buffer_text(&sh.out), "20. no\n");
    shell_run(&sh, 0, "fdj try t.fdj --wrong 1,20 --right 2 --on 'The very same item.'");
    assert_contains(buffer_text(&sh.out), "0 verdicts changed. Wrong: 2 of the 3 that you marked.");
    shell_run(&sh, 0, "echo left,right >none.csv && fdj try t.fdj --judge key:none.csv");
    assert_contains(buffer_text(&sh.out), " 1. no (was yes, now right)\n");
    assert_contains(buffer_text(&sh.out), " 2. no (was yes, wrong)\n");
    shell_refuses(&sh, 2, "fdj try t.fdj --wrong 21", "from 1 to 20");
    shell_run(&sh, 0, "fdj export t.fdj -o /dev/null --summary t.json");
    assert_int_equal(shell_number(&sh, "t.json", "judge_calls"), 20);
    assert_int_equal(shell_number(&sh, "t.json", "labelled"), 0);
}

TEST(the_command_that_try_suggests_sweeps_and_keeps_the_server)
{
    struct model_server server = model_server_start("{}");
    shell_run(&sh, 0,
              "fdj try left.csv right.csv --on 'The same item.' --judge key:key.csv --seed 1 --session 'u "
              "v.fdj' --base-url %s --model stand-in 2>said",
              server.url);
    shell_run(&sh, 0, "grep -cF \"'u v.fdj' --base-url %s \" said", server.url);
    assert_string_equal(buffer_text(&sh.out), "2\n");
    shell_run(&sh, 0, "fdj try 'u v.fdj' --method ladder");
    assert_null(strstr(buffer_text(&sh.err), "sweep"));
    shell_run(&sh, 0, "eval \"$(sed -n 's/^To join.*reused: //p' said) --summary u.json -o /dev/null\"");
    assert_string_equal(cJSON_GetStringValue(shell_member(&sh, "u.json", "method")), "sweep");
    model_server_stop(&server);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sheet_goes_out_blind_and_comes_back_as_an_interval),
        cmocka_unit_test(labels_by_choice_change_neither_the_sample_nor_the_estimate),
        cmocka_unit_test(matches_found_later_join_the_draw_before_there_is_a_result_again),
        cmocka_unit_test(answers_at_the_terminal_resume_and_give_no_result_before_the_last),
        cmocka_unit_test(a_bad_sheet_changes_nothing_and_a_seen_result_is_final),
        cmocka_unit_test(a_tried_condition_shows_both_verdicts_and_what_a_change_did),
        cmocka_unit_test(the_command_that_try_suggests_sweeps_and_keeps_the_server),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
