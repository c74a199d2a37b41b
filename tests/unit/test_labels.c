/* Labels, their counts and their undo history, against a model that keeps a whole copy for every edit. */
#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/workflow/view.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum {
    ROWS = 4,
    PAIRS = ROWS * ROWS,
    STEPS = 600,
};

static const char *const conditions[] = {"The first.", "The second."};
static const char *const notes[] = {NULL, "one", "two\n\"lines\""};

struct snapshot {
    unsigned condition;
    unsigned answers[COUNT_OF(conditions)][PAIRS], notes[COUNT_OF(conditions)][PAIRS];
};

struct model {
    struct snapshot snapshots[STEPS + 1];
    size_t present, newest;
    bool asked[COUNT_OF(conditions)][PAIRS];
};

static struct table *numbered_table(const char *name, unsigned rows)
{
    struct table *table = table_new(name, (const char *[]){"n"}, 1);
    for (unsigned row = 0; row < rows; row++) {
        char text[16];
        snprintf(text, sizeof text, "%u", row);
        table_add_row(table, text, (const char *[]){text});
    }
    return table;
}

static void edit(struct work *work, struct edit edit)
{
    struct error err;
    edit.consent = true;
    assert_ok(work_edit(work, &edit, &err), &err);
}

/* The judge accepts the pairs of equal rows. */
static struct work *start(const char *name, unsigned rows)
{
    struct error err;
    struct work *work =
        work_create(scratch_path(name).text, numbered_table("a", rows), numbered_table("b", rows), &err);
    assert_ok(work, &err);
    struct pair_list key = {0};
    for (uint32_t row = 0; row < rows; row++)
        PUSH(&key, pair_of(row, row));
    assert_ok(work_use_key(work, "key", &key, false, &err), &err);
    pair_list_dispose(&key);
    edit(work, (struct edit){.kind = EDIT_SET, .name = "condition", .text = conditions[0]});
    return work;
}

static pair_id pair_at(unsigned index)
{
    return pair_of(index / ROWS, index % ROWS);
}

static void assert_agrees(struct work *work, const struct model *model)
{
    const struct snapshot *state = &model->snapshots[model->present];
    uint64_t matches = 0;
    uint64_t labelled = 0;
    uint64_t overruled = 0;
    uint64_t found = 0;
    for (unsigned i = 0; i < PAIRS; i++) {
        bool in_key = i / ROWS == i % ROWS;
        unsigned verdict = !model->asked[state->condition][i] ? ANSWER_NONE : in_key ? ANSWER_YES : ANSWER_NO;
        unsigned label = state->answers[state->condition][i];
        unsigned outcome = label ? label : verdict;
        struct pair_view shown = work_pair(work, pair_at(i));
        assert_int_equal(shown.outcome, outcome);
        assert_int_equal(shown.overruled, outcome != verdict);
        assert_true(text_equal(shown.note, notes[state->notes[state->condition][i]]));
        matches += outcome == ANSWER_YES;
        found += outcome == ANSWER_YES && in_key;
        labelled += label != ANSWER_NONE;
        overruled += outcome != verdict;
    }
    const struct view *view = work_view(work);
    assert_string_equal(view->settings->condition, conditions[state->condition]);
    assert_int_equal(view->matches, matches);
    assert_int_equal(view->labelled, labelled);
    assert_int_equal(view->overruled, overruled);
    assert_true(view->judge_calls < PAIRS || view->true_recall == (double)found / ROWS);
}

static void edit_at_random(struct work *work, struct model *model, struct random *random)
{
    struct snapshot next = model->snapshots[model->present];
    unsigned index = (unsigned)random_below(random, PAIRS);
    unsigned note = (unsigned)random_below(random, COUNT_OF(notes));
    uint64_t kind = random_below(random, 6);
    if (kind == 0) {
        next.condition = (unsigned)random_below(random, COUNT_OF(conditions));
        edit(work, (struct edit){.kind = EDIT_SET, .name = "condition", .text = conditions[next.condition]});
    } else if (kind == 1) {
        next.notes[next.condition][index] = note;
        edit(work, (struct edit){.kind = EDIT_NOTE, .pair = pair_at(index), .note = notes[note]});
    } else {
        enum answer answer = (enum answer[]){ANSWER_NONE, ANSWER_NO, ANSWER_YES}[random_below(random, 3)];
        next.answers[next.condition][index] = answer;
        if (note)
            next.notes[next.condition][index] = note;
        edit(work, (struct edit){
                       .kind = EDIT_OVERRULE, .pair = pair_at(index), .answer = answer, .note = notes[note]});
    }
    if (memcmp(&next, &model->snapshots[model->present], sizeof next) != 0) {
        model->newest = ++model->present;
        model->snapshots[model->present] = next;
    }
}

static void step_through_history(struct work *work, struct model *model, bool back)
{
    struct error err;
    struct buffer title = {0};
    bool possible = back ? model->present > 0 : model->present < model->newest;
    assert_int_equal((back ? work_undo : work_redo)(work, true, &title, &err), possible);
    if (possible)
        model->present = back ? model->present - 1 : model->present + 1;
    buffer_dispose(&title);
}

TEST(random_edits_undos_and_restarts_agree_with_the_model)
{
    struct error err;
    struct model *model = xcalloc(1, sizeof *model);
    struct random random = random_stream(1, "test", 0);
    struct work *work = start("random.fdj", ROWS);
    for (unsigned step = 0; step < STEPS; step++) {
        uint64_t action = random_below(&random, 40);
        if (action == 0) {
            work_close(work);
            work = work_open(scratch_path("random.fdj").text, false, &err);
            assert_ok(work, &err);
        } else if (action < 8) {
            unsigned index = step % PAIRS;
            assert_ok(work_run(work, &(struct job){.kind = JOB_ASK, .pair = pair_at(index)}, &err), &err);
            model->asked[model->snapshots[model->present].condition][index] = true;
        } else if (action < 24) {
            step_through_history(work, model, action < 17);
        } else {
            edit_at_random(work, model, &random);
        }
        assert_agrees(work, model);
    }
    work_close(work);
    free(model);
}

TEST(a_label_takes_little_room_and_the_last_500_can_be_undone)
{
    enum {
        LABELS = 700,
        SIDE = 30,
    };
    struct error err;
    struct work *work = start("many.fdj", SIDE);
    for (unsigned i = 0; i < LABELS; i++)
        edit(work, (struct edit){.kind = EDIT_OVERRULE,
                                 .pair = pair_of(i / SIDE, i % SIDE),
                                 .answer = ANSWER_NO,
                                 .note = "not the same item"});
    struct buffer titles = {0};
    while (work_undo(work, false, &titles, &err))
        continue;
    assert_int_equal(work_view(work)->labelled, LABELS - 500);
    work_close(work);
    struct stat status;
    assert_int_equal(stat(scratch_path("many.fdj").text, &status), 0);
    assert_true(status.st_size < 500 * LABELS);
    buffer_dispose(&titles);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_edits_undos_and_restarts_agree_with_the_model),
        cmocka_unit_test(a_label_takes_little_room_and_the_last_500_can_be_undone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
