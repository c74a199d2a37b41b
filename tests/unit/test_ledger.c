#include "../../src/workflow/data/ledger.h"

#include "support/test.h"

#include "fdj/base/memory.h"

static struct recording *random_verdicts(struct pair_space space, size_t count, struct random *random)
{
    struct recording *verdicts = xcalloc(count, sizeof *verdicts);
    for (size_t i = 0; i < count; i++) {
        verdicts[i] = (struct recording){pair_draw(space, random), ANSWER_NO, ASKED_JOIN};
        if (random_below(random, 4) == 0)
            verdicts[i].answer = (enum answer)random_below(random, ANSWER_UNDECIDED + 1);
        if (random_below(random, 2) == 0)
            verdicts[i].asked_in = (enum asked_in)random_below(random, ASKED_IN_COUNT);
    }
    return verdicts;
}

static size_t cell_of(struct pair_space space, pair_id pair)
{
    return (size_t)pair_row(pair, LEFT) * space.rows[RIGHT] + pair_row(pair, RIGHT);
}

static void assert_holds(const struct ledger *ledger, const struct recording *verdicts, size_t count)
{
    struct pair_space space = ledger->space;
    struct entry *plain = xcalloc(pair_space_size(space), sizeof *plain);
    for (size_t i = 0; i < count; i++) {
        struct entry *entry = &plain[cell_of(space, verdicts[i].pair)];
        if (verdicts[i].answer == ANSWER_NONE)
            *entry = (struct entry){0};
        else if (entry->first == ANSWER_NONE)
            *entry = (struct entry){verdicts[i].answer, verdicts[i].answer, verdicts[i].asked_in};
        else
            entry->latest = verdicts[i].answer;
    }
    size_t judged = 0;
    for (uint32_t left = 0; left < space.rows[LEFT]; left++) {
        for (uint32_t right = 0; right < space.rows[RIGHT]; right++) {
            struct entry found = ledger_find(ledger, pair_of(left, right));
            assert_memory_equal(&found, &plain[cell_of(space, pair_of(left, right))], sizeof found);
            judged += found.first != ANSWER_NONE;
        }
    }
    assert_int_equal(ledger->judged, judged);
    free(plain);
}

static void assert_same_order(const struct pair_list *a, const struct pair_list *b)
{
    assert_int_equal(a->count, b->count);
    assert_memory_equal(a->items, b->items, a->count * sizeof *a->items);
}

TEST(verdicts_read_back_alike_one_by_one_or_in_bulk)
{
    const size_t count = 6000;
    const uint32_t shapes[][2] = {{1, 3000}, {40, 50}, {511, 9}, {512, 3}, {1500, 1}, {30, 4000}};
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++) {
        struct pair_space space = {{shapes[shape][LEFT], shapes[shape][RIGHT]}, false};
        struct random random = random_stream(1, "ledger", shape);
        struct recording *verdicts = random_verdicts(space, count, &random);
        struct ledger single = ledger_for(space);
        struct ledger bulk = ledger_for(space);
        for (size_t i = 0; i < count; i++)
            ledger_record(&single, verdicts[i].pair, verdicts[i].answer, verdicts[i].asked_in);
        ledger_record_all(&bulk, verdicts, count / 3);
        ledger_record_all(&bulk, verdicts + count / 3, count - count / 3);
        assert_holds(&single, verdicts, count);
        assert_holds(&bulk, verdicts, count);
        assert_memory_equal(single.judged_in, bulk.judged_in, sizeof bulk.judged_in);
        assert_same_order(&single.yeses, &bulk.yeses);
        assert_same_order(&single.undecided, &bulk.undecided);
        assert_same_order(&single.sampled, &bulk.sampled);
        assert_same_order(&single.rejected, &bulk.rejected);
        ledger_dispose(&single);
        ledger_dispose(&bulk);
        free(verdicts);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(verdicts_read_back_alike_one_by_one_or_in_bulk)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
