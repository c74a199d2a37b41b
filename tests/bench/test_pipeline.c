/* The whole pipeline against an answer key: its guarantee, its degenerate inputs, its caps, and the demo. */
#include "support/test.h"

#include "bench/hostile.h"
#include "fdj/base/memory.h"
#include "generators/generators.h"
#include "generators/phrases.h"

#include <stdio.h>
#include <string.h>

static const struct hostile_case *hostile_case(const char *name)
{
    const struct hostile_case *hostile = hostile_cases;
    while (strcmp(hostile->name, name) != 0)
        hostile++;
    return hostile;
}

static void assert_covered(const char *name, enum method method, unsigned runs)
{
    struct coverage found = coverage_measure(hostile_case(name), method, runs);
    assert_int_equal(found.uncertified, 0);
    assert_int_equal(found.at_a_rung, runs);
    assert_int_equal(found.exhaustive, 0);
    assert_in_range(found.filter_misses, 0, coverage_limit(runs));
    assert_in_range(found.output_misses, 0, coverage_limit(runs));
}

/* One miss too many on each rung fails about 27% of runs. This many runs put the limit well below that. */
TEST(the_ladder_covers_a_user_who_takes_the_cheapest_rung)
{
    assert_covered("cheapest-rung", METHOD_LADDER, 150);
}

/* The design sample never meets these matches, so only fresh draws can reveal them. */
TEST(the_ladder_covers_matches_that_no_feature_can_find)
{
    enum {
        RUNS = 8
    };
    struct coverage found = coverage_measure(hostile_case("hidden"), METHOD_LADDER, RUNS);
    assert_int_equal(found.uncertified, 0);
    assert_in_range(found.filter_misses, 0, coverage_limit(RUNS));
}

TEST(an_attended_run_stops_once_when_calibration_overturns_its_forecast)
{
    struct dataset set = hostile_case("hidden")->make(0);
    struct work *work = trial_start(&set, METHOD_LADDER, 1);
    const struct job job = {.kind = JOB_FINISH, .attended = true};
    struct error err;
    assert_false(work_run(work, &job, &err));
    assert_contains(err.message, "much more than was forecast");
    assert_int_equal(work_view(work)->calls_in[ASKED_JOIN], 0);
    assert_ok(work_run(work, &job, &err), &err);
    assert_int_equal(work_view(work)->guarantee.state, GUARANTEE_CERTIFIED);
    assert_int_equal(work_view(work)->attempt.number, 1);
    work_close(work);
    dataset_dispose(&set);
}

TEST(the_papers_rule_covers_its_worst_case)
{
    assert_covered("worst-case-2", METHOD_PAPER, 40);
}

/* Two lists of people. Row i has tag i / `group` if i < `matching`, and else matches nothing. */
static struct dataset make_people(unsigned left, unsigned right, unsigned matching, unsigned group,
                                  const char *pattern)
{
    struct phrases book = phrases_open("shapes", 1);
    struct draft draft = {{{.columns = {"name"}}, {.columns = {right ? "name" : NULL}}}};
    for (unsigned row = 0; row < GREATER(left, right); row++) {
        uint32_t tag = row < matching ? row / group + 1 : 0;
        struct phrase name = phrase_of(&book, pattern);
        if (row < left)
            draft_add(&draft, LEFT, tag, (const char *[]){name.text});
        name = tag ? phrase_misspelt(&book, name) : phrase_of(&book, pattern);
        if (row < right)
            draft_add(&draft, RIGHT, tag, (const char *[]){name.text});
    }
    struct dataset set = draft_finish(&draft, &book.random);
    phrases_close(&book);
    return set;
}

/* Nothing short of every pair can certify these joins, and the certificate must say that this was done. */
static void assert_judged_in_full(struct dataset set, size_t matches)
{
    assert_int_equal(set.matches.count, matches);
    for (enum method method = METHOD_LADDER; method <= METHOD_PAPER; method++) {
        struct work *work = trial_start(&set, method, 1);
        trial_run(work, JOB_FINISH);
        struct outcome outcome = trial_outcome(work, &set);
        const struct view *view = work_view(work);
        assert_int_equal(view->stage, STAGE_DONE);
        assert_int_equal(view->judge_calls, view->pairs);
        assert_int_equal(view->matches, matches);
        assert_true(outcome.certified && outcome.exhaustive);
        assert_true(outcome.recall == 1 && outcome.precision == 1);
        work_close(work);
    }
    dataset_dispose(&set);
}

TEST(a_join_without_matches_ends)
{
    assert_judged_in_full(make_people(40, 40, 0, 1, "<person>"), 0);
}

TEST(three_matches_are_all_found)
{
    assert_judged_in_full(make_people(40, 40, 3, 1, "<person>"), 3);
}

static void assert_truly_certified(struct dataset set, size_t matches)
{
    assert_int_equal(set.matches.count, matches);
    for (enum method method = METHOD_LADDER; method <= METHOD_PAPER; method++) {
        struct work *work = trial_start(&set, method, 1);
        trial_run(work, JOB_FINISH);
        struct outcome outcome = trial_outcome(work, &set);
        assert_true(outcome.certified && outcome.recall >= TARGET_RECALL && outcome.precision == 1);
        assert_int_equal(outcome.exhaustive, work_view(work)->judge_calls == work_view(work)->pairs);
        work_close(work);
    }
    dataset_dispose(&set);
}

TEST(everything_may_match)
{
    assert_truly_certified(make_people(30, 30, 30, 30, "<person>"), 900);
    assert_truly_certified(make_people(40, 0, 40, 40, "<person>"), 780);
}

TEST(a_table_may_have_one_row)
{
    assert_judged_in_full(make_people(1, 1, 1, 1, "<person>"), 1);
    assert_judged_in_full(make_people(1, 1, 0, 1, "<person>"), 0);
    assert_judged_in_full(make_people(1, 50, 1, 1, "<person>"), 1);
    assert_judged_in_full(make_people(50, 1, 1, 1, "<person>"), 1);
    assert_judged_in_full(make_people(1, 0, 0, 1, "<person>"), 0);
}

TEST(identical_rows_leave_nothing_to_filter)
{
    assert_judged_in_full(make_people(60, 0, 60, 6, "the same"), 150);
    assert_judged_in_full(make_people(40, 40, 40, 4, "abc"), 160);
}

static void assert_same_output(struct work *work, struct work *unbroken)
{
    struct pair_list found = {0}, expected = {0};
    work_list(work, PAIRS_MATCHES, &found);
    work_list(unbroken, PAIRS_MATCHES, &expected);
    assert_int_equal(found.count, expected.count);
    assert_memory_equal(found.items, expected.items, expected.count * sizeof *expected.items);
    assert_int_equal(work_view(work)->judge_calls, work_view(unbroken)->judge_calls);
    assert_int_equal(work_view(work)->attempt.number, 1);
    assert_int_equal(work_view(work)->guarantee.state, GUARANTEE_CERTIFIED);
    pair_list_dispose(&found);
    pair_list_dispose(&expected);
}

static void assert_resumes_from(const struct dataset *set, enum method method, uint64_t cap,
                                enum asked_in stage, struct work *unbroken)
{
    struct work *work = trial_start(set, method, 1);
    char text[24];
    snprintf(text, sizeof text, "%llu", (unsigned long long)cap);
    trial_set(work, "max-calls", text);
    struct error err;
    bool finished = work_run(work, &(struct job){.kind = JOB_FINISH}, &err);
    const struct view *view = work_view(work);
    assert_int_equal(view->judge_calls, cap);
    /* The top-up only adds to a result that is already certified. */
    assert_int_equal(finished, stage == ASKED_TOP_UP);
    assert_int_equal(view->guarantee.state == GUARANTEE_CERTIFIED, stage == ASKED_TOP_UP);
    assert_true(finished || err.kind == ERROR_STOPPED);
    trial_set(work, "max-calls", "none");
    trial_run(work, JOB_FINISH);
    assert_same_output(work, unbroken);
    work_close(work);
}

TEST(a_cap_in_any_stage_resumes_to_the_same_output)
{
    struct dataset set = hostile_case("huge-cluster")->make(0);
    for (enum method method = METHOD_LADDER; method <= METHOD_PAPER; method++) {
        struct work *unbroken = trial_start(&set, method, 1);
        trial_run(unbroken, JOB_FINISH);
        uint64_t before = 0;
        for (enum asked_in stage = ASKED_SAMPLE; stage <= ASKED_TOP_UP; stage++) {
            uint64_t calls = work_view(unbroken)->calls_in[stage];
            assert_true(calls > 1);
            assert_resumes_from(&set, method, before + calls / 2, stage, unbroken);
            before += calls;
        }
        work_close(unbroken);
    }
    dataset_dispose(&set);
}

static double forecast_with(struct work *work, const char *scaffold)
{
    trial_edit(work, (struct edit){.kind = EDIT_SCAFFOLD, .text = scaffold});
    return work_view(work)->forecast.total_calls;
}

TEST(the_demo_needs_its_and_and_its_or)
{
    static const struct definition features[] = {
        {"date", "date(dates(text))"},
        {"name", "edit(names(text))"},
        {"case", "exact(codes(text))"},
        {"record", "grams(record)"},
        {"lumped", "grams(keywords(text)) rank"},
        {0},
    };
    static const char *const simpler[] = {"date",   "name OR case", "date AND name",  "date AND case",
                                          "record", "lumped",       "date AND lumped"};
    struct dataset set = make_incidents(GENERATOR_SEED);
    struct work *work = trial_start(&set, METHOD_LADDER, 1);
    trial_design(work, features, "date AND (name OR case)");
    double calls = work_view(work)->forecast.total_calls;
    for (size_t i = 0; i < COUNT_OF(simpler); i++)
        if (forecast_with(work, simpler[i]) < 1.3 * calls)
            fail_msg("%s is forecast at %.0f calls, beside %.0f", simpler[i], forecast_with(work, simpler[i]),
                     calls);
    work_close(work);
    dataset_dispose(&set);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ladder_covers_a_user_who_takes_the_cheapest_rung),
        cmocka_unit_test(the_ladder_covers_matches_that_no_feature_can_find),
        cmocka_unit_test(an_attended_run_stops_once_when_calibration_overturns_its_forecast),
        cmocka_unit_test(the_papers_rule_covers_its_worst_case),
        cmocka_unit_test(a_join_without_matches_ends),
        cmocka_unit_test(three_matches_are_all_found),
        cmocka_unit_test(everything_may_match),
        cmocka_unit_test(a_table_may_have_one_row),
        cmocka_unit_test(identical_rows_leave_nothing_to_filter),
        cmocka_unit_test(a_cap_in_any_stage_resumes_to_the_same_output),
        cmocka_unit_test(the_demo_needs_its_and_and_its_or),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
