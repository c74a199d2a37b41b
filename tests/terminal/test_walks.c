/* The workbench as an analyst, a journalist, a teacher and a learner use it: by keyboard, at 80x24 or 140x40.
 * Names and figures that the method chooses are read from the screen. */
#include "support/cases.h"
#include "support/model_server.h"
#include "support/proposer_rules.h"
#include "support/screen.h"
#include "support/shell.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdlib.h>
#include <string.h>

#define COUNT "([0-9,]+)"

static struct model_server server;
static struct shell shell;

static struct figure read_word(const char *pattern)
{
    struct figure word;
    snprintf(word.text, sizeof word.text, "%s", screen_wait("%s", pattern));
    return word;
}

static double read_forecast(void)
{
    return screen_number(screen_wait("Forecast .* " COUNT " calls"));
}

/* Cells may hold line breaks, so a row is known by its two ids. */
static size_t count_rows(const char *name)
{
    shell_run(&shell, 0, "grep -cE '^[DL][0-9]+,[DR][0-9]+,' %s", name);
    return strtoul(buffer_text(&shell.out), NULL, 10);
}

static void select_feature(const char *name)
{
    screen_press("2");
    screen_enter(":search %s", name);
    screen_wait("▸ [^ ]+ %s ", name);
    screen_press("Escape");
    screen_wait_gone("Esc back");
}

static void quit(void)
{
    screen_enter(":quit");
    screen_expect_exit();
}

/* With no edits, the same command line is the reference. */
TEST(a_veto_and_a_threshold_change_the_demos_outcome)
{
    shell_run(&shell, 0, "fdj demo -o plain.csv --summary plain.json");
    screen_open(140, 40);
    screen_run("\"$FDJ\" demo --method ladder");
    screen_wait("synthetic .* judge: answer key");
    screen_wait("Next: decide on each feature");
    struct figure leading = read_word("│ +1 +([a-z_]+) ");
    screen_enter(":veto %s too noisy", leading.text);
    screen_wait("Vetoed %s\\.", leading.text);
    screen_wait_gone("(│ +[1-9]|AND|OR) +%s ", leading.text);

    screen_press("A c");
    screen_wait("confidence: calibrated");
    screen_wait("Next: r accepts these thresholds");
    screen_press("r");
    double matches = screen_number(screen_wait("Done: " COUNT " matches"));
    double calls = screen_number(screen_wait("from " COUNT " judge calls"));
    assert_true(calls != shell_number(&shell, "plain.json", "judge_calls"));
    screen_enter(":export vetoed.csv");
    screen_wait("Wrote .*vetoed.csv");

    screen_press("3");
    screen_enter(":nudge %s +12", read_word("▸ 1 +([a-z_]+) ").text);
    screen_wait(" pinned ");
    screen_wait("confidence: (calibrated|✓ certified)");
    screen_press("r");
    double more_matches = screen_number(screen_wait("Done: " COUNT " matches"));
    screen_wait("confidence: ✓ certified");
    screen_press("x Enter");
    screen_wait("Wrote .*fdj-matches.csv");
    quit();

    assert_true(more_matches > matches);
    assert_int_equal(count_rows("vetoed.csv"), (size_t)matches);
    assert_int_equal(count_rows("fdj-matches.csv"), (size_t)more_matches);
    shell_run(&shell, 1, "cmp plain.csv vetoed.csv");
}

static void steer_the_features(void)
{
    select_feature("wording");
    screen_press("V");
    screen_enter("mostly boilerplate");
    screen_wait("✗ wording");

    select_feature("day");
    screen_press("e");
    screen_wait("^:edit day date\\(dates\\(\\)\\)$");
    screen_enter(" missing-passes");
    screen_wait("day +date +edited +[·▁▂▃▄▅▆▇]");

    screen_press("P");
    screen_enter("look at the street");
    screen_wait("y go ahead");
    screen_press("y");
    screen_wait("\\? street +exact +model");
    screen_wait("Next: decide");
    assert_true(model_server_count(&server, "look at the street") > 0);
    assert_true(model_server_count(&server, "mostly boilerplate") > 0);

    screen_press("+");
    screen_enter("filed exact(pattern(\"CR-\\d+\"))");
    screen_wait("▸ ✓ filed +exact +you +[·▁▂▃▄▅▆▇]");
    screen_press("A");
    screen_wait("Next: tune the scaffold");
}

static void pin_and_undo(void)
{
    screen_press("3 E C-u");
    screen_enter("day");
    screen_wait("The scaffold is now day\\.");
    double free_running = read_forecast();
    screen_press("e C-u");
    screen_enter("30 days");
    screen_wait("day ≤ 30 days pinned");
    assert_true(screen_number(screen_wait("Forecast +" COUNT " → ")) == free_running);
    assert_true(read_forecast() > free_running);
    screen_press("u");
    screen_wait("Undid: threshold day 30 days");
    screen_wait_gone("days pinned");
    assert_true(read_forecast() == free_running);
}

/* The panes' rows, without the header above them or the message below. The caller frees it. */
static char *read_panes(void)
{
    screen_press("2 g");
    screen_wait("┏━ Features");
    screen_wait(" 1 of [0-9]+ ━┛");
    const char *text = screen_text();
    return xstrndup(text, (size_t)(strstr(text, "Enter opens") - text));
}

TEST(an_analyst_steers_a_join_and_finds_it_again)
{
    model_server_script(&server, "{'rules': [%s]}", proposer_rules);
    screen_open(140, 40);
    screen_enter("export OPENAI_BASE_URL=%s OPENAI_MODEL=gpt-4o-mini", server.url);
    screen_run("\"$FDJ\" left.csv right.csv --judge key:key.csv --method ladder");
    screen_wait("What makes two of these records a match");
    screen_wait("L0 +A caller reported noise");
    screen_enter("Both are about the same case.");
    screen_wait("y go ahead");
    assert_int_equal(model_server_count(&server, ""), 0);
    screen_press("y");
    screen_wait("Next: decide on each feature");
    steer_the_features();
    pin_and_undo();

    screen_press("c");
    screen_wait("Next: r accepts these thresholds");
    screen_press("r");
    double matches = screen_number(screen_wait("Done: " COUNT " matches"));
    screen_wait("confidence: ✓ certified");
    screen_press("x C-w");
    screen_enter("cases.csv");
    screen_wait("Wrote .*cases.csv");
    assert_int_equal(count_rows("cases.csv"), (size_t)matches);
    char *before = read_panes();
    screen_press("q");
    screen_expect_exit();
    assert_contains(shell_file(&shell, "stderr"), "Reopen it with: fdj left-right.fdj");

    size_t requests = model_server_count(&server, "");
    screen_run("\"$FDJ\" left-right.fdj");
    screen_wait("Next: x exports");
    screen_wait("Passes ");
    char *after = read_panes();
    assert_string_equal(after, before);
    assert_int_equal(model_server_count(&server, ""), requests);
    free(before);
    free(after);
    quit();
}

/* The scripted judge gives no usable answer about L0 and R0. */
static void finish_a_session(void)
{
    model_server_script(&server, "{'same': 'CR-[0-9]+', 'rules': [{'pattern': "
                                 "'<left>[^<]*caller[^<]*CR-1000[^>]*>[^>]*>[^<]*witness[^<]*CR-1000', "
                                 "'reply': 'Hard to say.'}]}");
    scratch_file("script", "add filed exact(pattern(\"CR-\\d+\"))\nscaffold filed\n");
    shell_run(&shell, 0,
              "fdj join left.csv right.csv --on 'The same case.' --base-url %s --model gpt-4o-mini --seed 1 "
              "--proposer builtin --allow-undecided --script script --session story.fdj -o before.csv",
              server.url);
}

TEST(a_journalist_can_account_for_any_pair)
{
    finish_a_session();
    size_t requests = model_server_count(&server, "");
    screen_open(80, 24);
    screen_run("\"$FDJ\" story.fdj --base-url %s", server.url);
    screen_wait("Guarantee: ✓ certified");
    screen_wait("judge: gpt-4o-mini");
    screen_wait("Passes ");
    screen_enter("/nunez");
    screen_wait("L3 and R3 ");
    screen_press("Enter");
    screen_wait("Match: the model said yes");
    screen_wait("filed equal +✓ passes");
    screen_wait("Dara Núñez");

    screen_press("F");
    screen_enter("nunez");
    screen_wait("both hold \"nunez\"");
    for (unsigned index = 1; !strstr(screen_text(), "Filtered out"); index++) {
        screen_press("j");
        screen_wait(" %u of 81 ", index + 1);
    }
    screen_press("Enter");
    screen_wait("Filtered out: it fails filed, and the judge was never asked");
    screen_wait("filed equal +✗ fails");
    struct figure left = read_word("(L[0-9]+) and R"), right = read_word("L[0-9]+ and (R[0-9]+)");

    screen_press("o");
    screen_enter("the clerk confirmed it");
    screen_wait("Match, overruled by you");
    screen_wait("Your note: the clerk confirmed it");

    screen_press("1 Escape");
    screen_wait("Pairs · matches");
    screen_press("] ]");
    screen_wait("Pairs · undecided");
    screen_wait("Undecided: the model gave no");
    screen_wait("Its reply: Hard to say");
    screen_enter(":export after.csv");
    screen_wait("Wrote .*after.csv");
    quit();
    assert_contains(shell_file(&shell, "stderr"), "Reopen it with: fdj story.fdj --base-url http");
    shell_run(&shell, 0, "grep -q '^%s,%s,' after.csv", left.text, right.text);
    assert_int_equal(count_rows("after.csv"), count_rows("before.csv") + 1);
    assert_int_equal(model_server_count(&server, ""), requests);
}

/* The key wrongly holds one pair of unrelated records. */
TEST(a_review_takes_one_key_a_match_and_opens_at_the_wrong_one)
{
    scratch_file("review", "add filed exact(pattern(\"CR-\\d+\"))\nscaffold filed\nask L7 R20\n");
    shell_run(&shell, 0,
              "(cat key.csv; echo L7,R20) >flawed.csv; fdj join left.csv right.csv --on 'The same case.' "
              "--judge key:flawed.csv --seed 1 --script review --session review.fdj -o unreviewed.csv");
    size_t matches = count_rows("unreviewed.csv");
    screen_open(80, 24);
    screen_run("\"$FDJ\" review.fdj");
    screen_wait("R reviews them");
    screen_press("R");
    screen_wait("L7 ─+ +R20 ─");
    screen_press("y");
    screen_wait("Review · pair 2 ");
    screen_press("u");
    screen_wait("L7 ─+ +R20 ─");
    screen_press("n s");
    screen_wait(" 1 of %zu reviewed · 1 overruled", matches);
    struct buffer keys = {0};
    for (size_t i = 2; i < matches; i++)
        buffer_add_text(&keys, "y ");
    buffer_add_text(&keys, "n"); /* one key too many must change nothing */
    screen_press(keys.data);
    buffer_dispose(&keys);
    screen_wait("you skipped 1 pair");
    screen_press("q f");
    screen_enter("is:unreviewed");
    screen_wait("1 of 1, %zu hidden", matches - 2);
    quit();

    screen_run("\"$FDJ\" review.fdj");
    screen_wait("R reviews them");
    screen_press("R");
    screen_wait("Review · pair 2 ");
    screen_press("y");
    screen_wait(" %zu of %zu reviewed · 1 overruled", matches, matches);
    screen_enter(":export reviewed.csv");
    screen_wait("Wrote .*reviewed.csv");
    screen_press("q H");
    screen_wait("The list in this pane holds %zu ", matches - 1);
    quit();
    assert_int_equal(count_rows("reviewed.csv"), matches - 1);
    shell_run(&shell, 1, "grep -q ^L7,R20, reviewed.csv");
}

TEST(paid_work_is_quoted_and_can_be_paused_cancelled_and_resumed)
{
    model_server_script(&server, "{'same': 'CR-[0-9]+', 'delay': 0.2}");
    screen_open(140, 40);
    screen_run("\"$FDJ\" left.csv right.csv --on 'The same case.' --base-url %s --model gpt-4o-mini "
               "--proposer builtin --concurrency 1 --method ladder --session paid.fdj",
               server.url);
    screen_wait("\\$0\\.[0-9]+");
    screen_press("n");
    screen_wait("Left as it was");
    assert_int_equal(model_server_count(&server, ""), 0);

    screen_press("d");
    screen_wait("y go ahead");
    screen_press("y");
    screen_wait("· [1-9][0-9]* calls · .*\\$.* of \\$5");
    screen_press("Space");
    screen_wait("Paused: ");
    screen_press("?");
    screen_wait("Keys everywhere");
    screen_press("q C-c");
    screen_wait("Next: d samples");
    double calls = screen_number(screen_wait("· " COUNT " calls? · "));
    assert_true(calls > 0 && calls <= (double)model_server_count(&server, ""));

    model_server_script(&server, "{'same': 'CR-[0-9]+'}");
    screen_press("d");
    screen_wait("y go ahead");
    screen_press("y");
    screen_wait("Next: decide on each feature");
    assert_true(screen_number(screen_wait("· " COUNT " calls · ")) ==
                calls + (double)model_server_count(&server, ""));
    quit();
}

static void step_until(const char *text)
{
    while (!strstr(screen_text(), text)) {
        double step = screen_number(screen_wait("step ([0-9]+) of"));
        screen_press("Right");
        screen_wait("step %.0f of", step + 1);
    }
}

TEST(a_teacher_shows_the_method_and_how_the_guarantee_is_lost)
{
    screen_open(80, 24);
    screen_run("\"$FDJ\" demo --method ladder");
    screen_wait("Next: decide on each feature");
    screen_enter(":explain");
    screen_wait("There are 499,500 pairs");
    step_until("3 Scaffold");
    screen_wait("✓ +499,500  judge every pair");
    step_until("Search step 1");
    double first = screen_number(screen_wait("✓ +" COUNT "  [a-z]"));
    step_until("Search step 2");
    assert_true(screen_number(screen_wait("would take " COUNT " judge calls")) == first);

    screen_press("r");
    screen_wait("Guarantee: ✓ certified");
    screen_wait("Done: ");
    step_until("Rung 1: once 23 matches are drawn, the dial may cut off 0");
    step_until("Rung 2");
    screen_wait("▸ +2 +[0-9]+ +[1-9]");
    step_until("Try it");

    screen_press("3 e C-u");
    screen_enter("0");
    screen_wait("the guarantee would");
    screen_wait("Guarantee: ✓ certified");
    screen_press("y");
    screen_wait("Guarantee: ✗ void");
    screen_wait("A pinned threshold is tighter");
    screen_press("u");
    screen_wait("Guarantee: ✓ certified");

    screen_press("t");
    screen_wait("Explain · ");
    step_until("The result");
    screen_wait("Promised recall +[■·]+ 90%%");
    screen_wait("True recall +[■·]+ [0-9.]+%%");
    quit();
}

/* The key knows no partner for L7, whose case is that of R7, R37 and R67. */
TEST(an_analyst_steers_a_lookup_and_exports_it)
{
    shell_run(&shell, 0, "rm -f fdj-matches.csv; grep -v ^L7, key.csv >partial.csv");
    screen_open(80, 24);
    screen_run(
        "\"$FDJ\" left.csv right.csv --judge key:partial.csv --seed 1 --recall 0.99 --session lookup.fdj");
    screen_wait("Suggested: Pair rows one to one");
    screen_press("k");
    screen_wait("▸Look up one partner");
    screen_press("Enter");
    screen_wait("What makes two of these records a match");
    screen_enter("The same case.");
    screen_wait("r runs the lookup");
    screen_wait("Recall at least [0-9]+%% so far");
    screen_press("c");
    screen_wait("c does nothing here");
    screen_press("v");
    screen_wait("Vetoed [a-z_]+\\. (Forecast " COUNT " → |The forecast stays at )");
    screen_press("r");
    screen_wait("Done: 89 matches");
    screen_wait("Recall at least [0-9]+%%: ✓ certified");

    screen_wait(":list unmatched shows the rest");
    screen_enter(":list unmatched");
    screen_wait("1 row unmatched · 1 of 3 ");
    screen_press("R");
    screen_wait("L7 ─+ +R(7|37|67) ─");
    screen_press("n");
    struct figure partner = read_word("▸ candidate 2 [^ ]+ (R[0-9]+) ");
    screen_press("y");
    screen_wait("3 of 3 reviewed · 1 paired");
    screen_press("q x");
    screen_enter("left");
    screen_wait("Wrote .*fdj-matches.csv");
    screen_enter(":journal lookup.txt");
    screen_wait("Wrote the journal");
    quit();

    assert_int_equal(count_rows("fdj-matches.csv"), CASE_ROWS);
    shell_run(&shell, 0, "grep -q ^L7,%s, fdj-matches.csv", partner.text);
    shell_run(&shell, 0,
              "fdj join left.csv right.csv --judge key:partial.csv --script lookup.txt --shape left -o "
              "replayed.csv "
              "&& cmp replayed.csv fdj-matches.csv");
}

/* Leaves the workbench at once, and checks the method that the session kept. */
static void assert_starts_with(const char *method, const char *environment, const char *options)
{
    screen_run("%s \"$FDJ\" left.csv right.csv --summary start.json %s", environment, options);
    screen_wait("○ %s", strcmp(method, "sweep") == 0 ? "Sweep" : "Join");
    screen_press("C-c");
    screen_wait("Next: ");
    quit();
    shell_run(&shell, 0, "grep -Eq '\"method\":[[:space:]]*\"%s\"' start.json", method);
}

TEST(a_new_session_sweeps_unless_a_flag_the_settings_file_or_a_script_speaks)
{
    scratch_file("nothing", "# sets no method\n");
    shell_run(&shell, 0, "mkdir -p own/fdj && echo 'method = paper' >own/fdj/settings.conf");
    screen_open(80, 24);
    assert_starts_with("sweep", "", "");
    assert_starts_with("ladder", "", "--method ladder");
    assert_starts_with("ladder", "", "--script nothing");
    assert_starts_with("paper", "XDG_CONFIG_HOME=\"$PWD/own\"", "");
}

/* The scripted second opinion turns down the pair of L0 and R0. */
TEST(a_disputed_pair_shows_both_opinions_and_is_settled_with_a_key)
{
    model_server_script(&server, "{'same': 'item [0-9]+[.]', 'rules': [{'pattern': "
                                 "'(?s)First weigh.*<left>[^<]*item 0[.].*<right>[^<]*item 0[.]', "
                                 "'reply': 'One is boxed. no'}]}");
    shell_run(&shell, 0,
              "for side in L R; do (echo id,name; for n in 0 1 2 3 4 5 6 7; do echo \"$side$n,$side item "
              "$n.\"; done) "
              ">$side.csv; done; fdj join L.csv R.csv --on 'One item.' --base-url %s --model gpt-4o-mini "
              "--recall 1 --second-opinion all --session disputed.fdj -o undisputed.csv",
              server.url);
    screen_open(80, 24);
    screen_run("\"$FDJ\" disputed.fdj");
    screen_wait(":list disputed shows");
    screen_enter(":filter is:disputed");
    screen_wait("R lets you settle");
    screen_press("R");
    screen_wait("Disputed: the model said yes");
    screen_wait("Second opinion: One is boxed");
    screen_press("y");
    screen_wait("1 of 1 reviewed · 1 overruled");
    screen_enter(":export settled.csv");
    screen_wait("Wrote .*settled.csv");
    quit();
    assert_int_equal(count_rows("settled.csv"), count_rows("undisputed.csv") + 1);
}

/* The learner presses only the two keys that the `Next:` line names. */
TEST(a_learner_goes_through_the_demo)
{
    screen_open(80, 24);
    screen_run("\"$FDJ\" demo");
    screen_wait("its judge is an answer key");
    screen_wait("Next: → goes on");
    step_until("Its cost to cover");
    screen_wait("[a-z_]+ +" COUNT "  ■");
    step_until("Its clauses and verdict");
    screen_wait("Match: the answer key said yes");

    step_until("Veto a feature");
    struct figure vetoed = read_word("Enter runs :veto ([a-z_]+)");
    screen_press("Enter");
    screen_wait("Vetoed %s\\. ", vetoed.text);
    screen_wait_gone("%s ≤", vetoed.text);
    step_until("Move a threshold");
    screen_press("Enter");
    screen_wait(" pinned");
    step_until("Search, then sweep");
    screen_press("Enter");
    double matches = screen_number(screen_wait("Done: " COUNT " matches"));
    screen_wait("Recall at least 9[0-9]%%: ✓ certified");
    screen_wait("Assumes that the judge notices 90%% of matches");

    step_until("All pairs");
    assert_true(screen_number(screen_wait("Matches +" COUNT)) == matches);
    step_until("What it costs");
    double every_pair = strtod(screen_wait("every pair +\\$([0-9.]+)"), NULL);
    assert_true(strtod(screen_wait("with its proof +\\$([0-9.]+)"), NULL) < every_pair);
    step_until("Explain · A hit");
    screen_wait("but the scaffold shut them out");
    screen_wait("✗ fails");
    step_until("Why few hits");
    screen_wait("at most " COUNT " are missing");

    screen_press("Escape");
    screen_enter(":list hits");
    screen_wait("▸ ✓\\+ ");
    screen_press("Enter");
    screen_wait("A hit: ");
    quit();
}

static int start(void **state)
{
    (void)state;
    write_cases();
    server = model_server_start("{}");
    return 0;
}

static int stop(void **state)
{
    (void)state;
    model_server_stop(&server);
    shell_dispose(&shell);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCREEN_TEST(a_veto_and_a_threshold_change_the_demos_outcome),
        SCREEN_TEST(an_analyst_steers_a_join_and_finds_it_again),
        SCREEN_TEST(a_journalist_can_account_for_any_pair),
        SCREEN_TEST(a_review_takes_one_key_a_match_and_opens_at_the_wrong_one),
        SCREEN_TEST(paid_work_is_quoted_and_can_be_paused_cancelled_and_resumed),
        SCREEN_TEST(a_teacher_shows_the_method_and_how_the_guarantee_is_lost),
        SCREEN_TEST(an_analyst_steers_a_lookup_and_exports_it),
        SCREEN_TEST(a_new_session_sweeps_unless_a_flag_the_settings_file_or_a_script_speaks),
        SCREEN_TEST(a_disputed_pair_shows_both_opinions_and_is_settled_with_a_key),
        SCREEN_TEST(a_learner_goes_through_the_demo),
    };
    return cmocka_run_group_tests(tests, start, stop);
}
