/* The spot check's interval: against a plain reference, and over many checks of a simulated judge whose
 * precision is known. FDJ_SPOT_CHECK_RUNS sets how many, and prints what was measured. */
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/workflow/spot_check.h"
#include "fdj/workflow/view.h"

#include <math.h>
#include <stdio.h>

enum {
    QUICK_RUNS = 25,
    ROWS = 20, /* a side; the judge accepts every pair */
};

static double choose(unsigned from, unsigned chosen)
{
    double ways = chosen <= from;
    for (unsigned i = 0; ways > 0 && i < chosen; i++)
        ways = ways * (from - i) / (i + 1);
    return ways;
}

TEST(each_end_errs_no_more_often_than_its_half_of_the_risk)
{
    const unsigned population = 60;
    for (unsigned drawn = 1; drawn <= population; drawn += drawn < 3 ? 1 : 19) {
        for (unsigned marked = 0; marked <= population; marked++) {
            double too_high = 0, too_low = 0, truth = (double)marked / population;
            for (unsigned yes = 0; yes <= drawn; yes++) {
                struct interval found =
                    interval_exact((struct sample_counts){population, yes, drawn - yes, 0}, 0.05);
                double chance = choose(marked, yes) * choose(population - marked, drawn - yes) /
                                choose(population, drawn);
                too_high += found.low > truth ? chance : 0;
                too_low += found.high < truth ? chance : 0;
            }
            assert_true(too_high <= 0.025 + 1e-12 && too_low <= 0.025 + 1e-12);
        }
    }
}

TEST(a_large_population_gives_the_interval_of_clopper_and_pearson)
{
    struct interval found = interval_exact((struct sample_counts){1000000000, 45, 5, 0}, 0.05);
    assert_true(fabs(binomial_at_most(44, 50, found.low) - 0.975) < 1e-5);
    assert_true(fabs(binomial_at_most(45, 50, found.high) - 0.025) < 1e-5);
}

TEST(an_unsure_answer_counts_against_each_end)
{
    struct interval found = interval_exact((struct sample_counts){500, 40, 5, 5}, 0.05);
    assert_true(found.low == interval_exact((struct sample_counts){500, 40, 10, 0}, 0.05).low);
    assert_true(found.high == interval_exact((struct sample_counts){500, 45, 5, 0}, 0.05).high);
}

TEST(the_advised_size_halves_the_interval)
{
    struct sample_counts counts = {5000, 45, 5, 0};
    unsigned size = interval_halving_size(counts, 0.05, 2000);
    struct interval before = interval_exact(counts, 0.05),
                    after = interval_exact(sample_counts_scaled(counts, size), 0.05);
    assert_true(fabs((after.high - after.low) / (before.high - before.low) - 0.48) <= 0.02);
    assert_int_equal(interval_halving_size(counts, 0.05, 60), 0);
    assert_int_equal(interval_halving_size((struct sample_counts){50, 45, 5, 0}, 0.05, 2000), 0);
}

static struct table *numbered_table(void)
{
    struct table *table = table_new("synthetic", (const char *[]){"text"}, 1);
    for (unsigned row = 0; row < ROWS; row++)
        table_add_row(table, figure_count(row).text, (const char *[]){figure_count(row).text});
    return table;
}

static void set(struct work *work, const char *name, const char *value)
{
    struct error err;
    assert_true(
        work_edit(work, &(struct edit){.kind = EDIT_SET, .name = name, .text = value, .label = name}, &err));
}

static struct work *judged_work(unsigned seed)
{
    struct error err;
    struct work *work = work_create(NULL, numbered_table(), numbered_table(), &err);
    struct pair_list key = {0};
    for (unsigned i = 0; i < ROWS * ROWS; i++)
        PUSH(&key, pair_of(i / ROWS, i % ROWS));
    char *digits = xformat("%u", seed);
    set(work, "seed", digits);
    set(work, "condition", "A synthetic condition.");
    set(work, "recall", "1");
    assert_true(work_use_key(work, "key", &key, true, &err) &&
                work_run(work, &(struct job){.kind = JOB_FINISH}, &err));
    free(digits);
    pair_list_dispose(&key);
    return work;
}

/* The judge's errors lie together, in the last left rows, so that a sample in any fixed order would mislead.
 */
static bool check_covers(unsigned seed, unsigned right_rows)
{
    struct error err;
    struct work *work = judged_work(seed);
    struct spot_check check = {0};
    assert_true(spot_check_begin(work, 0, &err) && spot_check_read(work, &check, &err));
    struct verdict *answers = xcalloc(check.pairs.count, sizeof *answers);
    for (size_t i = 0; i < check.pairs.count; i++)
        answers[i] = (struct verdict){
            .pair = check.pairs.items[i],
            .answer = pair_row(check.pairs.items[i], LEFT) < right_rows ? ANSWER_YES : ANSWER_NO};
    assert_true(spot_check_answer(work, answers, check.pairs.count, &err));
    spot_check_dispose(&check);
    assert_true(spot_check_read(work, &check, &err));
    assert_int_equal(check.result.size, SPOT_CHECK_USUAL_SIZE);
    struct interval found = check.result.matches.meets;
    spot_check_dispose(&check);
    free(answers);
    work_close(work);
    return found.low <= (double)right_rows / ROWS && (double)right_rows / ROWS <= found.high;
}

TEST(the_interval_covers_a_simulated_judges_precision)
{
    static const unsigned right_rows[] = {10, 16, 19};
    const char *asked = getenv("FDJ_SPOT_CHECK_RUNS");
    unsigned runs = asked ? (unsigned)strtoul(asked, NULL, 10) : QUICK_RUNS, total = 0;
    for (unsigned i = 0; i < COUNT_OF(right_rows); i++) {
        unsigned covered = 0;
        for (unsigned run = 0; run < runs; run++)
            covered += check_covers(i * runs + run, right_rows[i]);
        if (asked)
            printf("precision %.2f: covered in %u of %u runs\n", (double)right_rows[i] / ROWS, covered, runs);
        total += covered;
    }
    assert_true(100 * (size_t)total >= 93 * (size_t)runs * COUNT_OF(right_rows));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_end_errs_no_more_often_than_its_half_of_the_risk),
        cmocka_unit_test(a_large_population_gives_the_interval_of_clopper_and_pearson),
        cmocka_unit_test(an_unsure_answer_counts_against_each_end),
        cmocka_unit_test(the_advised_size_halves_the_interval),
        cmocka_unit_test(the_interval_covers_a_simulated_judges_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
