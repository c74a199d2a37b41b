#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"
#include "fdj/feature/feature.h"
#include "fdj/feature/scale.h"
#include "fdj/plan/search.h"

enum {
    CASES = 200,
};

/* Few distinct values, so that ties abound, and some missing or failed. */
static float random_value(struct random *random)
{
    uint64_t kind = random_below(random, 20);
    return kind == 0   ? VALUE_MISSING
           : kind == 1 ? VALUE_PASSES
           : kind < 10 ? (float)random_below(random, 8)
                       : (float)(8 * random_unit(random));
}

static float *random_values(struct random *random, size_t count)
{
    float *values = xcalloc(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = random_value(random);
    return values;
}

static struct points random_points(struct random *random, size_t count, size_t clauses)
{
    struct points points = {xcalloc(count * clauses, sizeof(float)), NULL, count, clauses};
    for (size_t i = 0; i < count * clauses; i++)
        points.shares[i] = (float)random_below(random, 17) / 16;
    return points;
}

TEST(cost_to_cover_counts_the_non_matches_at_least_as_close)
{
    for (uint64_t seed = 0; seed < CASES; seed++) {
        struct random random = random_stream(seed, "cover", 0);
        size_t count = 1 + random_below(&random, 20);
        float *matches = random_values(&random, count);
        float *probe = random_values(&random, 100);
        bool known[100];
        for (size_t i = 0; i < 100; i++)
            known[i] = random_below(&random, 10) == 0;
        double costs[20];
        cost_to_cover(matches, count, probe, known, 100, 700, costs);
        for (size_t m = 0; m < count; m++) {
            size_t closer = 0;
            for (size_t i = 0; i < 100; i++)
                closer += !known[i] && probe[i] <= matches[m];
            assert_true(costs[m] == 7.0 * (double)closer);
        }
        free(matches);
        free(probe);
    }
}

/* Tries every match's share in every clause. */
static double cheapest_by_brute_force(const struct points *matches, const struct points *probe, size_t misses,
                                      const struct thresholds *pins)
{
    double best = INFINITY;
    size_t combinations = (size_t)pow((double)matches->count, (double)matches->clauses);
    for (size_t combination = 0; combination < combinations; combination++) {
        struct thresholds thresholds = thresholds_open();
        for (size_t c = 0, rest = combination; c < matches->clauses; c++, rest /= matches->count)
            thresholds.of[c] = isnan(pins->of[c]) ? point_at(matches, rest % matches->count)[c] : pins->of[c];
        if (points_passing(matches, &thresholds) >= (double)(matches->count - misses))
            best = fmin(best, points_passing(probe, &thresholds));
    }
    return best;
}

TEST(the_threshold_search_finds_what_brute_force_does)
{
    size_t pinned_cases = 0;
    for (uint64_t seed = 0; seed < CASES; seed++) {
        struct random random = random_stream(seed, "fit", 0);
        size_t clauses = 1 + random_below(&random, 3);
        struct points matches = random_points(&random, 12, clauses);
        struct points probe = random_points(&random, 150, clauses);
        size_t misses = random_below(&random, 7);
        struct thresholds pins = {{seed % 3 == 0 ? 0.8125F : NAN, NAN, NAN}};
        struct thresholds fitted = thresholds_fit(&matches, &probe, misses, &pins);
        double best = cheapest_by_brute_force(&matches, &probe, misses, &pins);
        assert_true(isnan(pins.of[0]) || fitted.of[0] == pins.of[0]);
        if (isfinite(best)) {
            assert_true(points_passing(&matches, &fitted) >= (double)(12 - misses));
            assert_true(points_passing(&probe, &fitted) == best);
            pinned_cases += seed % 3 == 0;
        }
        points_dispose(&matches);
        points_dispose(&probe);
    }
    assert_true(pinned_cases > 10);
}

TEST(a_cutoff_passes_exactly_the_values_whose_share_does)
{
    for (uint64_t seed = 0; seed < CASES; seed++) {
        struct random random = random_stream(seed, "scale", 0);
        size_t count = random_below(&random, 300);
        float *sample = random_values(&random, count);
        struct scale scale = scale_fit(sample, count);
        assert_true(scale_is_valid(&scale));
        for (size_t i = 0; i < 30; i++) {
            float value = random_value(&random);
            float share = i % 2 ? scale_selectivity(&scale, value) : (float)random_unit(&random);
            float cutoff = scale_cutoff(&scale, share);
            const float near[] = {value, random_value(&random), fmaxf(cutoff, 0),
                                  nextafterf(fmaxf(cutoff, 0), INFINITY)};
            for (size_t j = 0; j < COUNT_OF(near); j++)
                assert_int_equal(scale_selectivity(&scale, near[j]) <= share, near[j] <= cutoff);
        }
        scale_dispose(&scale);
        free(sample);
    }
}

TEST(a_scale_gives_the_share_as_close_and_keeps_rising_below_its_sample)
{
    float values[1000];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = 100 + (float)i;
    struct scale scale = scale_fit(values, COUNT_OF(values));
    assert_true(fabs(scale_selectivity(&scale, 349) - 0.25) < 0.001);
    assert_true(scale_selectivity(&scale, 0) > 0);
    assert_true(scale_selectivity(&scale, 1) < scale_selectivity(&scale, 2));
    assert_true(scale_selectivity(&scale, 1e30F) < scale_selectivity(&scale, VALUE_MISSING));
    scale_dispose(&scale);
}

TEST(a_pair_passes_a_setting_exactly_when_its_score_does)
{
    for (uint64_t seed = 0; seed < CASES; seed++) {
        struct random random = random_stream(seed, "dial", 0);
        struct dial dial = {.clauses = 3};
        for (size_t c = 0; c < dial.clauses; c++) {
            dial.base.of[c] = (float)(0.001 + 0.9 * random_unit(&random));
            dial.pinned[c] = random_below(&random, 4) == 0;
        }
        struct points points = random_points(&random, 30, dial.clauses);
        double *scores = dial_scores(&dial, &points);
        for (size_t at = 0; at < points.count; at++) {
            struct thresholds thresholds = dial_thresholds(&dial, scores[at]);
            for (size_t i = 0; i < points.count; i++)
                assert_int_equal(point_passes(point_at(&points, i), dial.clauses, &thresholds),
                                 scores[i] <= scores[at]);
        }
        free(scores);
        points_dispose(&points);
    }
}

TEST(a_pin_moves_only_after_the_other_clauses_are_fully_open)
{
    struct dial dial = {{{0.01F, 1e-10F}}, {true, false}, 2};
    struct thresholds within = dial_thresholds(&dial, dial_score(&dial, (float[]){0.01F, 1}));
    assert_true(within.of[0] == 0.01F && within.of[1] == 1);
    struct thresholds beyond = dial_thresholds(&dial, dial_score(&dial, (float[]){0.02F, 0}));
    assert_true(beyond.of[0] == 0.02F && beyond.of[1] == 1);
}

TEST(a_rung_takes_the_first_matches_and_cuts_off_its_misses)
{
    const double scores[] = {3, 9, 1, 7, 5, 100};
    assert_true(rung_setting((struct rung){5, 0}, scores) == 9);
    assert_true(rung_setting((struct rung){5, 2}, scores) == 5);
    assert_true(rung_setting((struct rung){6, 1}, scores) == 9);
}

enum {
    MATCHES = 300,
    PROBE = 20000,
    FEATURES = 4,
};

/* Feature 0 holds every match within a tenth of all pairs; 1 and 2 each hold half of them very close and
 * lack the rest; 3 is noise. */
static void plant(struct random *random, float matches[FEATURES][MATCHES], float probe[FEATURES][PROBE])
{
    for (size_t i = 0; i < MATCHES; i++) {
        matches[0][i] = (float)(0.1 * random_unit(random));
        matches[1 + i % 2][i] = (float)(0.03 * random_unit(random));
        matches[2 - i % 2][i] = 1;
        matches[3][i] = (float)random_unit(random);
    }
    for (size_t f = 0; f < FEATURES; f++)
        for (size_t i = 0; i < PROBE; i++)
            probe[f][i] = (float)random_unit(random);
}

/* Makes feature 3 the best on its own, though it passes every pair that the other three pass together. */
static void plant_blend(float matches[FEATURES][MATCHES], float probe[FEATURES][PROBE])
{
    for (size_t i = 0; i < MATCHES; i++)
        matches[3][i] = 0.05F;
    for (size_t i = 0; i < PROBE; i++)
        if (probe[0][i] <= 0.2F && fminf(probe[1][i], probe[2][i]) <= 0.06F)
            probe[3][i] *= 0.05F;
}

TEST(the_search_finds_a_planted_scaffold_drops_what_is_outdone_and_weighs_extraction)
{
    static float matches[FEATURES][MATCHES], probe[FEATURES][PROBE], weights[PROBE];
    struct random random = random_stream(1, "search", 0);
    plant(&random, matches, probe);
    for (size_t i = 0; i < PROBE; i++)
        weights[i] = 1.0F / PROBE;
    double extraction[FEATURES] = {0};
    struct ladder_costs *ladder_costs = ladder_costs_for_ladder(0.9, 0.1);
    struct evidence evidence = {
        {(const float *[]){matches[0], matches[1], matches[2], matches[3]}, NULL, MATCHES},
        {(const float *[]){probe[0], probe[1], probe[2], probe[3]}, weights, PROBE},
        extraction,
        1e8,
        1e5,
        ladder_costs};
    const size_t features[] = {3, 2, 1, 0};
    struct trials trials = {0};
    struct scaffold found = scaffold_search(&evidence, features, FEATURES, 10, &trials);
    assert_int_equal(found.count, 2);
    assert_true(scaffold_find(&found, 1) >= 0 && scaffold_find(&found, 1) == scaffold_find(&found, 2));
    assert_int_equal(scaffold_find(&found, 0), 1 - scaffold_find(&found, 1));
    assert_int_equal(scaffold_find(&found, 3), -1);

    assert_int_equal(scaffold_search(&evidence, features, FEATURES, 1, &trials).count, 1);

    plant_blend(matches, probe);
    trials.count = 0;
    found = scaffold_search(&evidence, features, FEATURES, 10, &trials);
    assert_true(trials.items[1].chosen && scaffold_find(&trials.items[1].scaffold, 3) == 0);
    assert_int_equal(found.count, 2);
    assert_int_equal(scaffold_find(&found, 3), -1);

    extraction[1] = 0.5;
    found = scaffold_search(&evidence, features, FEATURES, 10, &trials);
    assert_int_equal(scaffold_find(&found, 1), -1);
    free(trials.items);
    ladder_costs_free(ladder_costs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cost_to_cover_counts_the_non_matches_at_least_as_close),
        cmocka_unit_test(the_threshold_search_finds_what_brute_force_does),
        cmocka_unit_test(a_cutoff_passes_exactly_the_values_whose_share_does),
        cmocka_unit_test(a_scale_gives_the_share_as_close_and_keeps_rising_below_its_sample),
        cmocka_unit_test(a_pair_passes_a_setting_exactly_when_its_score_does),
        cmocka_unit_test(a_pin_moves_only_after_the_other_clauses_are_fully_open),
        cmocka_unit_test(a_rung_takes_the_first_matches_and_cuts_off_its_misses),
        cmocka_unit_test(the_search_finds_a_planted_scaffold_drops_what_is_outdone_and_weighs_extraction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
