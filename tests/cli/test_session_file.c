/* Mishaps during a run: each gets a true message, a documented exit status and a way on. */
#include "support/shell.h"

#include <string.h>

static struct shell sh;

/* Answers yes, does `mishap` once the second pair is shown, and then gives `answers`. */
static void judge_by_hand(int status, const char *mishap, const char *answers)
{
    scratch_file("a.csv", "id,name\na1,Oak desk\na2,Pine chair\na3,Wool rug\na4,Lamp\n");
    scratch_file("b.csv", "id,name\nb1,Oak desk\n");
    shell_run(&sh, 0, "rm -rf run; mkdir run; : >said");
    shell_run(&sh, status,
              "cd run; (echo y; for i in $(seq 3000); do [ $(grep -c 'b1' ../said) -lt 2 ] || break; sleep "
              "0.01; done; "
              "%s; printf '%s') | fdj join ../a.csv ../b.csv --on Same. --judge me --session s.fdj 2>../said",
              mishap, answers);
}

static void assert_answers_in(const char *session, int count)
{
    shell_run(&sh, 0, "fdj export run/%s --summary s.json", session);
    assert_int_equal(shell_number(&sh, "s.json", "judge_calls"), count);
}

TEST(a_deleted_session_is_written_out_again)
{
    judge_by_hand(3, "rm s.fdj", "n\\nq\\n");
    assert_contains(shell_file(&sh, "said"), "s.fdj was deleted or moved while in use");
    assert_contains(shell_file(&sh, "said"), "Resume with: fdj join s.fdj\n");
    assert_answers_in("s.fdj", 2);
}

TEST(a_session_that_is_replaced_after_its_last_write_gets_a_new_name)
{
    judge_by_hand(3, "echo mine >t; mv t s.fdj", "q\\n");
    assert_contains(shell_file(&sh, "said"), "Resume with: fdj join s-rescued.fdj\n");
    assert_answers_in("s-rescued.fdj", 1);
    assert_string_equal(shell_file(&sh, "run/s.fdj"), "mine\n");
}

TEST(a_run_goes_on_when_its_folder_is_renamed)
{
    judge_by_hand(3, "mv ../run ../renamed", "n\\nq\\n");
    shell_run(&sh, 0, "mv renamed run");
    assert_null(strstr(shell_file(&sh, "said"), "while in use"));
    assert_answers_in("s.fdj", 2);
}

TEST(an_overwritten_session_stops_the_run_and_offers_no_resume)
{
    judge_by_hand(1, "echo mine >s.fdj", "n\\nq\\n");
    const char *said = shell_file(&sh, "said");
    assert_int_equal(occurrences(said, "another program overwrote s.fdj"), 1);
    assert_null(strstr(said, "Resume with"));
    assert_string_equal(shell_file(&sh, "run/s.fdj"), "mine\n");
}

TEST(a_copy_of_an_open_session_needs_its_log)
{
    judge_by_hand(3, "cp s.fdj copy.fdj; cp s.fdj-wal log", "q\\n");
    shell_refuses(&sh, 2, "fdj export run/copy.fdj", "copy.fdj-wal");
    shell_refuses(&sh, 2, "fdj join run/copy.fdj", "copy.fdj-wal");
    shell_run(&sh, 0, "mv run/log run/copy.fdj-wal");
    assert_answers_in("copy.fdj", 1);
}

TEST(running_out_of_memory_says_how_to_resume)
{
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    skip(); /* a sanitizer cannot start under such a limit */
#endif
    write_listings(20000, 20000);
    shell_run(&sh, 1,
              "ulimit -d 30000; FDJ_THREADS=1 fdj join left.csv right.csv --on Same. --judge key:key.csv "
              "--session big.fdj -o big.csv");
    assert_contains(buffer_text(&sh.err), "fdj: out of memory; the session file holds all work so far");
    assert_contains(buffer_text(&sh.err), "\nResume with: fdj join big.fdj --output big.csv\n");
    shell_run(&sh, 0, "fdj export big.fdj");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_deleted_session_is_written_out_again),
        cmocka_unit_test(a_session_that_is_replaced_after_its_last_write_gets_a_new_name),
        cmocka_unit_test(a_run_goes_on_when_its_folder_is_renamed),
        cmocka_unit_test(an_overwritten_session_stops_the_run_and_offers_no_resume),
        cmocka_unit_test(a_copy_of_an_open_session_needs_its_log),
        cmocka_unit_test(running_out_of_memory_says_how_to_resume),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    shell_dispose(&sh);
    return failures;
}
