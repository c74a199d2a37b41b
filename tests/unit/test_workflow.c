/* The rules on what keeps, voids and restores the guarantee, on a small synthetic join. */
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/workflow/view.h"

#include <stdio.h>

enum {
    ITEMS = 600,
    GROUPS = 40,
    WALKS = 6,
};

/* Item i matches group i % GROUPS, and lies near it on x and on y; z is noise. */
static struct table *make_table(bool items)
{
    struct random random = random_stream(1, "table", items);
    struct table *table = table_new(items ? "items" : "groups", (const char *[]){"x", "y", "z"}, 3);
    for (unsigned row = 0; row < (items ? ITEMS : GROUPS); row++) {
        char text[4][16];
        unsigned group = row % GROUPS;
        snprintf(text[0], sizeof text[0], "%u",
                 group / 5 * 1000 + (items ? (unsigned)random_below(&random, 100) : 0));
        snprintf(text[1], sizeof text[1], "%u",
                 group % 5 * 1000 + (items ? (unsigned)random_below(&random, 100) : 0));
        snprintf(text[2], sizeof text[2], "%u", (unsigned)random_below(&random, 1000));
        snprintf(text[3], sizeof text[3], "%u", row);
        table_add_row(table, text[3], (const char *[]){text[0], text[1], text[2]});
    }
    return table;
}

static enum error_kind attempt_edit(struct work *work, struct edit edit)
{
    struct error err;
    edit.label = edit.name;
    return work_edit(work, &edit, &err) ? ERROR_NONE : err.kind;
}

static void edit(struct work *work, enum edit_kind kind, const char *name, const char *text)
{
    struct error err;
    assert_ok(work_edit(work, &(struct edit){kind, name, text, .label = name}, &err), &err);
}

/* The edit must ask first, change nothing until agreed to, and is then made. */
static void edit_with_consent(struct work *work, enum edit_kind kind, const char *name, const char *text)
{
    enum guarantee_state before = work_view(work)->guarantee.state;
    assert_int_equal(attempt_edit(work, (struct edit){.kind = kind, .name = name, .text = text}),
                     ERROR_CONSENT);
    assert_int_equal(work_view(work)->guarantee.state, before);
    assert_int_equal(attempt_edit(work, (struct edit){kind, name, text, .consent = true}), ERROR_NONE);
}

static void run(struct work *work, enum job_kind kind)
{
    struct error err;
    assert_ok(work_run(work, &(struct job){.kind = kind}, &err), &err);
}

static void undo(struct work *work)
{
    struct error err;
    struct buffer label = {0};
    assert_ok(work_undo(work, false, &label, &err), &err);
    buffer_dispose(&label);
}

static struct work *start(const char *path, const char *method)
{
    struct error err;
    struct work *work = work_create(path, make_table(true), make_table(false), &err);
    assert_ok(work, &err);
    struct pair_list key = {0};
    for (uint32_t row = 0; row < ITEMS; row++)
        PUSH(&key, pair_of(row, row % GROUPS));
    assert_ok(work_use_key(work, "key", &key, false, &err), &err);
    pair_list_dispose(&key);
    edit(work, EDIT_SET, "condition", "The item belongs to the group.");
    edit(work, EDIT_SET, "seed", "7");
    edit(work, EDIT_SET, "method", method);
    edit(work, EDIT_DEFINE, "x", "number(x)");
    edit(work, EDIT_DEFINE, "y", "number(y)");
    edit(work, EDIT_DEFINE, "z", "number(z)");
    edit(work, EDIT_SCAFFOLD, NULL, "x AND y");
    return work;
}

static struct work *finished(const char *path, const char *method)
{
    struct work *work = start(path, method);
    run(work, JOB_SAMPLE);
    run(work, JOB_CALIBRATE);
    run(work, JOB_JOIN);
    return work;
}

static struct work *reopen(struct work *work, const char *path)
{
    struct error err;
    work_close(work);
    work = work_open(path, false, &err);
    assert_ok(work, &err);
    return work;
}

static bool verifies(struct work *work)
{
    struct error err;
    struct strings checked = {0};
    struct strings limits = {0};
    bool ok = work_verify(work, &checked, &limits, &err);
    strings_dispose(&checked);
    strings_dispose(&limits);
    return ok;
}

static void assert_guarantee(struct work *work, enum guarantee_state state)
{
    assert_int_equal(work_view(work)->guarantee.state, state);
    assert_false(work_view(work)->guarantee.exhaustive);
    assert_int_equal(verifies(work), state == GUARANTEE_CERTIFIED);
}

TEST(the_guarantee_comes_only_with_calibration_and_the_join)
{
    struct work *work = start(NULL, "ladder");
    run(work, JOB_SAMPLE);
    assert_guarantee(work, GUARANTEE_NOT_YET);
    struct error err;
    assert_false(work_run(work, &(struct job){.kind = JOB_JOIN}, &err));
    run(work, JOB_CALIBRATE);
    assert_guarantee(work, GUARANTEE_CALIBRATED);
    run(work, JOB_JOIN);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    assert_int_equal(work_view(work)->stage, STAGE_DONE);
    work_close(work);
}

TEST(loosening_keeps_the_guarantee_once_the_new_survivors_are_judged)
{
    struct work *work = finished(NULL, "ladder");
    edit(work, EDIT_PIN, "x", "1,100");
    assert_guarantee(work, GUARANTEE_CALIBRATED);
    run(work, JOB_FINISH);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    edit(work, EDIT_REMOVE, "x", NULL);
    assert_guarantee(work, GUARANTEE_CALIBRATED);
    run(work, JOB_FINISH);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    assert_int_equal(work_view(work)->attempt.number, 1);
    work_close(work);
}

TEST(tightening_asks_first_and_voids_until_it_is_undone)
{
    for (const char *const *method = (const char *[]){"ladder", "paper", NULL}; *method; method++) {
        struct work *work = finished(NULL, *method);
        edit_with_consent(work, EDIT_PIN, "y", "40");
        assert_guarantee(work, GUARANTEE_VOID);
        run(work, JOB_FINISH);
        assert_guarantee(work, GUARANTEE_VOID);
        undo(work);
        run(work, JOB_FINISH);
        assert_guarantee(work, GUARANTEE_CERTIFIED);
        work_close(work);
    }
}

TEST(a_pin_from_before_the_lock_moves_only_with_consent)
{
    struct work *work = start(NULL, "ladder");
    run(work, JOB_SAMPLE);
    edit(work, EDIT_PIN, "x", "50");
    run(work, JOB_CALIBRATE);
    assert_true(fabsf(work_view(work)->clauses[0].predicates[0].cutoff - 50) < 0.01F);
    assert_string_equal(work_view(work)->clauses[1].predicates[0].threshold.text, "any");
    assert_guarantee(work, GUARANTEE_VOID);
    edit_with_consent(work, EDIT_ACCEPT_THRESHOLDS, NULL, NULL);
    assert_true(work_view(work)->clauses[0].predicates[0].cutoff > 80);
    run(work, JOB_JOIN);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    work_close(work);
}

TEST(any_change_to_what_was_locked_needs_a_new_attempt_and_adds_its_delta)
{
    static const struct edit changes[] = {
        {.kind = EDIT_DEFINE, .name = "x", .text = "number(x) rank"},
        {.kind = EDIT_SCAFFOLD, .text = "x AND y AND z"},
        {.kind = EDIT_SCAFFOLD, .text = "x AND (y OR z)"},
        {.kind = EDIT_SET, .name = "recall", .text = "0.8"},
        {.kind = EDIT_SET, .name = "precision", .text = "0.9"},
        {.kind = EDIT_SET, .name = "delta", .text = "0.2"},
        {.kind = EDIT_SET, .name = "method", .text = "paper"},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct work *work = finished(NULL, "ladder");
        edit_with_consent(work, changes[i].kind, changes[i].name, changes[i].text);
        assert_guarantee(work, GUARANTEE_VOID);
        assert_contains(work_view(work)->guarantee.promise,
                        work_view(work)->settings->delta > 0.1 ? "70% confidence" : "80% confidence");
        struct quote quote;
        struct error err;
        assert_ok(work_quote(work, &(struct job){.kind = JOB_CALIBRATE}, &quote, &err), &err);
        assert_true(quote.confirm);
        assert_contains(quote.text, "confidence falls from 90%");
        run(work, JOB_CALIBRATE);
        run(work, JOB_JOIN);
        assert_guarantee(work, GUARANTEE_CERTIFIED);
        assert_true(fabs(work_view(work)->guarantee.delta - 0.1 - work_view(work)->settings->delta) < 1e-12);
        work_close(work);
    }
}

TEST(a_stopped_attempt_has_spent_its_delta_but_resumes_without_more)
{
    struct path path = scratch_path("stopped.fdj");
    struct work *work = start(path.text, "ladder");
    run(work, JOB_SAMPLE);
    char cap[24];
    snprintf(cap, sizeof cap, "%u", (unsigned)work_view(work)->judge_calls + 10);
    edit(work, EDIT_SET, "max-calls", cap);
    struct error err;
    assert_false(work_run(work, &(struct job){.kind = JOB_CALIBRATE}, &err));
    assert_int_equal(err.kind, ERROR_STOPPED);
    work = reopen(work, path.text);
    edit_with_consent(work, EDIT_SCAFFOLD, NULL, "x AND y AND z");
    assert_false(work_run(work, &(struct job){.kind = JOB_CALIBRATE}, &err));
    edit(work, EDIT_SET, "max-calls", "none");
    run(work, JOB_FINISH);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    assert_int_equal(work_view(work)->attempt.number, 2);
    assert_contains(work_view(work)->guarantee.promise, "80% confidence");
    work_close(work);
}

TEST(a_new_question_inherits_nothing_and_the_old_one_comes_back_whole)
{
    struct work *work = finished(NULL, "ladder");
    uint64_t calls = work_view(work)->judge_calls;
    edit_with_consent(work, EDIT_SET, "condition", "The item is far from the group.");
    assert_guarantee(work, GUARANTEE_NOT_YET);
    assert_int_equal(work_view(work)->judge_calls + work_view(work)->matches, 0);
    edit(work, EDIT_SET, "condition", "The item belongs to the group.");
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    assert_int_equal(work_view(work)->judge_calls, calls);
    edit_with_consent(work, EDIT_SET, "judge", "me");
    assert_guarantee(work, GUARANTEE_NOT_YET);
    work_close(work);
}

TEST(overruling_changes_the_output_but_not_the_certificate)
{
    struct path path = scratch_path("overruled.fdj");
    struct work *work = finished(path.text, "ladder");
    struct pair_list matches = {0};
    work_list(work, PAIRS_MATCHES, &matches);
    pair_id match = matches.items[0];
    size_t before = matches.count;
    assert_int_equal(
        attempt_edit(
            work, (struct edit){.kind = EDIT_OVERRULE, .pair = match, .answer = ANSWER_NO, .note = "a twin"}),
        ERROR_NONE);
    work = reopen(work, path.text);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    work_list(work, PAIRS_MATCHES, &matches);
    assert_int_equal(matches.count, before - 1);
    struct pair_view pair = work_pair(work, match);
    assert_true(pair.verdict == ANSWER_YES && pair.outcome == ANSWER_NO &&
                pair.decided_by == DECIDED_BY_USER);
    assert_string_equal(pair.note, "a twin");
    undo(work);
    assert_int_equal(work_view(work)->matches, before);
    pair_list_dispose(&matches);
    work_close(work);
}

TEST(undo_keeps_later_proposals_and_asks_before_it_voids)
{
    struct work *work = start(NULL, "ladder");
    edit(work, EDIT_SCAFFOLD, NULL, "x AND (y OR z)");
    run(work, JOB_DESIGN);
    size_t features = work_view(work)->feature_count;
    assert_true(features > 3);
    run(work, JOB_FINISH);
    edit(work, EDIT_SET, "max-cost", "9");
    struct error err;
    struct buffer label = {0};
    assert_false(work_undo(work, false, &label, &err));
    assert_int_equal(err.kind, ERROR_CONSENT);
    assert_ok(work_undo(work, true, &label, &err), &err);
    assert_guarantee(work, GUARANTEE_VOID);
    assert_int_equal(work_view(work)->feature_count, features);
    assert_true(work_view(work)->settings->caps.usd == 9);
    assert_ok(work_redo(work, false, &label, &err), &err);
    assert_guarantee(work, GUARANTEE_CERTIFIED);
    buffer_dispose(&label);
    work_close(work);
}

TEST(a_bad_edit_is_refused_and_changes_nothing)
{
    static const struct edit bad[] = {
        {.kind = EDIT_SCAFFOLD, .text = "x AND y OR z"},
        {.kind = EDIT_SCAFFOLD, .text = "(x AND y)"},
        {.kind = EDIT_SCAFFOLD, .text = "x AND x"},
        {.kind = EDIT_SCAFFOLD, .text = "x y"},
        {.kind = EDIT_SCAFFOLD, .text = "z AND"},
        {.kind = EDIT_PIN, .name = "x", .text = "-1"},
        {.kind = EDIT_PIN, .name = "x", .text = "5 apples"},
        {.kind = EDIT_PIN, .name = "z", .text = "5"},
        {.kind = EDIT_PLACE, .name = "z", .number = 9},
        {.kind = EDIT_DEFINE, .name = "w", .text = "number(column(x))"},
        {.kind = EDIT_DEFINE, .name = "or", .text = "words(x)"},
        {.kind = EDIT_DEFINE, .name = "w", .text = "semantic(x)"},
        {.kind = EDIT_SET, .name = "recall", .text = "1.5"},
    };
    struct work *work = finished(NULL, "ladder");
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_int_equal(attempt_edit(work, bad[i]), ERROR_INPUT);
        assert_int_equal(work_view(work)->guarantee.state, GUARANTEE_CERTIFIED);
        assert_int_equal(work_view(work)->feature_count, 3);
    }
    work_close(work);
}

/* Stops at ever higher caps, reopening the file each time. */
static struct work *finish_in_fits(struct work *work, const char *path)
{
    struct error err;
    for (unsigned cap = 150; work_view(work)->stage != STAGE_DONE; cap += cap / 4) {
        char text[24];
        snprintf(text, sizeof text, "%u", cap);
        edit(work, EDIT_SET, "max-calls", text);
        assert_true(work_run(work, &(struct job){.kind = JOB_FINISH}, &err) || err.kind == ERROR_STOPPED);
        assert_true(work_view(work)->spent.calls <= cap);
        work = reopen(work, path);
    }
    return work;
}

TEST(a_run_that_is_stopped_again_and_again_ends_as_an_unbroken_one)
{
    const char *const ways[][2] = {{"ladder", "1"}, {"paper", "1"}, {"ladder", "0.8"}};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        struct path path = scratch_path((char[]){(char)('a' + i), '\0'});
        struct work *works[2] = {start(NULL, ways[i][0]), start(path.text, ways[i][0])};
        struct pair_list output[2] = {0};
        for (size_t w = 0; w < 2; w++)
            edit(works[w], EDIT_SET, "precision", ways[i][1]);
        run(works[0], JOB_FINISH);
        works[1] = finish_in_fits(works[1], path.text);
        for (size_t w = 0; w < 2; w++) {
            assert_guarantee(works[w], GUARANTEE_CERTIFIED);
            assert_int_equal(work_view(works[w])->inferred > 0, i == 2);
            work_list(works[w], PAIRS_MATCHES, &output[w]);
        }
        assert_memory_equal(work_view(works[0])->calls_in, work_view(works[1])->calls_in,
                            sizeof work_view(works[0])->calls_in);
        assert_int_equal(output[0].count, output[1].count);
        assert_memory_equal(output[0].items, output[1].items, output[0].count * sizeof(pair_id));
        for (size_t w = 0; w < 2; w++) {
            pair_list_dispose(&output[w]);
            work_close(works[w]);
        }
    }
}

TEST(a_new_feature_takes_the_place_of_the_same_proposal)
{
    struct work *work = start(NULL, "ladder");
    run(work, JOB_DESIGN);
    size_t count = work_view(work)->feature_count;
    char *proposed = xstrdup(work_view(work)->features[count - 1].definition);
    assert_int_equal(work_view(work)->features[count - 1].origin, ORIGIN_BUILTIN);
    edit(work, EDIT_DEFINE, "mine", proposed);
    assert_int_equal(work_view(work)->feature_count, count);
    assert_string_equal(work_view(work)->features[count - 1].name, "mine");
    assert_int_equal(attempt_edit(work, (struct edit){EDIT_DEFINE, "again", .text = "number(x)"}),
                     ERROR_INPUT);
    free(proposed);
    work_close(work);
}

TEST(the_floor_leaves_out_matches_that_may_be_inferred)
{
    struct work *work = start(NULL, "ladder");
    run(work, JOB_SAMPLE);
    struct forecast judged = work_view(work)->forecast;
    edit(work, EDIT_SET, "precision", "0.9");
    double saved = judged.floor_share - work_view(work)->forecast.floor_share;
    assert_int_equal(lround(saved * ITEMS * GROUPS), lround(judged.matches));
    work_close(work);
}

/* Worked out from the cells and the cutoffs on show, with no scale, dial or filter. */
static bool passes_as_shown(const struct view *view, uint32_t item, uint32_t group)
{
    for (const struct clause_view *clause = view->clauses; clause < view->clauses + view->clause_count;
         clause++) {
        bool passes = false;
        for (size_t i = 0; i < clause->count; i++) {
            size_t column = (size_t)(*view->features[clause->predicates[i].feature].name - 'x');
            double distance = fabs(strtod(table_cell(view->tables.side[LEFT], item, column), NULL) -
                                   strtod(table_cell(view->tables.side[RIGHT], group, column), NULL));
            passes |= distance <= clause->predicates[i].cutoff;
        }
        if (!passes)
            return false;
    }
    return true;
}

static void assert_certificate_is_earned(struct work *work, double delta)
{
    const struct view *view = work_view(work);
    assert_true(fabs(view->guarantee.delta - delta) < 1e-12);
    assert_true(verifies(work));
    for (uint32_t item = 0; item < ITEMS; item++)
        for (uint32_t group = 0; group < GROUPS; group++)
            if (passes_as_shown(view, item, group))
                assert_int_not_equal(work_pair(work, pair_of(item, group)).decided_by, DECIDED_BY_NOBODY);
    struct pair_list misses = {0};
    work_list(work, PAIRS_MISSES, &misses);
    if (view->settings->method == METHOD_PAPER)
        assert_true(misses.count <= view->attempt.rungs[0].rung.misses);
    for (size_t i = 0; i < misses.count; i++)
        assert_false(
            passes_as_shown(view, pair_row(misses.items[i], LEFT), pair_row(misses.items[i], RIGHT)));
    pair_list_dispose(&misses);
}

/* A step that is refused is as good as any other. */
static void take_random_step(struct work *work, struct random *random)
{
    static const struct edit edits[] = {
        {EDIT_PIN, "x", .text = "85"},
        {EDIT_PIN, "x", .text = "1,050"},
        {EDIT_PIN, "y", .text = "96"},
        {EDIT_NUDGE, "y", .number = -2},
        {EDIT_NUDGE, "x", .number = 3},
        {EDIT_UNPIN, .name = "x"},
        {EDIT_UNPIN, .name = "y"},
        {EDIT_REMOVE, .name = "z"},
        {EDIT_SCAFFOLD, .text = "y AND x"},
        {EDIT_SCAFFOLD, .text = "x AND y AND z"},
        {EDIT_SCAFFOLD, .text = "x AND (y OR z)"},
        {.kind = EDIT_ACCEPT_THRESHOLDS},
        {EDIT_SET, "seed", .text = "8"},
        {EDIT_SET, "precision", .text = "0.8"},
        {EDIT_SET, "delta", .text = "0.05"},
        {EDIT_SET, "max-calls", .text = "3000"},
        {EDIT_SET, "max-calls", .text = "none"},
    };
    static const enum job_kind jobs[] = {JOB_CALIBRATE, JOB_JOIN, JOB_JOIN, JOB_CLIMB};
    struct error err;
    struct buffer label = {0};
    struct edit change = edits[random_below(random, COUNT_OF(edits))];
    change.consent = true;
    uint64_t choice = random_below(random, 8);
    if (choice < 3)
        attempt_edit(work, change);
    else if (choice < 7)
        work_run(work, &(struct job){.kind = jobs[choice - 3]}, &err);
    else
        (random_below(random, 3) ? work_undo : work_redo)(work, true, &label, &err);
    buffer_dispose(&label);
}

TEST(no_walk_of_edits_jobs_and_restarts_gains_a_certificate_that_is_not_earned)
{
    unsigned certificates = 0;
    for (unsigned walk = 0; walk < WALKS; walk++) {
        struct random random = random_stream(1, "walk", walk);
        struct path path = scratch_path("walk.fdj");
        struct work *work = finished(path.text, walk % 3 == 2 ? "paper" : "ladder");
        double delta = 0.1;
        for (unsigned step = 0; step < 40; step++) {
            unsigned attempts = work_view(work)->attempt.number;
            take_random_step(work, &random);
            if (random_below(&random, 8) == 0)
                work = reopen(work, path.text);
            const struct view *view = work_view(work);
            delta += (view->attempt.number - attempts) * view->settings->delta;
            if (view->guarantee.state == GUARANTEE_CERTIFIED && !view->guarantee.exhaustive) {
                assert_certificate_is_earned(work, delta);
                certificates++;
            }
        }
        work_close(work);
        remove(path.text);
    }
    assert_true(certificates > 5 * WALKS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_guarantee_comes_only_with_calibration_and_the_join),
        cmocka_unit_test(loosening_keeps_the_guarantee_once_the_new_survivors_are_judged),
        cmocka_unit_test(tightening_asks_first_and_voids_until_it_is_undone),
        cmocka_unit_test(a_pin_from_before_the_lock_moves_only_with_consent),
        cmocka_unit_test(any_change_to_what_was_locked_needs_a_new_attempt_and_adds_its_delta),
        cmocka_unit_test(a_stopped_attempt_has_spent_its_delta_but_resumes_without_more),
        cmocka_unit_test(a_new_question_inherits_nothing_and_the_old_one_comes_back_whole),
        cmocka_unit_test(overruling_changes_the_output_but_not_the_certificate),
        cmocka_unit_test(undo_keeps_later_proposals_and_asks_before_it_voids),
        cmocka_unit_test(a_bad_edit_is_refused_and_changes_nothing),
        cmocka_unit_test(a_new_feature_takes_the_place_of_the_same_proposal),
        cmocka_unit_test(the_floor_leaves_out_matches_that_may_be_inferred),
        cmocka_unit_test(a_run_that_is_stopped_again_and_again_ends_as_an_unbroken_one),
        cmocka_unit_test(no_walk_of_edits_jobs_and_restarts_gains_a_certificate_that_is_not_earned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
