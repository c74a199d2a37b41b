/* A journalist's whole job at 80x24, by the keys that the screen names: try a condition on a folder of
 * synthetic documents, join it, check the judge, and write the report. The judge is scripted, and so is the
 * person. */
#include "support/cases.h"
#include "support/model_server.h"
#include "support/screen.h"
#include "support/shell.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHECKED_PAIRS = 12, /* in a check of size 8 */
};

static struct shell shell;

/* Under a wording with "related", the judge also accepts two cases of one officer. */
static const char judge_script[] =
    "{'same': 'CR-[0-9]+', 'rules': [{'contains': 'You explain verdicts', 'reply': 'A scripted reason.'}, "
    "{'pattern': '(?s)are related.*<left>.*Officer (...).*</left>.*<right>.*Officer \\\\1', 'reply': "
    "'yes'}]}";

static bool shows_one_case(void)
{
    unsigned long left = strtoul(screen_wait("┃ L([0-9]+)\\.txt ─"), NULL, 10);
    return left % CASE_COUNT == strtoul(screen_wait("─ +L([0-9]+)\\.txt ─"), NULL, 10) % CASE_COUNT;
}

static void mark_a_wrong_yes(void)
{
    for (unsigned number = 1;; number++) {
        bool said_yes = strcmp(screen_wait("▸ ?%u (yes|no) ", number), "yes") == 0;
        if (said_yes && !shows_one_case())
            break;
        screen_press("j");
    }
    screen_wait("Its reason: A scripted reason");
    screen_press("x");
    screen_wait("Wrong: 1 of the 1");
}

static void try_the_condition(void)
{
    screen_wait("What makes two of these records a match");
    screen_enter("The two are related.");
    screen_wait("W try the wording");
    screen_press("W");
    screen_wait("about 40 calls");
    screen_press("y");
    screen_wait("Next: x marks a wrong verdict");
    mark_a_wrong_yes();
    screen_wait("Next: e rewords");
    screen_press("e C-u");
    screen_enter("The two are about one case.");
    screen_wait("y go ahead");
    screen_press("y");
    screen_wait("no +was yes, now right");
}

/* The person disagrees with the first match, and with nothing else. */
static void check_the_judge(void)
{
    screen_wait("K checks the judge");
    screen_press("K");
    screen_wait("0 of 75 answered");
    screen_enter(":spot-check 8");
    bool disagreed = false;
    for (unsigned answered = 0; answered < CHECKED_PAIRS; answered++) {
        screen_wait(" %u of %d answered", answered, CHECKED_PAIRS);
        assert_null(strstr(screen_text(), "said"));
        bool match = shows_one_case();
        screen_press(match && disagreed ? "y" : "n");
        disagreed |= match;
    }
    screen_wait("read 8 of the 90 reported");
    screen_wait("Next: a makes the output follow");
    screen_press("a");
    screen_wait("Overruled 1 pair");
}

TEST(a_journalist_tries_a_condition_joins_a_folder_checks_it_and_reports)
{
    struct model_server server = model_server_start(judge_script);
    write_cases();
    shell_run(
        &shell, 0,
        "mkdir reports && awk -F, 'NR > 1 { f = \"reports/\" $1 \".txt\"; print $2 >f; close(f) }' left.csv");
    screen_open(80, 24);
    screen_run(
        "\"$FDJ\" reports --base-url %s --model gpt-4o-mini --proposer builtin --seed 1 --method ladder",
        server.url);
    try_the_condition();
    screen_wait("r runs the join");
    screen_press("r");
    screen_wait("y go ahead");
    screen_press("y");
    screen_wait("Done: 90 matches");
    check_the_judge();
    screen_wait("Next: X writes the report");
    screen_press("X Enter");
    screen_wait("Wrote the report");
    screen_enter(":quit");
    screen_expect_exit();
    model_server_stop(&server);

    const char *report = shell_file(&shell, "report.html");
    assert_contains(report, "<h1>89 matches found");
    assert_contains(report, "drawn at random, and agreed with 7.");
    shell_dispose(&shell);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCREEN_TEST(a_journalist_tries_a_condition_joins_a_folder_checks_it_and_reports)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
