/* The sweep on joins of each kind, from start to end. */
#include "sweep/joining.h"

#include "fdj/base/memory.h"
#include "support/shell.h"

#include <cJSON.h>
#include <string.h>

static void assert_rows_used_once(struct work *work, enum side side)
{
    struct pair_list output = {0}, rows = {0};
    work_list(work, PAIRS_MATCHES, &output);
    for (size_t i = 0; i < output.count; i++)
        PUSH(&rows, pair_row(output.items[i], side));
    pair_list_sort(&rows);
    assert_int_equal(rows.count, output.count);
    pair_list_dispose(&output);
    pair_list_dispose(&rows);
}

TEST(a_lookup_gives_each_row_one_partner)
{
    struct joining *joining = joining_start(
        (struct joining_options){{HIDDEN_COPIES, 120, 12, .spare = 40}, .settings = "lookup=yes recall=0.9"});
    assert_true(joining_finish(joining).precision == 1);
    assert_rows_used_once(joining->work, LEFT);
    assert_int_equal(sweep_of(joining)->found, work_view(joining->work)->matches);
    assert_contains(work_view(joining->work)->guarantee.promise, "rows that have a partner");
    joining_end(joining);
}

TEST(a_lookup_with_few_open_rows_needs_no_round)
{
    struct joining *joining =
        joining_start((struct joining_options){{.spare = 3}, .settings = "lookup=yes recall=0.9"});
    assert_true(joining_finish(joining).recall == 1);
    assert_int_equal(sweep_of(joining)->round_count, 0);
    assert_string_equal(work_view(joining->work)->guarantee.assumption, "");
    joining_end(joining);
}

TEST(one_to_one_lists_contested_rows_and_counts_them_against_recall)
{
    struct joining *joining =
        joining_start((struct joining_options){{.rivals = 5}, .settings = "one-to-one=yes recall=0.8"});
    joining_finish(joining);
    assert_rows_used_once(joining->work, LEFT);
    assert_rows_used_once(joining->work, RIGHT);
    assert_int_equal(sweep_of(joining)->found, 60);
    assert_in_range(sweep_of(joining)->contested, 1, 5);
    trial_set(joining->work, "recall", "0.95");
    trial_run(joining->work, JOB_FINISH);
    assert_int_equal(work_view(joining->work)->guarantee.state, GUARANTEE_VOID);
    assert_contains(work_view(joining->work)->guarantee.reason, "lost their only partner");
    joining_end(joining);
}

TEST(judging_every_pair_does_not_give_a_displaced_row_its_partner)
{
    struct joining *joining = joining_start(
        (struct joining_options){{.visible = 10, .spare = 1, .rivals = 1}, .settings = "recall=1"});
    assert_true(joining_finish(joining).exhaustive);
    trial_set(joining->work, "recall", "0.9");
    trial_set(joining->work, "one-to-one", "yes");
    assert_true(joining_finish(joining).recall < 1);
    assert_contains(work_view(joining->work)->guarantee.promise, "at least 90%");
    joining_end(joining);
}

TEST(a_precision_target_leaves_picks_unconfirmed)
{
    struct joining *joining =
        joining_start((struct joining_options){{.visible = 500}, .settings = "recall=0.7 precision=0.8"});
    struct outcome outcome = joining_finish(joining);
    assert_true(outcome.inferred > 0 && outcome.precision >= 0.8);
    assert_true((double)sweep_of(joining)->found <=
                (double)work_view(joining->work)->matches - 0.2 * (double)outcome.inferred);
    assert_contains(work_view(joining->work)->guarantee.promise, "precision at least 80%");
    trial_set(joining->work, "precision", "1");
    assert_int_equal(work_view(joining->work)->inferred, 0);
    outcome = joining_finish(joining);
    assert_true(outcome.inferred == 0 && outcome.precision == 1);
    joining_end(joining);
}

TEST(a_self_join_finds_a_hidden_clique)
{
    static const char *const settings[] = {"recall=0.9 lineup=off", "recall=0.9"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct joining *joining =
            joining_start((struct joining_options){{HIDDEN_CLIQUE, .hidden = 45}, .settings = settings[i]});
        struct outcome outcome = joining_finish(joining);
        assert_true(outcome.rounds > 0 && !outcome.exhaustive && outcome.precision == 1);
        joining_end(joining);
    }
}

TEST(known_pairs_are_judged_and_completed)
{
    struct joining *joining = joining_start((struct joining_options){.join = {.hidden = 10}});
    struct pair_list known = {0};
    pair_list_append(&known, &(struct pair_list){joining->set.matches.items, 10, 10});
    PUSH(&known, pair_of(0, 1));
    struct error err;
    assert_ok(work_add_known(joining->work, &known, false, &err), &err);
    assert_true(joining_finish(joining).recall == 1);
    assert_int_equal(sweep_of(joining)->known.rejected, 1);
    assert_int_equal(sweep_of(joining)->known.more, 60);
    pair_list_dispose(&known);
    joining_end(joining);
}

/* Nothing is designed by hand here. With so few matches, a true certificate has them all. */
TEST(tiny_and_empty_joins_end_with_all_their_matches)
{
    static const struct hidden_join joins[] = {
        {.visible = 0},
        {.visible = 1},
        {.spare = 1},
        {.spare = 1, .hidden = 1},
        {.spare = 20},
        {.visible = 3, .spare = 20},
        {HIDDEN_CLIQUE, .spare = 1},
        {HIDDEN_CLIQUE, .visible = 1},
        {HIDDEN_CLIQUE, .spare = 20},
        {HIDDEN_BICLIQUE, .spare = 3, .hidden = 9},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(joins); i++) {
        bool looks_up = i % 2;
        if (looks_up && joins[i / 2].shape == HIDDEN_CLIQUE)
            continue;
        struct joining joining = {.set = make_hidden_join(joins[i / 2])};
        joining.work = trial_start(&joining.set, METHOD_SWEEP, 1);
        trial_set(joining.work, "lookup", looks_up ? "yes" : "no");
        struct outcome outcome = joining_finish(&joining);
        assert_true(outcome.recall == 1 && outcome.precision == 1);
        work_close(joining.work);
        dataset_dispose(&joining.set);
    }
}

static enum user_reply answer_from_key(void *context, pair_id pair, bool can_undo)
{
    (void)can_undo;
    return pair_list_holds(context, pair) ? USER_YES : USER_NO;
}

TEST(the_user_as_judge_gets_single_pairs_and_no_second_question)
{
    struct joining *joining = joining_start((struct joining_options){.join = {.hidden = 4}});
    work_set_hooks(joining->work, &(struct work_hooks){.prompt = {&joining->set.matches, answer_from_key}});
    trial_edit(joining->work,
               (struct edit){.kind = EDIT_SET, .name = "judge", .text = "me", .consent = true});
    uint64_t before = work_view(joining->work)->spent.calls;
    joining_finish(joining);
    const struct view *view = work_view(joining->work);
    assert_true(view->sweep.round_count > 0 && isnan(view->sweep.noticing) && !view->sweep.second.on);
    assert_int_equal(view->spent.calls - before, view->judge_calls);
    joining_end(joining);
}

TEST(only_a_command_that_asks_for_the_sweep_gets_it)
{
    static const char join[] =
        "fdj join left.csv right.csv --on 'The same item.' --judge key:key.csv --seed 1 --recall 0.6";
    struct shell shell = {0};
    write_listings(60, 50);
    shell_run(&shell, 0, "%s --session old.fdj --summary old.json >old.csv", join);
    assert_string_equal(cJSON_GetStringValue(shell_member(&shell, "old.json", "method")), "ladder");
    shell_run(&shell, 0,
              "%s --session new.fdj --summary new.json --lineup off >new.csv && fdj verify new.fdj", join);
    assert_string_equal(cJSON_GetStringValue(shell_member(&shell, "new.json", "method")), "sweep");
    shell_dispose(&shell);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lookup_gives_each_row_one_partner),
        cmocka_unit_test(a_lookup_with_few_open_rows_needs_no_round),
        cmocka_unit_test(one_to_one_lists_contested_rows_and_counts_them_against_recall),
        cmocka_unit_test(judging_every_pair_does_not_give_a_displaced_row_its_partner),
        cmocka_unit_test(a_precision_target_leaves_picks_unconfirmed),
        cmocka_unit_test(a_self_join_finds_a_hidden_clique),
        cmocka_unit_test(known_pairs_are_judged_and_completed),
        cmocka_unit_test(tiny_and_empty_joins_end_with_all_their_matches),
        cmocka_unit_test(the_user_as_judge_gets_single_pairs_and_no_second_question),
        cmocka_unit_test(only_a_command_that_asks_for_the_sweep_gets_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
