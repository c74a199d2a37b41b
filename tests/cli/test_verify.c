/* `fdj verify` on honest sessions and on altered ones, and files that are no sound session at all. */
#include "support/shell.h"

#include "fdj/base/memory.h"

#include <string.h>

#define JOIN "fdj join left.csv right.csv --on 'The same item.' --judge key:key.csv --seed 1 "
#define IN_ATTEMPT(change) "UPDATE documents SET content = " change " WHERE name = 'attempt/1'"
#define FIRST_DRAWN(side)                                                                                    \
    "(SELECT json_extract(content, '$.drawn_matches[0].pair[" side "]') FROM documents "                     \
    "WHERE name = 'attempt/1')"
#define DENY_FIRST_DRAWN                                                                                     \
    "UPDATE verdicts SET answer = 'no' WHERE (left_row, right_row) = (" FIRST_DRAWN("0") ", " FIRST_DRAWN(   \
        "1") ")"

/* As under any other judge, no stored key is left to contradict a verdict. */
#define FORGET_THE_KEY                                                                                       \
    "UPDATE documents SET content = json_set(content, '$.settings.judge', 'me') WHERE name = 'work';"

static struct shell sh;

static int set_up(void **state)
{
    (void)state;
    write_listings(800, 780);
    shell_run(&sh, 0, JOIN "--session ladder.fdj");
    shell_run(&sh, 0, JOIN "--session paper.fdj --method paper --recall 0.8");
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    shell_dispose(&sh);
    return 0;
}

/* Makes altered.fdj. */
static void alter(const char *session, const char *sql)
{
    shell_run(&sh, 0, "cp %s altered.fdj", session);
    assert_true(scratch_sql("altered.fdj", sql) > 0);
}

static void assert_verifies(const char *session, const char *promise)
{
    shell_run(&sh, 0, "cp %s before && fdj verify %s && cmp before %s", session, session, session);
    assert_contains(strstr(buffer_text(&sh.out), "Cannot check"), "judge");
    assert_contains(strstr(buffer_text(&sh.out), "Verified"), promise);
}

TEST(honest_sessions_verify_and_are_left_unchanged)
{
    assert_verifies("ladder.fdj", "recall at least 90%");
    assert_verifies("paper.fdj", "recall at least 80%");
}

TEST(an_altered_session_fails_with_the_reason)
{
    const char *const cases[][2] = {
        {DENY_FIRST_DRAWN, "answer key"},
        {FORGET_THE_KEY DENY_FIRST_DRAWN, "draw"},
        {IN_ATTEMPT("json_set(content, '$.drawn_matches[0].shares[0]', 0)"), "scores otherwise"},
        {"UPDATE documents SET content = json_set(content, '$.settings.recall', '0.99') "
         "WHERE name IN ('work', 'attempt/1')",
         "allow"},
        {FORGET_THE_KEY "DELETE FROM verdicts WHERE stage = 2", "has no verdict"},
        {"DELETE FROM packed_noes WHERE stage = 1", "draw"},
        {IN_ATTEMPT("json_set(content, '$.certified[0]', 0, '$.joined_at[0]', 0)"), "threshold"},
        {"UPDATE left_records SET cells = '[\"something else\"]' WHERE row = 7", "record"},
        {"UPDATE right_records SET id = 'other' WHERE row = 7", "record"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        alter(i % 2 ? "paper.fdj" : "ladder.fdj", cases[i / 2][0]);
        shell_refuses(&sh, 1, "fdj verify altered.fdj", cases[i / 2][1]);
        assert_null(strstr(buffer_text(&sh.out), "Verified"));
    }
}

TEST(inferred_matches_verify_only_as_the_test_accepted_them)
{
    shell_run(&sh, 0, JOIN "--session inferred.fdj --precision 0.8");
    assert_contains(buffer_text(&sh.out), ",inferred,");
    assert_verifies("inferred.fdj", "precision at least 80%");
    /* The pair of rows 0 and 1, which is no match. */
    alter("inferred.fdj", "UPDATE documents SET content = x'0002' WHERE name = 'inferred/1'");
    shell_refuses(&sh, 1, "fdj verify altered.fdj", "precision test");
}

TEST(truncated_and_foreign_files_are_refused_and_left_alone)
{
    const char *const cases[][2] = {
        {"head -c 20000 ladder.fdj", "damaged or incomplete"},
        {"head -c 65536 ladder.fdj", "damaged or incomplete"},
        {"cat left.csv", "not an fdj session"},
        {"true", "not an fdj session"},
    };
    const char *const commands[] = {"fdj verify bad.fdj", "fdj export bad.fdj", "fdj report bad.fdj",
                                    "fdj join bad.fdj", "fdj join left.csv --on x --session bad.fdj"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        shell_run(&sh, 0, "%s | tee bad.fdj >before", cases[i][0]);
        for (size_t j = 0; j < COUNT_OF(commands); j++)
            shell_refuses(&sh, 2, commands[j], cases[i][1]);
        shell_run(&sh, 0, "cmp bad.fdj before && [ \"$(echo bad.fdj*)\" = bad.fdj ]");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(honest_sessions_verify_and_are_left_unchanged),
        cmocka_unit_test(an_altered_session_fails_with_the_reason),
        cmocka_unit_test(inferred_matches_verify_only_as_the_test_accepted_them),
        cmocka_unit_test(truncated_and_foreign_files_are_refused_and_left_alone),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
