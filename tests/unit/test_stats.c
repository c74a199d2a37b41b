#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"
#include "fdj/stats/stats.h"

#include <math.h>

#define assert_near(value, expected, within)                                                                 \
    do {                                                                                                     \
        double found = (value);                                                                              \
        if (!(fabs(found - (expected)) <= (within)))                                                         \
            fail_msg("%s is %.9g, not %.9g", #value, found, (double)(expected));                             \
    } while (0)

TEST(the_binomial_holds_at_the_extremes)
{
    assert_near(binomial_at_most(2, 5, 0.5), 0.5, 1e-12);
    assert_near(binomial_at_most(50000, 100001, 0.5), 0.5, 1e-6);
    assert_near(binomial_at_most(0, 1000, 0.1) / pow(0.9, 1000), 1, 1e-9);
    assert_near(binomial_at_most(0, 0, 0.3), 1, 0);
    assert_near(binomial_at_most(0, 9, 0), 1, 0);
    assert_near(binomial_at_most(8, 9, 1), 0, 0);
}

TEST(the_floor_rises_as_matches_get_fewer)
{
    assert_near(cost_floor(1097, 1081.0 * 1092, 0.9, 0.1), 0.0196, 0.00005);
    assert_near(cost_floor(112, 1e9, 0.9, 0.1), 0.162, 0.0005);
    assert_near(cost_floor(0, 1000, 0.9, 0.1), 0.9, 1e-12);
    assert_near(cost_floor(1000, 1000, 0.9, 0.1), 1, 0);
}

TEST(ladders_equal_the_reference_values)
{
    static const struct {
        double recall, delta;
        unsigned matches[4];
        double risk;
    } table[] = {
        {0.90, 0.10, {29, 65, 125, 227}, 0.099354},
        {0.90, 0.05, {36, 74, 137, 243}, 0.049886},
        {0.95, 0.05, {72, 154, 280, 493}, 0.049971},
        {0.80, 0.10, {14, 31, 60, 111}, 0.099037},
    };
    const unsigned misses[] = {0, 2, 6, 14};
    const double shares[] = {0.5, 0.7, 0.85, 1};
    for (size_t row = 0; row < COUNT_OF(table); row++) {
        struct ladder ladder = ladder_build(misses, shares, 4, table[row].recall, table[row].delta);
        assert_int_equal(ladder.count, 4);
        for (size_t i = 0; i < 4; i++) {
            assert_int_equal(ladder.rungs[i].matches, table[row].matches[i]);
            assert_int_equal(ladder.rungs[i].misses, misses[i]);
        }
        assert_near(ladder_risk(&ladder, table[row].recall), table[row].risk, 1e-6);
    }
}

TEST(a_ladders_risk_equals_a_sum_over_every_sample)
{
    struct ladder ladder = {{{4, 0}, {7, 2}, {9, 1}, {14, 4}}, 4};
    double risk = 0;
    for (unsigned sample = 0; sample < 1U << 14; sample++) {
        bool misled = false;
        for (size_t i = 0; i < ladder.count; i++) {
            unsigned seen = sample & ((1U << ladder.rungs[i].matches) - 1);
            misled |= (unsigned)__builtin_popcount(seen) <= ladder.rungs[i].misses;
        }
        int bad = __builtin_popcount(sample);
        risk += misled ? pow(0.4, bad) * pow(0.6, 14 - bad) : 0;
    }
    assert_near(ladder_risk(&ladder, 0.6), risk, 1e-12);
}

TEST(a_strict_ladder_is_sound_and_has_no_match_to_spare)
{
    const unsigned misses[] = {0, 10, 120};
    const double shares[] = {0.5, 0.75, 1};
    struct ladder ladder = ladder_build(misses, shares, 3, 0.999, 1e-6);
    assert_int_equal(ladder.rungs[0].matches, ceil(log(0.5e-6) / log(0.999)));
    assert_true(ladder_risk(&ladder, 0.999) <= 1e-6);
    assert_true(binomial_at_most(120, ladder.rungs[2].matches, 0.001) <= 1e-6);
    ladder.rungs[2].matches--;
    assert_true(ladder_risk(&ladder, 0.999) > 1e-6);
}

TEST(adjusted_targets_equal_the_reference_values)
{
    static const struct {
        unsigned matches, clauses;
        int misses;
        double risk, next_risk;
    } table[] = {
        {200, 1, 14, 0.093, 0.143}, {200, 2, 10, 0.062, 0.112}, {200, 3, 8, 0.061, 0.118},
        {200, 4, 7, 0.086, 0.165},  {100, 1, 5, 0.058, 0.117},  {100, 2, 3, 0.055, 0.137},
        {100, 3, 2, 0.068, 0.181},  {50, 1, 1, 0.034, 0.112},   {50, 2, 0, 0.033, 0.165},
        {50, 3, -1, 0, 0.112},
    };
    for (size_t row = 0; row < COUNT_OF(table); row++) {
        unsigned matches = table[row].matches, clauses = table[row].clauses;
        unsigned next = (unsigned)(table[row].misses + 1);
        double within = clauses == 1 ? 0.0005 : 0.008;
        assert_int_equal(adjusted_misses(matches, clauses, 0.9, 0.1), table[row].misses);
        assert_near(worst_case_risk(matches, next, clauses, 0.9, 20000), table[row].next_risk, within);
        if (next > 0)
            assert_near(worst_case_risk(matches, next - 1, clauses, 0.9, 20000), table[row].risk, within);
    }
}

TEST(a_short_segment_cuts_off_no_more_than_its_length)
{
    /* With one point and no miss, the empty half and part of the other go: uniform from 1/2 to 1. */
    assert_near(worst_case_risk(1, 0, 2, 0.2, 20000), 0.4, 0.012);
    assert_near(worst_case_risk(1, 0, 2, 0.6, 20000), 1, 0);
}

TEST(beyond_the_simulations_reach_the_union_bound_decides)
{
    assert_int_equal(adjusted_misses(200, 2, 0.9, 1e-6), 1);
    assert_int_equal(adjusted_misses(100, 2, 0.9, 1e-6), -1);
    assert_int_equal(adjusted_misses(40, 3, 0.5, 0.1), 8);
    assert_int_equal(adjusted_misses(0, 1, 0.9, 0.1), -1);
    assert_int_equal(adjusted_misses(200, 2, 1, 0.1), -1);
}

/* The share of 1,000 tests of "above 0.9" that pass, and their mean number of draws. */
static double passing_share(double share, bool give_up, double *mean_draws)
{
    struct random random = random_stream(1, "share test", 0);
    unsigned passed = 0, draws = 0;
    for (int run = 0; run < 1000; run++) {
        struct share_test test = share_test_start(0.9, 0.05);
        while (test.draws < 300 && !share_test_passed(&test) && !(give_up && share_test_hopeless(&test, 300)))
            share_test_add(&test, random_unit(&random) < share);
        passed += share_test_passed(&test);
        draws += test.draws;
    }
    *mean_draws = draws / 1000.0;
    return passed / 1000.0;
}

TEST(the_share_test_keeps_its_risk_and_decides_clear_cases_soon)
{
    double draws;
    assert_true(passing_share(0.9, false, &draws) <= 0.05);
    assert_true(passing_share(0.99, true, &draws) > 0.95);
    assert_true(draws < 60);
    assert_true(passing_share(0.5, true, &draws) == 0);
    assert_true(draws < 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_binomial_holds_at_the_extremes),
        cmocka_unit_test(the_floor_rises_as_matches_get_fewer),
        cmocka_unit_test(ladders_equal_the_reference_values),
        cmocka_unit_test(a_ladders_risk_equals_a_sum_over_every_sample),
        cmocka_unit_test(a_strict_ladder_is_sound_and_has_no_match_to_spare),
        cmocka_unit_test(adjusted_targets_equal_the_reference_values),
        cmocka_unit_test(a_short_segment_cuts_off_no_more_than_its_length),
        cmocka_unit_test(beyond_the_simulations_reach_the_union_bound_decides),
        cmocka_unit_test(the_share_test_keeps_its_risk_and_decides_clear_cases_soon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
