/* What the audit report says of a run, before and after edits by hand. */
#include "simulated/simulated.h"
#include "support/shell.h"

#include "fdj/base/digest.h"
#include "fdj/report/terms.h"

#include <cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EVIDENCE "id=\"evidence\">"

static struct shell sh;

static int set_up(void **state)
{
    (void)state;
    write_listings(200, 180);
    scratch_file("design.txt", "add near words(record)\nscaffold near\n");
    shell_run(&sh, 0,
              "fdj join left.csv right.csv --on 'The same item.' --judge key:key.csv --seed 1 "
              "--script design.txt --session s.fdj --summary s.json");
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    shell_dispose(&sh);
    return 0;
}

static int list_length(const char *page, const char *name)
{
    cJSON *evidence = cJSON_Parse(strstr(page, EVIDENCE) + strlen(EVIDENCE));
    assert_non_null(evidence);
    int length = cJSON_GetArraySize(cJSON_GetObjectItem(evidence, name));
    cJSON_Delete(evidence);
    return length;
}

TEST(a_certified_report_gives_the_promise_the_checksum_a_histogram_and_every_match)
{
    shell_run(&sh, 0, "fdj report s.fdj");
    const char *page = buffer_text(&sh.out), *input = shell_file(&sh, "right.csv");
    assert_contains(page, digest_bytes(input, strlen(input)).hex);
    assert_contains(page, "<b>Certified:</b> recall at least 90% at 90% confidence.");
    assert_contains(page, "<tr class=\"threshold\">");
    assert_contains(page, "Defined <b>near</b>");
    assert_contains(page, "Arranged the rules by hand");
    assert_null(strstr(page, "Set the threshold"));
    assert_int_equal(list_length(page, "matches"), shell_number(&sh, "s.json", "matches"));
}

TEST(a_threshold_tightened_by_hand_takes_every_claim_out_of_the_report)
{
    scratch_file("pin.txt", "threshold! near 0\nadd vague exact(record)\nveto vague too broad\n");
    shell_run(&sh, 4, "cp s.fdj pinned.fdj && fdj join pinned.fdj --script pin.txt");
    shell_refuses(&sh, 1, "fdj verify pinned.fdj", "tighter");
    shell_run(&sh, 0, "fdj report pinned.fdj");
    const char *page = buffer_text(&sh.out);
    assert_contains(page, "<b>Not certified.</b>");
    assert_null(strstr(page, "confidence"));
    assert_contains(page, "Set the threshold of <b>Rule 1</b> by hand");
    assert_contains(page, "Vetoed <b>vague</b> <q class=\"optional\">too broad</q>");
    assert_true(list_length(page, "misses") > 0);
}

TEST(the_matches_and_the_method_come_before_the_statistics)
{
    shell_run(&sh, 0, "fdj report s.fdj");
    const char *page = buffer_text(&sh.out);
    assert_true(strstr(page, "id=\"matches\"") < strstr(page, "id=\"methods\""));
    assert_true(strstr(page, "id=\"methods\"") < strstr(page, "id=\"certificate\""));
    assert_contains(page, "Nobody checked a random sample of the verdicts");
    assert_null(strstr(page, "This list is a random sample"));
}

TEST(a_long_list_gives_way_to_a_sample_and_says_so)
{
    shell_run(
        &sh, 0,
        "awk 'BEGIN { print \"id,text\"; for (i = 0; i < 202; i++) print i \",same\" }' >all.csv && "
        "awk 'BEGIN { for (i = 0; i < 202; i++) for (j = 0; j < i; j++) print j \",\" i }' >all-key.csv && "
        "fdj join all.csv --on Same. --judge key:all-key.csv --recall 1 --session all.fdj -o /dev/null && "
        "fdj report all.fdj");
    assert_contains(buffer_text(&sh.out), "This list is a random sample: 20,000 of the 20,301 pairs.");
    assert_int_equal(list_length(buffer_text(&sh.out), "matches"), 20000);
}

/* Leaves in `sh.out` the report of a sweep under a simulated model, and its summary in sweep.json. */
static void report_on_sweep(const char *flags)
{
    struct error err;
    struct table *left = table_read(scratch_path("left.csv").text, &(struct read_options){0}, &err);
    struct table *right = table_read(scratch_path("right.csv").text, &(struct read_options){0}, &err);
    struct pair_list key = {0};
    struct strings notes = {0};
    struct tables tables = {{left, right}};
    assert_ok(key_read(scratch_path("key.csv").text, tables, &key, &notes, &err), &err);
    struct simulated_model *model =
        simulated_start(tables, &key, &(struct simulated_options){.second_rejects = 0.05}, &err);
    shell_run(&sh, 0,
              "rm -f sweep.fdj; fdj join left.csv right.csv --on 'The same item.' --method sweep --seed 1 "
              "--proposer builtin "
              "--base-url %s --model " SIMULATED_MODEL_NAME
              " --session sweep.fdj --summary sweep.json -o /dev/null %s",
              simulated_url(model), flags);
    shell_run(&sh, 0, "fdj report sweep.fdj");
    simulated_stop(model);
    strings_dispose(&notes);
    pair_list_dispose(&key);
    table_free(left);
    table_free(right);
}

static size_t count_in(const char *page, const char *text)
{
    size_t count = 0;
    for (const char *at = page; (at = strstr(at, text)); at++)
        count++;
    return count;
}

TEST(a_sweeps_report_gives_its_assumption_with_every_claim)
{
    report_on_sweep("--second-opinion all");
    const char *page = buffer_text(&sh.out);
    assert_contains(page, "<b>Certified:</b>");
    assert_int_equal(count_in(page, "This rests on an assumption:"), 2); /* in the opening and the method */
    assert_contains(page, "<dt>Assumption</dt>");
    assert_contains(page, "that the simulated model would accept");
    assert_null(strstr(page, "A language model"));
    assert_null(strstr(page, "The language model"));
    assert_contains(buffer_text(&sh.err), "Judge      simulated");
    assert_contains(page, figure_recall(shell_number(&sh, "sweep.json", "recall_at_least")).text);
    assert_int_equal(count_in(page, "<td>in lineups</td>"),
                     cJSON_GetArraySize(shell_member(&sh, "sweep.json", "rounds")));
    assert_true(list_length(page, "disputed") > 0);
    assert_int_equal(list_length(page, "disputed"), shell_number(&sh, "sweep.json", "disputed"));
}

TEST(a_lookups_report_counts_rows_and_assumes_nothing_without_lineups)
{
    shell_run(&sh, 0, "mv sweep.fdj earlier.fdj");
    report_on_sweep("--lookup --lineup off --recall 0.8 --known key.csv --reuse earlier.fdj");
    const char *page = buffer_text(&sh.out);
    assert_contains(page, "a partner was found for at least");
    assert_contains(page, "180 pairs that another tool had matched");
    assert_contains(page, "come from an earlier session");
    assert_contains(page, "<dt>Left records</dt><dd>0 new, 0 gone</dd>");
    const cJSON *matches = cJSON_GetObjectItem(shell_member(&sh, "sweep.json", "reuse"), "matches");
    char changes[80];
    snprintf(changes, sizeof changes, "<dt>Matches</dt><dd>%d new, %d gone</dd>",
             cJSON_GetObjectItem(matches, "new")->valueint, cJSON_GetObjectItem(matches, "gone")->valueint);
    assert_contains(page, changes);
    assert_null(strstr(page, "ssumption"));
}

TEST(the_filters_text_leaves_out_idle_alternatives_but_never_a_clause)
{
    struct feature_view features[] = {{.name = "a"}, {.name = "b"}};
    const struct predicate_view never = {.threshold = {"never"}}, near = {1, 2, {"2 days"}},
                                equal = {.threshold = {"equal"}};
    struct view view = {.features = features,
                        .clauses = {{.count = 2, .predicates = {never, near}},
                                    {.count = 2, .predicates = {near, equal}},
                                    {.count = 1, .predicates = {never}}},
                        .clause_count = 3};
    char *text = terms_scaffold(&view);
    assert_string_equal(text, "b <= 2 days AND (b <= 2 days OR a equal) AND a never");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_certified_report_gives_the_promise_the_checksum_a_histogram_and_every_match),
        cmocka_unit_test(a_threshold_tightened_by_hand_takes_every_claim_out_of_the_report),
        cmocka_unit_test(the_matches_and_the_method_come_before_the_statistics),
        cmocka_unit_test(a_long_list_gives_way_to_a_sample_and_says_so),
        cmocka_unit_test(a_sweeps_report_gives_its_assumption_with_every_claim),
        cmocka_unit_test(a_lookups_report_counts_rows_and_assumes_nothing_without_lineups),
        cmocka_unit_test(the_filters_text_leaves_out_idle_alternatives_but_never_a_clause),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
