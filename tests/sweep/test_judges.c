/* The sweep under judges that err: stray yeses, harsh second opinions, and bad readers of lineups. */
#include "sweep/joining.h"

#include "../../src/workflow/state/state.h"
#include "bench/priced.h"
#include "fdj/base/memory.h"

#include <string.h>

TEST(stray_yeses_are_disputed_and_are_no_hits)
{
    struct joining *joining = joining_start((struct joining_options){
        .model = &(struct simulated_options){.seed = 1, .stray_yes = 0.01}, .settings = "lineup=off"});
    joining_finish(joining);
    struct pair_list disputed = {0};
    work_list(joining->work, PAIRS_DISPUTED, &disputed);
    assert_true(disputed.count >= 2);
    for (size_t i = 0; i < disputed.count; i++) {
        struct pair_view pair = work_pair(joining->work, disputed.items[i]);
        assert_false(pair_list_holds(&joining->set.matches, disputed.items[i]));
        assert_true(pair.verdict == ANSWER_YES && pair.outcome != ANSWER_YES &&
                    pair.withheld == WITHHELD_DISPUTED);
    }
    for (size_t i = 0; i < sweep_of(joining)->round_count; i++)
        assert_int_equal(sweep_of(joining)->rounds[i].hits + sweep_of(joining)->rounds[i].found_since, 0);
    assert_contains(work_view(joining->work)->guarantee.reason, "second opinion");
    pair_list_dispose(&disputed);
    joining_end(joining);
}

TEST(a_harsh_second_question_is_noticed_and_costs_no_recall)
{
    static const struct simulated_options harsh = {.second_rejects = 0.5};
    struct joining *joining = joining_start(
        (struct joining_options){{.hidden = 50, .spare = 90}, &harsh, .settings = "recall=0.8"});
    struct outcome outcome = joining_finish(joining);
    assert_true(sweep_of(joining)->second.dropped && !sweep_of(joining)->second.on);
    assert_true(sweep_of(joining)->hits > 0);
    assert_int_equal(sweep_of(joining)->disputed, 0);
    assert_contains(buffer_text(&joining->notices), "too harsh");
    assert_true(outcome.precision == 1);
    joining_end(joining);
}

/* Too few matches are known to show that the second question rejects them all. */
TEST(a_second_question_that_cannot_be_checked_disputes_nothing)
{
    struct joining joining = {.set = make_hidden_join((struct hidden_join){.hidden = 4, .spare = 24})};
    joining.work = trial_start(&joining.set, METHOD_SWEEP, 1);
    struct simulated_model *model =
        trial_start_model(&joining.set, (struct simulated_options){.second_rejects = 1});
    trial_use_server(joining.work, simulated_url(model));
    assert_true(joining_finish(&joining).recall == 1);
    assert_true(sweep_of(&joining)->second.dropped);
    assert_int_equal(sweep_of(&joining)->disputed, 0);
    work_close(joining.work);
    simulated_stop(model);
    dataset_dispose(&joining.set);
}

TEST(unreadable_second_opinions_dispute_nothing_and_certify_nothing)
{
    struct joining *joining = joining_start((struct joining_options){
        {.visible = 10, .spare = 5}, &(struct simulated_options){0}, .settings = "second-opinion=all"});
    unreliable_order(joining->server, (struct unreliable_orders){.mumbles_second_opinions = true});
    trial_run_until(joining->work, 1000);
    assert_int_equal(sweep_of(joining)->disputed, 0);
    assert_int_not_equal(work_view(joining->work)->guarantee.state, GUARANTEE_CERTIFIED);
    joining_end(joining);
}

static void assert_assumes_nothing(const struct joining *joining)
{
    assert_true(sweep_of(joining)->round_count > 0);
    for (size_t i = 0; i < sweep_of(joining)->round_count; i++)
        assert_int_equal(sweep_of(joining)->rounds[i].kind, ROUND_PAIRS);
    assert_true(isnan(sweep_of(joining)->noticing));
    assert_string_equal(work_view(joining->work)->guarantee.assumption, "");
    assert_null(strstr(work_view(joining->work)->guarantee.reason, "assumes"));
}

TEST(each_bad_reader_fails_the_trial_and_gets_single_pairs)
{
    for (enum simulated_reader reader = READER_WHOLE_ROWS; reader <= READER_YES_OR_NO; reader++) {
        struct joining *joining =
            joining_start((struct joining_options){.model = &(struct simulated_options){.reader = reader}});
        joining_finish(joining);
        if (sweep_of(joining)->trial.state != TRIAL_FAILED)
            fail_msg("reader %u did not fail: %s", reader, buffer_text(&joining->notices));
        assert_contains(buffer_text(&joining->notices), sweep_of(joining)->trial.failure);
        assert_contains(buffer_text(&joining->notices), "one at a time");
        assert_assumes_nothing(joining);
        joining_end(joining);
    }
}

TEST(without_lineups_nothing_is_assumed)
{
    struct joining *joining = joining_start(
        (struct joining_options){.model = &(struct simulated_options){0}, .settings = "lineup=off"});
    joining_finish(joining);
    assert_int_equal(unreliable_counts(joining->server).lineups, 0);
    assert_assumes_nothing(joining);
    joining_end(joining);
}

TEST(a_certificate_from_lineups_states_its_assumption_and_falls_with_it)
{
    struct joining *joining = joining_start((struct joining_options){0});
    joining_finish(joining);
    const struct view *view = work_view(joining->work);
    assert_int_equal(view->sweep.trial.state, TRIAL_PASSED);
    assert_true(view->sweep.noticing >= 0.6 && view->sweep.noticing <= 0.9);
    assert_contains(view->guarantee.reason, "assumes that the judge");
    static const char *const doubts[][3] = {{"noticing", "0.05", "auto"}, {"lineup", "off", "auto"}};
    for (size_t i = 0; i < COUNT_OF(doubts); i++) {
        trial_set(joining->work, doubts[i][0], doubts[i][1]);
        assert_int_equal(work_view(joining->work)->guarantee.state, GUARANTEE_NOT_YET);
        trial_set(joining->work, doubts[i][0], doubts[i][2]);
        assert_int_equal(work_view(joining->work)->guarantee.state, GUARANTEE_CERTIFIED);
    }
    joining_end(joining);
}

TEST(controls_lower_the_noticing_of_every_round)
{
    struct joining *joining =
        joining_start((struct joining_options){.model = &(struct simulated_options){0}});
    joining_stop_in_round(joining);
    struct unreliable *attentive = joining->server;
    joining->server = unreliable_start(dataset_tables(&joining->set), &joining->set.matches,
                                       (struct simulated_options){.overlooks = 0.7});
    trial_use_server(joining->work, unreliable_url(joining->server));
    joining_finish(joining);
    assert_contains(buffer_text(&joining->notices), "every round now assumes");
    for (size_t i = 0; i < sweep_of(joining)->round_count; i++)
        assert_true(sweep_of(joining)->rounds[i].noticing < 0.6);
    joining_end(joining);
    unreliable_stop(attentive);
}

TEST(a_blind_spot_is_found_in_the_trial)
{
    struct joining *joining =
        joining_start((struct joining_options){.model = &(struct simulated_options){.blind = 0.12}});
    assert_true(joining_finish(joining).recall == 1);
    assert_int_equal(sweep_of(joining)->trial.state, TRIAL_PASSED);
    assert_int_equal(sweep_of(joining)->trial.blind,
                     sweep_of(joining)->trial.planted - sweep_of(joining)->trial.noticed);
    assert_contains(buffer_text(&joining->notices), "blind spot");
    joining_end(joining);
}

/* The plants are the judge's yeses, and the worst-scoring ones at that. */
TEST(a_planted_stray_yes_is_no_blind_spot_while_a_second_opinion_says_so)
{
    struct joining *joining = joining_start(
        (struct joining_options){.model = &(struct simulated_options){.seed = 1, .stray_yes = 0.01}});
    for (uint64_t cap = 20; sweep_of(joining)->trial.state == TRIAL_NOT_RUN; cap++)
        assert_false(trial_run_until(joining->work, cap));
    assert_int_equal(sweep_of(joining)->round_count, 0);
    assert_int_equal(sweep_of(joining)->trial.blind, 0);
    trial_set(joining->work, "second-opinion", "off");
    assert_true(sweep_of(joining)->trial.blind > 0);
    joining_end(joining);
}

TEST(the_lineups_limit_holds_in_the_tokens_that_the_model_counts)
{
    struct joining *joining =
        joining_start((struct joining_options){.model = &(struct simulated_options){0}});
    joining_finish(joining);
    double bytes = joining->work->question.sweep.trial.most_tokens * 1000 / model_tokens_in(1000);
    assert_in_range((unsigned)(bytes / SIMULATED_BYTES_PER_TOKEN), 5800, 6050);
    joining_end(joining);
}

TEST(rounds_on_the_users_figure_stop_counting_if_only_smaller_lineups_pass_the_trial)
{
    struct joining *joining = joining_start((struct joining_options){
        {.visible = 19, .hidden = 6, .spare = 300}, .settings = "noticing=0.6 recall=0.3"});
    joining_finish(joining);
    assert_int_equal(sweep_of(joining)->trial.state, TRIAL_NOT_RUN);
    assert_true(sweep_of(joining)->rounds[0].noticing == 0.6);
    struct error err;
    for (size_t i = 0; i < joining->set.matches.count; i++)
        assert_true(work_run(joining->work,
                             &(struct job){.kind = JOB_ASK, .pair = joining->set.matches.items[i]}, &err));
    trial_set(joining->work, "lineup", "300");
    trial_set(joining->work, "recall", "0.8");
    joining_finish(joining);
    assert_int_equal(sweep_of(joining)->trial.state, TRIAL_PASSED);
    assert_true(sweep_of(joining)->rounds[0].kind == ROUND_LINEUPS &&
                sweep_of(joining)->rounds[0].noticing == 0);
    joining_end(joining);
}

TEST(the_benchmark_prices_questions_as_the_simulated_model_does)
{
    struct dataset set = make_hidden_join((struct hidden_join){.visible = 5, .spare = 2, .rivals = 3});
    struct work *work = trial_start(&set, METHOD_LADDER, 1);
    struct simulated_model *model = trial_start_model(&set, (struct simulated_options){0});
    trial_use_server(work, simulated_url(model));
    trial_set(work, "recall", "1");
    trial_run(work, JOB_FINISH);
    struct simulated_count count = simulated_usage(model).total;
    assert_int_equal(count.requests, 70);
    assert_int_equal((uint64_t)tokens_of_verdicts(work), count.input_tokens + count.output_tokens);
    work_close(work);
    simulated_stop(model);
    dataset_dispose(&set);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stray_yeses_are_disputed_and_are_no_hits),
        cmocka_unit_test(a_harsh_second_question_is_noticed_and_costs_no_recall),
        cmocka_unit_test(a_second_question_that_cannot_be_checked_disputes_nothing),
        cmocka_unit_test(unreadable_second_opinions_dispute_nothing_and_certify_nothing),
        cmocka_unit_test(each_bad_reader_fails_the_trial_and_gets_single_pairs),
        cmocka_unit_test(without_lineups_nothing_is_assumed),
        cmocka_unit_test(a_certificate_from_lineups_states_its_assumption_and_falls_with_it),
        cmocka_unit_test(controls_lower_the_noticing_of_every_round),
        cmocka_unit_test(a_blind_spot_is_found_in_the_trial),
        cmocka_unit_test(a_planted_stray_yes_is_no_blind_spot_while_a_second_opinion_says_so),
        cmocka_unit_test(the_lineups_limit_holds_in_the_tokens_that_the_model_counts),
        cmocka_unit_test(rounds_on_the_users_figure_stop_counting_if_only_smaller_lineups_pass_the_trial),
        cmocka_unit_test(the_benchmark_prices_questions_as_the_simulated_model_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
