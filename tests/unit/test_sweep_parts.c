/* The pure parts of the sweep: its bound, its lineups, its ranking of pairs and its planner. */
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/plan/logistic.h"
#include "fdj/plan/sweep_cost.h"

#include <math.h>

static void assert_near(double found, double expected, double tolerance)
{
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("%.8g is not within %g of %.8g", found, tolerance, expected);
}

/* The first three are the examples in docs/sweep.md. */
TEST(the_bound_gives_the_reference_values)
{
    static const struct {
        enum round_kind kind;
        size_t rounds;
        double share, noticing;
        uint64_t hits[6], later;
        double evidence;
        uint64_t missing;
    } cases[] = {
        {ROUND_PAIRS, 3, 0.01, 0, {0}, 0, 17.8118, 90},
        {ROUND_PAIRS, 4, 0.01, 0, {0, 1}, 0, 4.1368, 140},
        {ROUND_PAIRS, 4, 0.01, 0, {0, 1}, 20, 7.6517, 120},
        {ROUND_LINEUPS, 4, 0.02, 0.9, {0}, 0, 27.9482, 59},
        {ROUND_LINEUPS, 6, 0.02, 0.8, {1, 0, 2}, 0, 0.9973, 534},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct round_tally rounds[6];
        uint64_t found = cases[i].later;
        for (size_t t = cases[i].rounds; t-- > 0;) {
            found += cases[i].hits[t];
            rounds[t] = (struct round_tally){cases[i].kind, cases[i].share, cases[i].hits[t], found,
                                             cases[i].noticing};
        }
        struct sweep_tally tally = {rounds, cases[i].rounds, 0};
        assert_near(exp(bound_log_evidence(&tally, 112)), cases[i].evidence, 1e-4);
        assert_int_equal(bound_most_missing(&tally, 0.1, 1000000), cases[i].missing);
        assert_int_equal(bound_most_missing(&tally, 0.1, 7), 7);
    }
    assert_int_equal(bound_most_missing(&(struct sweep_tally){0}, 0.1, 1000), 1000);
}

TEST(the_bound_is_the_last_number_that_the_evidence_allows)
{
    struct random random = random_stream(1, "bound", 0);
    for (int trial = 0; trial < 100; trial++) {
        struct round_tally rounds[5];
        for (size_t t = 0; t < COUNT_OF(rounds); t++) {
            rounds[t] = (struct round_tally){.kind = (enum round_kind)random_below(&random, 2)};
            rounds[t].share = pow(random_unit(&random), 3);
            rounds[t].hits = random_below(&random, 3);
            rounds[t].found_since = random_below(&random, 10);
            rounds[t].noticing = 0.9 * random_unit(&random);
        }
        struct sweep_tally tally = {rounds, COUNT_OF(rounds), (double)random_below(&random, 3)};
        uint64_t missing = 0;
        while (missing < 200 && bound_log_evidence(&tally, (double)missing + 1) < log(10))
            missing++;
        assert_int_equal(bound_most_missing(&tally, 0.1, 200), missing);
    }
}

/* The proof needs each round's factor to average at most 1. A row with all the missing partners, whose lineup
 * is skipped whole with chance 1 - s, is the hard case for lineups. */
TEST(a_rounds_factor_averages_at_most_one)
{
    static const double shares[] = {0.01, 0.05, 0.3, 0.9}, noticings[] = {1, 0.9, 0.3};
    enum {
        MISSING = 40
    };
    for (size_t i = 0; i < COUNT_OF(shares) * COUNT_OF(noticings) * BOUND_TERMS; i++) {
        double p = shares[i % COUNT_OF(shares)], s = noticings[i / COUNT_OF(shares) % COUNT_OF(noticings)];
        size_t term = i / COUNT_OF(shares) / COUNT_OF(noticings);
        struct round_tally round = {.kind = s == 1 ? ROUND_PAIRS : ROUND_LINEUPS, .share = p, .noticing = s};
        double mean = (1 - s) * exp(bound_log_factor(term, &round, MISSING, 0)), chance = pow(1 - p, MISSING);
        for (int hits = 0; hits <= MISSING; hits++) {
            mean += s * chance * exp(bound_log_factor(term, &round, MISSING, hits));
            chance *= p / (1 - p) * (MISSING - hits) / (hits + 1);
        }
        assert_true(mean <= 1 + 1e-9);
    }
}

TEST(the_shortfall_is_exact)
{
    for (uint64_t thousandths = 10; thousandths <= 1000; thousandths++)
        for (uint64_t kept = 0; kept < 300; kept += 1 + kept / 40) {
            uint64_t first_short = kept * 1000 / thousandths + 1, found = kept + kept % 3;
            assert_int_equal(bound_shortfall(kept, found, (double)thousandths / 1000),
                             first_short > found ? first_short - found : 0);
        }
    assert_int_equal(bound_shortfall(9000000000000, 9000000000000, 0.9), 1000000000001);
}

TEST(the_limits_of_a_chance_are_clopper_and_pearsons)
{
    assert_near(chance_at_least(60, 60), pow(0.05, 1.0 / 60), 1e-9);
    assert_near(chance_at_most(0, 20), 1 - pow(0.05, 1.0 / 20), 1e-9);
    assert_near(chance_at_least(1, 10), 1 - pow(0.95, 1.0 / 10), 1e-9);
    assert_near(chance_at_least(5, 10), 0.222441, 1e-6);
    assert_true(chance_at_least(0, 10) == 0 && chance_at_most(10, 10) == 1);
    assert_true(chance_at_least(0, 0) == 0 && chance_at_most(0, 0) == 1);
}

enum {
    MOST_ROWS = 40,
};

struct random_sizing {
    struct sizing sizing;
    float tokens[2][MOST_ROWS];
    struct row_list rows[2];
    unsigned shown[MOST_ROWS][MOST_ROWS];
};

/* A few records are longer than a whole lineup. Each of those counts as half of one. */
static struct random_sizing *new_sizing(struct random *random, bool self)
{
    struct random_sizing *made = xcalloc(1, sizeof *made);
    made->sizing = (struct sizing){{{MOST_ROWS, MOST_ROWS}, self},
                                   {.fixed_tokens = 50},
                                   {made->tokens[LEFT], made->tokens[self ? LEFT : RIGHT]}};
    made->sizing.limits.pairs = 4 + (unsigned)random_below(random, 200);
    made->sizing.limits.tokens = 100 + (double)random_below(random, 900);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        double share = random_unit(random);
        for (uint32_t row = 0; row < MOST_ROWS; row++) {
            made->tokens[side][row] = random_below(random, 30) ? 1 + (float)random_below(random, 60) : 1200;
            if (random_unit(random) < share)
                PUSH(&made->rows[side], row);
        }
    }
    return made;
}

static void free_sizing(struct random_sizing *made)
{
    free(made->rows[LEFT].items);
    free(made->rows[RIGHT].items);
    free(made);
}

/* Checks the limits, counts how often each pair is shown, and releases the lineups. */
static void count_shown(struct random_sizing *made, struct lineups *lineups)
{
    const struct sizing *sizing = &made->sizing;
    for (const struct lineup *lineup = lineups->items; lineup < lineups->items + lineups->count; lineup++) {
        double tokens = sizing->limits.fixed_tokens;
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (size_t i = 0; i < lineup->rows[side].count; i++)
                tokens += fmin(sizing->tokens[side][lineup->rows[side].items[i]], sizing->limits.tokens / 2);
        struct pair_list pairs = {0};
        lineup_list_pairs(lineup, sizing->space, &pairs);
        pair_list_sort(&pairs);
        assert_int_equal(pairs.count, lineup_pairs(lineup));
        assert_in_range(pairs.count, 1, sizing->limits.pairs);
        assert_true(tokens <= sizing->limits.tokens || pairs.count == 1);
        for (size_t i = 0; i < pairs.count; i++) {
            assert_true(pair_space_holds(sizing->space, pairs.items[i]));
            made->shown[pair_row(pairs.items[i], LEFT)][pair_row(pairs.items[i], RIGHT)]++;
        }
        pair_list_dispose(&pairs);
    }
    lineups_dispose(lineups);
}

static bool lists_row(struct row_list rows, uint32_t row)
{
    for (size_t i = 0; i < rows.count; i++)
        if (rows.items[i] == row)
            return true;
    return false;
}

TEST(lineups_show_each_pair_once_within_the_limits)
{
    struct random random = random_stream(1, "lineups", 0);
    for (int trial = 0; trial < 200; trial++) {
        bool self = trial % 2;
        struct random_sizing *made = new_sizing(&random, self);
        struct lineups lineups = {0};
        if (self)
            lineups_within(&made->sizing, made->rows[LEFT], &lineups);
        else
            lineups_of_block(&made->sizing, made->rows[LEFT], made->rows[RIGHT], &lineups);
        count_shown(made, &lineups);
        for (uint32_t left = 0; left < MOST_ROWS; left++)
            for (uint32_t right = self ? left + 1 : 0; right < MOST_ROWS; right++)
                assert_int_equal(made->shown[left][right],
                                 lists_row(made->rows[LEFT], left) &&
                                     lists_row(made->rows[self ? LEFT : RIGHT], right));
        free_sizing(made);
    }
}

static size_t count_lineups(const float *left, size_t lefts, size_t rights, struct lineup_limits limits)
{
    float right[MOST_ROWS];
    uint32_t rows[MOST_ROWS];
    for (uint32_t row = 0; row < MOST_ROWS; row++) {
        right[row] = 100;
        rows[row] = row;
    }
    struct sizing sizing = {{{MOST_ROWS, MOST_ROWS}, false}, limits, {left, right}};
    struct lineups lineups = {0};
    lineups_of_block(&sizing, (struct row_list){rows, lefts, 0}, (struct row_list){rows, rights, 0},
                     &lineups);
    size_t count = lineups.count;
    lineups_dispose(&lineups);
    return count;
}

/* Two lineups are enough only if each takes one of the two long records. */
TEST(long_records_are_spread_over_the_lineups_wherever_they_stand)
{
    for (size_t first = 0; first < 6; first++) {
        for (size_t second = first + 1; second < 6; second++) {
            float left[6] = {10, 10, 10, 10, 10, 10};
            left[first] = left[second] = 480;
            assert_int_equal(count_lineups(left, 6, 3, (struct lineup_limits){100, 1000, 50}), 2);
        }
    }
}

/* Parts of equal tokens would be of one row and five, and the second would have too many pairs. */
TEST(spreading_long_records_adds_no_lineup_where_pairs_are_the_limit)
{
    const float left[6] = {400, 10, 10, 10, 10, 10};
    assert_int_equal(count_lineups(left, 6, 1, (struct lineup_limits){3, 1000, 50}), 2);
}

TEST(packing_shows_each_wanted_pair_within_the_limits)
{
    struct random random = random_stream(1, "packing", 0);
    for (int trial = 0; trial < 200; trial++) {
        struct random_sizing *made = new_sizing(&random, trial % 2);
        struct pair_list wanted = {0};
        for (uint64_t count = random_below(&random, trial % 3 ? 60 : 900); count > 0; count--)
            PUSH(&wanted, pair_draw(made->sizing.space, &random));
        pair_list_sort(&wanted);
        struct lineups lineups = {0};
        lineups_of_pairs(&made->sizing, &wanted, (enum side)(trial / 2 % 2), &lineups);
        assert_true(lineups.count <= wanted.count);
        count_shown(made, &lineups);
        for (size_t i = 0; i < wanted.count; i++)
            assert_true(made->shown[pair_row(wanted.items[i], LEFT)][pair_row(wanted.items[i], RIGHT)] > 0);
        pair_list_dispose(&wanted);
        free_sizing(made);
    }
}

/* The reference tries every height and width. */
TEST(a_blocks_cost_is_that_of_its_cheapest_grid)
{
    struct random random = random_stream(1, "grids", 0);
    for (int trial = 0; trial < 100; trial++) {
        struct lineup_limits limits = {4 + (unsigned)random_below(&random, 600), 2000, 80};
        size_t rows[2];
        double tokens[2], least = INFINITY;
        for (enum side side = LEFT; side <= RIGHT; side++) {
            rows[side] = 1 + random_below(&random, 80);
            tokens[side] = 1 + (double)random_below(&random, 200);
        }
        for (size_t height = 1; height <= rows[LEFT]; height++) {
            for (size_t width = 1; width <= rows[RIGHT] && height * width <= limits.pairs; width++) {
                double down = ceil((double)rows[LEFT] / (double)height),
                       across = ceil((double)rows[RIGHT] / (double)width);
                if (80 + (double)height * tokens[LEFT] + (double)width * tokens[RIGHT] <= limits.tokens)
                    least = fmin(least, 80 * down * across + (double)rows[LEFT] * tokens[LEFT] * across +
                                            (double)rows[RIGHT] * tokens[RIGHT] * down);
            }
        }
        assert_near(block_cost(limits, rows, tokens).tokens, least, 1e-6);
    }
}

TEST(logistic_regression_recovers_its_model_and_keeps_its_prior)
{
    const struct logistic truth = {3, {-1, 2, -0.5}}, prior = {3, {0.5, 0, 0}};
    const double variances[] = {100, 100, 100};
    struct examples examples = {0};
    assert_near(logistic_fit(&examples, &prior, variances).coefficients[0], 0.5, 1e-9);
    struct random random = random_stream(1, "logistic", 0);
    for (int i = 0; i < 200; i++) {
        struct example example = {.inputs = {1}};
        for (size_t input = 1; input < truth.inputs; input++)
            example.inputs[input] = (float)(4 * random_unit(&random) - 2);
        double chance = 1 / (1 + exp(-logistic_log_odds(&truth, example.inputs)));
        for (int yes = 0; yes <= 1; yes++) {
            example.yes = yes;
            example.weight = (float)(yes ? chance : 1 - chance);
            PUSH(&examples, example);
        }
    }
    struct logistic fitted = logistic_fit(&examples, &prior, variances);
    for (size_t i = 0; i < truth.inputs; i++)
        assert_near(fitted.coefficients[i], truth.coefficients[i], 0.01);

    /* Examples that one input separates have no likeliest fit, so only the prior keeps it finite. */
    for (size_t i = 0; i < examples.count; i++)
        examples.items[i].yes = examples.items[i].inputs[1] > 0;
    double slope = logistic_fit(&examples, &prior, variances).coefficients[1];
    assert_true(slope > 5 && slope < 100);
    assert_true(chance_of_log_odds(-1000) < 1e-9 && chance_of_log_odds(1000) > 1 - 1e-9);
    free(examples.items);
}

static const struct sweep_prices usual_prices = {200, {50, 50}, {625, 6000, 80}, .noticing = 0.9};
static const struct sweep_position usual_start = {
    {{1000, 1000}, false}, 1e6, 1e6, .shortfall = 112, .delta = 0.1};

/* Runs the planned rounds without a hit, until they certify. Returns the share of the pairs that they
 * covered. */
static double follow_plan(const struct sweep_prices *prices, enum round_kind expected)
{
    struct round_tally rounds[40];
    struct sweep_position position = usual_start;
    position.tally.rounds = rounds;
    double covered = 0;
    while (bound_most_missing(&position.tally, position.delta, 1000000) >= 112) {
        struct round_plan next = sweep_outlook(prices, &position).next;
        assert_true(position.tally.count < COUNT_OF(rounds) && next.share > 0 && next.share <= 1);
        assert_true(next.kind == expected || position.tally.count > 0);
        if (next.kind == ROUND_LINEUPS)
            assert_near(next.share * next.colours, 1, 1e-9);
        rounds[position.tally.count++] =
            (struct round_tally){.kind = next.kind, .share = next.share, .noticing = prices->noticing};
        covered += next.share;
    }
    return covered;
}

TEST(the_planned_rounds_certify_for_little_more_than_the_floor)
{
    struct sweep_prices alone = usual_prices;
    alone.noticing = 0;
    double floor_share = log(10) / 112, covered = follow_plan(&alone, ROUND_PAIRS);
    assert_true(covered >= floor_share && covered < 1.25 * floor_share);
    assert_near(sweep_bill(&alone, &usual_start, 0).requests, covered * 1e6, 0.1 * covered * 1e6);
    assert_true(follow_plan(&usual_prices, ROUND_LINEUPS) < 6 * floor_share);
}

TEST(the_planner_takes_the_cheapest_form)
{
    struct sweep_prices picky = usual_prices, alone = usual_prices;
    picky.wrong_picks = 1;
    alone.noticing = 0;
    assert_int_equal(sweep_outlook(&picky, &usual_start).next.kind, ROUND_PAIRS);
    assert_true(sweep_bill(&usual_prices, &usual_start, 0).tokens <
                sweep_bill(&alone, &usual_start, 0).tokens / 4);
    struct sweep_position none_allowed = {{{20, 20}, false}, 400, 400, .shortfall = 1, .delta = 0.1};
    assert_near(sweep_outlook(&alone, &none_allowed).rest.requests, 380, 20);
    double before = 0;
    for (int missing = 0; missing <= 200; missing += 10) {
        double requests = sweep_bill(&alone, &usual_start, missing).requests;
        assert_true(requests >= before && requests <= 1e6);
        before = requests;
    }
}

TEST(sharing_priced_rounds_changes_no_bill)
{
    struct priced_rounds priced = {0};
    struct random random = random_stream(1, "positions", 0);
    for (int i = 0; i < 40; i++) {
        struct sweep_position position = usual_start;
        position.space.rows[LEFT] = 250 * (uint32_t)(1 + random_below(&random, 4));
        position.shortfall = (double)(20 + random_below(&random, 400));
        struct bill shared = sweep_bill_sharing(&usual_prices, &position, 2, &priced);
        struct bill alone = sweep_bill(&usual_prices, &position, 2);
        assert_true(shared.tokens == alone.tokens && shared.requests == alone.requests);
    }
    assert_int_equal(priced.count, COUNT_OF(priced.items));
}

/* The reference colours the rows and cuts the colours, as a round does. */
static double mean_round_tokens(struct pair_space space, uint32_t colours)
{
    struct random random = random_stream(1, "colours", colours);
    double tokens = 0;
    for (int round = 0; round < 20; round++) {
        size_t(*rows)[2] = xcalloc(colours, sizeof *rows);
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (uint32_t row = 0; row < space.rows[side]; row++)
                rows[random_below(&random, colours)][side]++;
        for (uint32_t colour = 0; colour < colours; colour++)
            tokens += block_cost(usual_prices.limits, rows[colour], usual_prices.record).tokens / 20;
        free(rows);
    }
    return tokens;
}

/* With few left rows, as in a lookup, many colours have none and cost nothing. */
TEST(the_planners_rounds_cost_what_it_forecasts_however_few_the_left_rows)
{
    for (uint32_t left = 150; left <= 1000; left += left / 8) {
        struct round_tally rounds[8];
        struct sweep_position position = usual_start;
        position.space = (struct pair_space){{left, 2000}, false};
        position.tally.rounds = rounds;
        double forecast = sweep_bill(&usual_prices, &position, 0).tokens, spent = 0;
        while (bound_most_missing(&position.tally, position.delta, 1000000) >= 112) {
            struct round_plan next = sweep_outlook(&usual_prices, &position).next;
            assert_true(next.kind == ROUND_LINEUPS && position.tally.count < COUNT_OF(rounds));
            rounds[position.tally.count++] =
                (struct round_tally){.kind = next.kind, .share = next.share, .noticing = 0.9};
            spent += mean_round_tokens(position.space, next.colours);
        }
        assert_near(spent / forecast, 1, 0.2);
    }
}

/* One colour would repeat the same lineups, whose remembered replies are no new evidence. */
TEST(the_planner_never_shows_a_small_join_in_one_colour)
{
    unsigned lineup_rounds = 0;
    for (uint32_t rows = 4; rows <= 60; rows += 4) {
        for (int shortfall = 1; shortfall <= 8; shortfall++) {
            struct sweep_position small = {
                {{rows, rows}, false}, rows * rows, rows * rows, .shortfall = shortfall, .delta = 0.1};
            struct round_plan next = sweep_outlook(&usual_prices, &small).next;
            lineup_rounds += next.kind == ROUND_LINEUPS;
            assert_true(next.kind == ROUND_PAIRS || next.colours >= 2);
        }
    }
    assert_true(lineup_rounds > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bound_gives_the_reference_values),
        cmocka_unit_test(the_bound_is_the_last_number_that_the_evidence_allows),
        cmocka_unit_test(a_rounds_factor_averages_at_most_one),
        cmocka_unit_test(the_shortfall_is_exact),
        cmocka_unit_test(the_limits_of_a_chance_are_clopper_and_pearsons),
        cmocka_unit_test(lineups_show_each_pair_once_within_the_limits),
        cmocka_unit_test(long_records_are_spread_over_the_lineups_wherever_they_stand),
        cmocka_unit_test(spreading_long_records_adds_no_lineup_where_pairs_are_the_limit),
        cmocka_unit_test(packing_shows_each_wanted_pair_within_the_limits),
        cmocka_unit_test(a_blocks_cost_is_that_of_its_cheapest_grid),
        cmocka_unit_test(logistic_regression_recovers_its_model_and_keeps_its_prior),
        cmocka_unit_test(the_planned_rounds_certify_for_little_more_than_the_floor),
        cmocka_unit_test(the_planner_takes_the_cheapest_form),
        cmocka_unit_test(sharing_priced_rounds_changes_no_bill),
        cmocka_unit_test(the_planners_rounds_cost_what_it_forecasts_however_few_the_left_rows),
        cmocka_unit_test(the_planner_never_shows_a_small_join_in_one_colour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
