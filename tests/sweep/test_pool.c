/* The pool of pairs, and the order in which the search takes them. */
#include "sweep/joining.h"

#include "../../src/workflow/sweep/pool.h"

static uint8_t closest_by_scan(const struct pool *pool, bool self, enum side side, uint32_t row,
                               size_t feature)
{
    uint8_t closest = 0;
    for (size_t i = 0; i < pool->count; i++) {
        pair_id pair = pool->items[i].pair;
        if (pair_row(pair, side) == row || (self && pair_row(pair, other_side(side)) == row))
            closest = GREATER(closest, pool->closeness[i * pool->width + feature]);
    }
    return closest;
}

TEST(the_pool_knows_each_rows_closest_pair)
{
    static const struct hidden_join joins[] = {{HIDDEN_SCATTERED, .hidden = 5}, {HIDDEN_CLIQUE, .hidden = 6}};
    for (size_t j = 0; j < COUNT_OF(joins); j++) {
        struct joining *joining = joining_start((struct joining_options){.join = joins[j]});
        struct work *work = joining->work;
        struct pool pool = {0};
        struct error err;
        assert_ok(measure_features(work, SCOPE_ALL, &err) &&
                      pool_fill(&pool, work, 500, &(struct lineups){0}, &err),
                  &err);
        assert_true(pool.count > 0 && pool.width > 0);
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (uint32_t row = 0; row < work->space.rows[side]; row++)
                for (size_t f = 0; f < pool.width; f++)
                    assert_int_equal(pool.closest[side][row * pool.width + f],
                                     closest_by_scan(&pool, work->space.self, side, row, f));
        pool_dispose(&pool);
        joining_end(joining);
    }
}

enum {
    ROWS = 200,
    CANDIDATES = 5, /* of each row, the first of which is its match */
    MATCH_LEAD = 60,
    ROW_SPREAD = 190,
};

/* A pool of one feature. Each row of `side` is closer to its match than to its other candidates, but the rows
 * differ among themselves by far more than that. The other side's rows have one pair each. */
static struct pool uneven_pool(enum side side, struct pair_space space)
{
    struct pool pool = {.share = 1, .width = 1, .placed = 1};
    pool.closeness = xcalloc((size_t)ROWS * CANDIDATES, 1);
    for (enum side each = LEFT; each <= RIGHT; each++)
        pool.closest[each] = xcalloc(space.rows[each], 1);
    struct random random = random_stream(1, "rows", 0);
    for (uint32_t row = 0; row < ROWS; row++) {
        uint8_t level = (uint8_t)random_below(&random, ROW_SPREAD);
        pool.closest[side][row] = level + MATCH_LEAD;
        for (uint32_t other = row * CANDIDATES; other < (row + 1) * CANDIDATES; other++) {
            pool.closeness[other] = pool.closest[other_side(side)][other] =
                other % CANDIDATES == 0 ? pool.closest[side][row] : level;
            PUSH(&pool, (struct pooled){.pair = pair_from_side(space, side, row, other), .reach = 1});
        }
    }
    return pool;
}

TEST(a_pair_is_scored_against_its_rows_other_pairs)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct work *work = xcalloc(1, sizeof *work);
        work->space.rows[side] = ROWS;
        work->space.rows[other_side(side)] = ROWS * CANDIDATES;
        work->question.ledger = ledger_for(work->space);
        struct pool pool = uneven_pool(side, work->space);
        size_t judged = pool.count / 2;
        for (size_t i = 0; i < judged; i++)
            ledger_record(&work->question.ledger, pool.items[i].pair,
                          i % CANDIDATES == 0 ? ANSWER_YES : ANSWER_NO, ASKED_SEARCH);
        pool_update_chances(&pool, work, 0.1);
        float worst_match = INFINITY, best_other = -INFINITY;
        for (size_t i = judged; i < pool.count; i++) {
            if (i % CANDIDATES == 0)
                worst_match = fminf(worst_match, pool.items[i].score);
            else
                best_other = fmaxf(best_other, pool.items[i].score);
        }
        assert_true(worst_match > best_other);
        pool_dispose(&pool);
        ledger_dispose(&work->question.ledger);
        free(work);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pool_knows_each_rows_closest_pair),
        cmocka_unit_test(a_pair_is_scored_against_its_rows_other_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
