/* The rules on which the sweep's proof rests. */
#include "sweep/joining.h"

#include "../../src/workflow/sweep/sweep.h"
#include "bench/hostile.h"
#include "bench/recount.h"
#include "bench/sweep_coverage.h"

#include <signal.h>
#include <string.h>

static const struct simulated_options perfect = {0};
static const char *const both_kinds[] = {"lineup=off", "lineup=auto"};

/* With so many hidden matches, rounds have hits. */
static const struct hidden_join with_hits = {.hidden = 40, .spare = 70};

static struct sweep_coverage measure_case(struct sweep_case chosen, unsigned runs)
{
    struct sweep_coverage found = measure_sweep(&chosen, runs);
    assert_int_equal(found.miscounted, 0);
    assert_int_equal(found.uncertified, 0);
    assert_in_range(found.false_certificates, 0, coverage_limit(runs));
    assert_in_range(found.false_bounds, 0, coverage_limit(runs));
    assert_true(found.rounds >= runs);
    return found;
}

TEST(hidden_matches_seldom_get_a_false_certificate)
{
    assert_in_range(measure_case((struct sweep_case){.shape = HIDDEN_SCATTERED}, 20).exposed, 15, 20);
    measure_case((struct sweep_case){.user = USER_LOOKS_UP}, 2);
    measure_case((struct sweep_case){.user = USER_MEDDLES}, 2);
    assert_int_equal(measure_case((struct sweep_case){.shape = HIDDEN_IN_ONE_ROW, .judge = SKIPS_LINEUPS}, 2)
                         .with_lineup_rounds,
                     2);
}

static const struct sweep_round *round_at(const struct joining *joining, size_t index)
{
    assert_true(joining->work->question.sweep.rounds.count > index);
    return &joining->work->question.sweep.rounds.items[index];
}

TEST(a_round_survives_a_kill_and_every_edit)
{
    for (size_t kind = 0; kind < COUNT_OF(both_kinds); kind++) {
        struct joining *joining = joining_start((struct joining_options){
            .model = &perfect, .file = both_kinds[kind], .settings = both_kinds[kind]});
        joining_stop_in_round(joining);
        size_t finished = sweep_of(joining)->round_count;
        struct sweep_round begun = *round_at(joining, finished);
        assert_int_equal(begun.kind, kind == 0 ? ROUND_PAIRS : ROUND_LINEUPS);
        unreliable_order(joining->server, (struct unreliable_orders){
                                              .kill_at = unreliable_counts(joining->server).requests + 1});
        assert_int_equal(joining_run_program(joining), -SIGKILL);
        assert_true(sweep_of(joining)->round_open);
        assert_int_equal(sweep_of(joining)->round_count, finished);
        trial_set(joining->work, "seed", "99");
        trial_set(joining->work, "method", "ladder");
        trial_set(joining->work, "method", "sweep");
        trial_set(joining->work, "recall", "0.5");
        trial_edit(joining->work, (struct edit){.kind = EDIT_DEFINE, .name = "text", .text = "grams(text)"});
        joining_finish(joining);
        const struct sweep_round *ended = round_at(joining, finished);
        assert_true(ended->finished && ended->key == begun.key && ended->position == begun.position);
        assert_true(ended->draws == begun.draws && ended->colours == begun.colours);
        joining_end(joining);
    }
}

TEST(a_round_of_lineups_can_be_finished_with_single_pairs)
{
    struct joining *joining = joining_start((struct joining_options){.join = with_hits, .model = &perfect});
    joining_stop_in_round(joining);
    assert_int_equal(round_at(joining, sweep_of(joining)->round_count)->kind, ROUND_LINEUPS);
    trial_set(joining->work, "lineup", "off");
    joining_finish(joining);
    assert_string_equal(work_view(joining->work)->guarantee.assumption, "");
    joining_end(joining);
}

TEST(stopping_at_random_caps_pays_for_nothing_twice)
{
    static const struct simulated_options model = {.overlooks = 0.05, .wrong_picks = 0.001};
    static const char *const settings[] = {"lineup=off", "lineup=auto", "lookup=yes recall=0.8"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct joining *joining = joining_start(
            (struct joining_options){.join = {.hidden = 6}, .model = &model, .settings = settings[i]});
        struct random random = random_stream(1, "caps", i);
        unsigned stops = 0;
        for (uint64_t cap = work_view(joining->work)->spent.calls; !trial_run_until(joining->work, cap);
             stops++) {
            assert_in_range(unreliable_counts(joining->server).billed, 0, cap);
            cap += 1 + random_below(&random, i == 0 ? 150 : 15);
        }
        assert_true(stops > 2);
        joining_finish(joining);
        assert_int_equal(unreliable_counts(joining->server).repeats, 0);
        assert_int_equal(unreliable_counts(joining->server).billed, work_view(joining->work)->spent.calls);
        joining_end(joining);
    }
}

static void drop_round(struct sweep_record *record, size_t index)
{
    struct sweep_round *round = &record->rounds.items[index];
    pair_list_dispose(&round->leads);
    pair_list_dispose(&round->plants);
    memmove(round, round + 1, (--record->rounds.count - index) * sizeof *round);
}

static void drop_first_round(struct sweep_record *record)
{
    drop_round(record, 0);
}

static void drop_last_round(struct sweep_record *record)
{
    drop_round(record, record->rounds.count - 1);
}

static void remove_a_hit(struct sweep_record *record)
{
    size_t index = 0;
    while (record->rounds.items[index].leads.count == 0)
        assert_true(++index < record->rounds.count);
    record->rounds.items[index].leads.count--;
}

static void change_a_key(struct sweep_record *record)
{
    record->rounds.items[0].key++;
}

static void raise_a_share(struct sweep_record *record)
{
    record->rounds.items[0].open_pairs--;
}

/* The target is lowered first, so that the altered rounds would still be enough to certify it. */
TEST(verify_rejects_altered_rounds)
{
    static const struct {
        const char *name, *settings;
        void (*alter)(struct sweep_record *record);
    } cases[] = {
        {"first.fdj", "lineup=off", drop_first_round},
        {"last.fdj", "lineup=off", drop_last_round},
        {"hit.fdj", "lineup=off", remove_a_hit},
        {"key.fdj", "lineup=off", change_a_key},
        {"share.fdj", "lineup=off", raise_a_share},
        {"lineups.fdj", "lineup=auto", drop_first_round},
        {"last-lineups.fdj", "lineup=auto", drop_last_round},
        {"colours.fdj", "lineup=auto", change_a_key},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct joining *joining = joining_start(
            (struct joining_options){with_hits, .file = cases[i].name, .settings = cases[i].settings});
        trial_set(joining->work, "recall", "0.75");
        joining_finish(joining);
        assert_true(sweep_of(joining)->round_count >= 2);
        trial_set(joining->work, "recall", "0.01");
        struct error err;
        joining_reopen(joining);
        assert_ok(joining_verifies(joining, &err), &err);
        struct work *work = joining->work;
        cases[i].alter(&work->question.sweep);
        work->question.sweep.search.followed_rounds = 0;
        assert_ok(sweep_record_save(&work->question.sweep, work->store, &work->question.digest, &err), &err);
        joining_reopen(joining);
        if (joining_verifies(joining, &err))
            fail_msg("%s passes", cases[i].name);
        assert_contains(err.message, "round");
        joining_end(joining);
    }
}

static bool try_to_set(struct work *work, const char *name, const char *value, struct error *err)
{
    return work_edit(
        work, &(struct edit){.kind = EDIT_SET, .name = name, .text = value, .label = "set", .consent = true},
        err);
}

TEST(the_first_round_fixes_the_terms)
{
    struct joining *joining =
        joining_start((struct joining_options){.settings = "lineup=off delta=0.5 delta=0.1"});
    joining_stop_in_round(joining);
    struct error err;
    assert_false(try_to_set(joining->work, "delta", "0.2", &err));
    assert_contains(err.message, "delta cannot rise");
    assert_false(try_to_set(joining->work, "lookup", "yes", &err));
    assert_false(try_to_set(joining->work, "second-opinion", "all", &err));
    joining_finish(joining);
    uint64_t missing = sweep_of(joining)->missing_at_most;

    /* A detour by another method must not get a larger delta in either. */
    trial_set(joining->work, "method", "ladder");
    try_to_set(joining->work, "delta", "0.5", &err);
    try_to_set(joining->work, "method", "sweep", &err);
    if (sweep_of(joining)->active)
        assert_int_equal(sweep_of(joining)->missing_at_most, missing);
    assert_ok(try_to_set(joining->work, "delta", "0.01", &err) &&
                  try_to_set(joining->work, "method", "sweep", &err),
              &err);
    assert_true(sweep_of(joining)->missing_at_most > missing);
    assert_int_equal(work_view(joining->work)->guarantee.state, GUARANTEE_NOT_YET);
    joining_end(joining);
}

TEST(a_ladder_after_a_sweep_is_verified_at_the_delta_of_both)
{
    struct joining *joining = joining_start((struct joining_options){.settings = "lineup=off"});
    joining_finish(joining);
    struct error err;
    struct strings checked = {0}, limits = {0};
    assert_ok(try_to_set(joining->work, "method", "ladder", &err) &&
                  work_run(joining->work, &(struct job){.kind = JOB_FINISH}, &err) &&
                  work_verify(joining->work, &checked, &limits, &err),
              &err);
    assert_true(strings_contain(&checked, "Delta is 0.2, summed over 1 attempt and a sweep."));
    strings_dispose(&checked);
    strings_dispose(&limits);
    joining_end(joining);
}

/* Three pairs that the open round has drawn and not yet asked: a match, and two that are none. False if there
 * are none such. */
static bool choose_unasked(struct joining *joining, pair_id chosen[3])
{
    struct work *work = joining->work;
    struct pair_list drawn = {0};
    struct error err;
    assert_ok(
        store_get_pairs(work->store, plan_name(work, work->question.sweep.rounds.count).text, &drawn, &err),
        &err);
    size_t others = 0;
    bool has_match = false;
    for (size_t i = 0; i < drawn.count; i++) {
        if (ledger_find(&work->question.ledger, drawn.items[i]).first)
            continue;
        if (pair_list_holds(&joining->set.matches, drawn.items[i])) {
            chosen[0] = drawn.items[i];
            has_match = true;
        } else if (others < 2) {
            chosen[++others] = drawn.items[i];
        }
    }
    pair_list_dispose(&drawn);
    return has_match && others == 2;
}

static void run_open_round_to_end(struct joining *joining)
{
    for (size_t finished = sweep_of(joining)->round_count; sweep_of(joining)->round_count == finished;)
        trial_run_until(joining->work, work_view(joining->work)->spent.calls + 50);
}

TEST(undecided_pairs_count_as_hits_and_a_retry_adds_nothing_to_c)
{
    struct joining *joining = joining_start((struct joining_options){
        with_hits, &perfect, .settings = "lineup=off second-opinion=off recall=0.7"});
    pair_id chosen[3] = {0};
    for (joining_stop_in_round(joining); !choose_unasked(joining, chosen); joining_stop_in_round(joining))
        run_open_round_to_end(joining);
    size_t round = sweep_of(joining)->round_count;
    unreliable_order(joining->server, (struct unreliable_orders){.mumbles = {chosen, 3, 3}});
    run_open_round_to_end(joining);
    assert_int_equal(work_view(joining->work)->undecided, 3);
    struct round_tally before = sweep_of(joining)->rounds[round];
    uint64_t found = sweep_of(joining)->found;
    trial_set(joining->work, "allow-undecided", "yes");
    assert_int_equal(sweep_of(joining)->rounds[round].hits, before.hits - 3);
    trial_set(joining->work, "allow-undecided", "no");
    unreliable_order(joining->server, (struct unreliable_orders){0});
    trial_run(joining->work, JOB_RETRY);
    assert_int_equal(sweep_of(joining)->found, found + 1);
    assert_int_equal(sweep_of(joining)->rounds[round].hits, before.hits - 2);
    assert_int_equal(sweep_of(joining)->rounds[round].found_since, before.found_since);
    joining_end(joining);
}

/* Lineups go on picking such a pair. If it were a hit each time, the rounds would never end. */
TEST(an_undecided_pick_is_a_hit_only_once)
{
    struct joining *joining = joining_start(
        (struct joining_options){{.hidden = 20, .spare = 40}, &perfect, .settings = "recall=0.8"});
    struct pair_list hidden = {joining->set.matches.items, 20, 20};
    unreliable_order(joining->server, (struct unreliable_orders){.mumbles = hidden});
    assert_true(trial_run_until(joining->work, 2000));
    uint64_t hits = 0;
    for (size_t i = 0; i < sweep_of(joining)->round_count; i++)
        hits += sweep_of(joining)->rounds[i].hits;
    assert_in_range(hits, 1, work_view(joining->work)->undecided);
    assert_int_equal(work_view(joining->work)->guarantee.state, GUARANTEE_VOID);
    unreliable_order(joining->server, (struct unreliable_orders){0});
    trial_run(joining->work, JOB_RETRY);
    joining_finish(joining);
    joining_end(joining);
}

TEST(labels_change_the_output_and_never_the_bound)
{
    struct joining *joining =
        joining_start((struct joining_options){with_hits, .settings = "lineup=off recall=0.7"});
    joining_finish(joining);
    assert_null(recount_rounds(joining->work));
    struct sweep_view before = *sweep_of(joining);
    assert_true(before.hits > 0);
    for (enum answer label = ANSWER_NO; label <= ANSWER_YES; label++) {
        for (size_t i = 0; i < joining->set.matches.count; i++)
            trial_edit(
                joining->work,
                (struct edit){.kind = EDIT_OVERRULE, .pair = joining->set.matches.items[i], .answer = label});
        trial_run(joining->work, JOB_REFRESH);
        assert_int_equal(work_view(joining->work)->matches,
                         label == ANSWER_YES ? joining->set.matches.count : 0);
        assert_int_equal(sweep_of(joining)->found, before.found);
        assert_int_equal(sweep_of(joining)->hits, before.hits);
        assert_int_equal(sweep_of(joining)->missing_at_most, before.missing_at_most);
    }
    joining_end(joining);
}

/* With 60 matches, a target of 0.99 allows none to be missing, but still only at 90% confidence. */
TEST(rounds_never_certify_a_recall_of_1)
{
    struct joining *joining = joining_start((struct joining_options){.settings = "recall=0.99"});
    joining_finish(joining);
    assert_int_equal(sweep_of(joining)->missing_at_most, 0);
    assert_false(work_view(joining->work)->guarantee.exhaustive);
    trial_set(joining->work, "recall", "1");
    assert_int_equal(work_view(joining->work)->guarantee.state, GUARANTEE_NOT_YET);
    assert_true(joining_finish(joining).exhaustive);
    joining_end(joining);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hidden_matches_seldom_get_a_false_certificate),
        cmocka_unit_test(a_round_survives_a_kill_and_every_edit),
        cmocka_unit_test(a_round_of_lineups_can_be_finished_with_single_pairs),
        cmocka_unit_test(stopping_at_random_caps_pays_for_nothing_twice),
        cmocka_unit_test(verify_rejects_altered_rounds),
        cmocka_unit_test(the_first_round_fixes_the_terms),
        cmocka_unit_test(a_ladder_after_a_sweep_is_verified_at_the_delta_of_both),
        cmocka_unit_test(undecided_pairs_count_as_hits_and_a_retry_adds_nothing_to_c),
        cmocka_unit_test(an_undecided_pick_is_a_hit_only_once),
        cmocka_unit_test(labels_change_the_output_and_never_the_bound),
        cmocka_unit_test(rounds_never_certify_a_recall_of_1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
