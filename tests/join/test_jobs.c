/* Lookups, known pairs, reuse, identical records and a weak judge, against the simulated model. All data is
 * synthetic. */
#include "simulated/simulated.h"
#include "support/shell.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/workflow/view.h"

#include <cJSON.h>
#include <string.h>

#define JOIN "fdj join --on 'One item.' --proposer builtin --seed 1 --summary run.json -o out.csv "
#define MODEL " --model " SIMULATED_MODEL_NAME " --base-url %s"

static struct shell sh;

static int tear_down(void **state)
{
    (void)state;
    shell_dispose(&sh);
    return 0;
}

static struct table *read_table(const char *name)
{
    struct error err;
    struct table *table = table_read(scratch_path(name).text, &(struct read_options){0}, &err);
    assert_ok(table, &err);
    return table;
}

static struct pair_list read_key(struct tables tables)
{
    struct pair_list key = {0};
    struct strings notes = {0};
    struct error err;
    assert_ok(key_read(scratch_path("key.csv").text, tables, &key, &notes, &err), &err);
    strings_dispose(&notes);
    return key;
}

/* A model that knows left.csv, right.csv and key.csv. */
static struct simulated_model *start_model(struct simulated_options options)
{
    struct table *tables[2] = {read_table("left.csv"), read_table("right.csv")};
    struct tables both = {{tables[LEFT], tables[RIGHT]}};
    struct pair_list key = read_key(both);
    struct error err;
    struct simulated_model *model = simulated_start(both, &key, &options, &err);
    assert_ok(model, &err);
    pair_list_dispose(&key);
    table_free(tables[LEFT]);
    table_free(tables[RIGHT]);
    return model;
}

static uint64_t asked(struct simulated_model *model, enum simulated_kind kind)
{
    return simulated_usage(model).kinds[kind].requests;
}

static uint64_t count_in_summary(const char *member)
{
    return (uint64_t)shell_number(&sh, "run.json", member);
}

static uint64_t reuse_count(const char *member, const char *inner)
{
    const cJSON *item = cJSON_GetObjectItem(shell_member(&sh, "run.json", "reuse"), member);
    return (uint64_t)cJSON_GetNumberValue(inner ? cJSON_GetObjectItem(item, inner) : item);
}

/* old.csv is left.csv without its first three rows, and backwards. */
static void write_earlier_left(void)
{
    shell_run(&sh, 0, "(head -n 1 left.csv; tail -n +5 left.csv | sort -r) >old.csv; rm -f *.fdj");
}

TEST(reuse_asks_nothing_twice_and_earns_a_new_certificate_under_every_method)
{
    static const char *const methods[] = {"sweep", "ladder", "paper"};
    write_listings(24, 24);
    struct simulated_model *model = start_model((struct simulated_options){0});
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        write_earlier_left();
        shell_run(&sh, 0, JOIN "old.csv right.csv --session a.fdj --recall 0.6 --method %s" MODEL, methods[i],
                  simulated_url(model));
        uint64_t judged = count_in_summary("judge_calls");
        uint64_t matches = count_in_summary("matches");
        uint64_t requests = asked(model, SIMULATED_SINGLE);

        /* The refusal's own command is the way on, and repeating it resumes. */
        shell_run(&sh, 2, JOIN "left.csv right.csv --session a.fdj --recall 0.6 --method %s" MODEL,
                  methods[i], simulated_url(model));
        assert_contains(buffer_text(&sh.err), "--session a-2.fdj --reuse a.fdj\n");
        char *command = xstrdup(strstr(buffer_text(&sh.err), "fdj join"));
        shell_run(&sh, 0, "cp a.fdj before\n%s%scmp a.fdj before && fdj verify a-2.fdj", command, command);
        free(command);
        assert_int_equal(reuse_count("verdicts", NULL), judged);
        assert_int_equal(asked(model, SIMULATED_SINGLE) - requests, count_in_summary("judge_calls") - judged);
        assert_int_equal(reuse_count("left_rows", "new"), 3);
        assert_int_equal(reuse_count("matches", "new"), count_in_summary("matches") - matches);
        assert_int_equal(reuse_count("matches", "gone"), 0);
    }
    simulated_stop(model);
}

TEST(reuse_on_the_same_tables_and_seed_draws_anew)
{
    write_listings(200, 200);
    shell_run(&sh, 0, "rm -f *.fdj; " JOIN "left.csv right.csv --judge key:key.csv --session a.fdj");
    shell_run(&sh, 0,
              JOIN
              "left.csv right.csv --judge key:key.csv --session b.fdj --reuse a.fdj && fdj verify b.fdj");
    const cJSON *stages = shell_member(&sh, "run.json", "judge_calls_by_stage");
    double fresh = cJSON_GetNumberValue(cJSON_GetObjectItem(stages, "calibration"));
    assert_true(fresh > shell_number(&sh, "run.json", "draws") / 2);
}

TEST(reuse_keeps_disputes_and_labels_with_their_records)
{
    write_listings(20, 15);
    write_earlier_left();
    struct simulated_model *model = start_model((struct simulated_options){.stray_yes = 0.03});
    scratch_file("labels.txt", "overrule L7 R7 no another colour\n");
    shell_run(&sh, 0,
              JOIN
              "old.csv right.csv --session a.fdj --second-opinion all --recall 1 --script labels.txt" MODEL,
              simulated_url(model));
    assert_contains(buffer_text(&sh.err), "--shape disputed");
    uint64_t disputed = count_in_summary("disputed");
    uint64_t opinions = asked(model, SIMULATED_SECOND_OPINION);
    shell_run(&sh, 0,
              "(head -n 1 old.csv; tail -n +2 old.csv | sort) >new.csv; sort out.csv >a.rows; "
              "fdj join new.csv right.csv --session b.fdj --reuse a.fdj --method sweep --recall 1 --summary "
              "run.json "
              "--base-url %s | sort | cmp - a.rows",
              simulated_url(model));
    assert_int_equal(count_in_summary("requests"), 0);
    assert_int_equal(reuse_count("second_opinions", NULL), opinions);
    char *announced = xformat("Reusing %u verdicts", (unsigned)reuse_count("verdicts", NULL));
    assert_contains(buffer_text(&sh.err), announced);
    free(announced);
    assert_int_equal(count_in_summary("overruled"), 1);
    shell_run(&sh, 0, "fdj export b.fdj --shape disputed");
    assert_true(disputed > 0);
    assert_int_equal(occurrences(buffer_text(&sh.out), ",disputed,"), disputed);
    simulated_stop(model);
}

TEST(reuse_finds_the_pairs_of_a_self_join_in_either_order)
{
    write_listings(10, 10);
    shell_run(&sh, 0,
              "rm -f *.fdj; tail -q -n +2 left.csv right.csv >rows; (echo id,t; cat rows) >old.csv; "
              "(echo id,t; sort -r rows) >new.csv");
    shell_run(&sh, 0, JOIN "old.csv --judge key:key.csv --recall 1 --session a.fdj");
    shell_run(&sh, 0,
              JOIN
              "new.csv --judge key:key.csv --recall 1 --session b.fdj --reuse a.fdj && fdj verify b.fdj");
    assert_int_equal(count_in_summary("requests"), 0);
    assert_int_equal(count_in_summary("matches"), 10);
}

/* The tables are cut from the fixture's own output, less four left rows. */
TEST(reuse_reads_format_1_and_leaves_it_as_it_was)
{
    char *fixture = realpath("tests/fixtures/format-1/judged.fdj", NULL);
    write_listings(2, 2);
    struct simulated_model *model = start_model((struct simulated_options){0});
    shell_run(&sh, 0,
              "rm -f *.fdj; cp '%s' a.fdj; fdj export a.fdj --shape left --output-format tsv | cut -f1,4,5 | "
              "sed 1s/left_//g | head -n 9 >l.tsv; "
              "fdj export a.fdj --shape right --output-format tsv | cut -f2,6,7 | sed 1s/right_//g >r.tsv",
              fixture);
    shell_run(&sh, 2, JOIN "l.tsv r.tsv --session a.fdj");
    shell_run(&sh, 0, JOIN "l.tsv r.tsv --session b.fdj --reuse a.fdj --base-url %s && cmp a.fdj '%s'",
              simulated_url(model), fixture);
    assert_int_equal(count_in_summary("requests"), 0);
    assert_int_equal(reuse_count("verdicts", NULL), 8 * 15);
    assert_int_equal(reuse_count("left_rows", "gone"), 4);
    simulated_stop(model);
    free(fixture);
}

TEST(reuse_refuses_what_would_save_nothing_and_leaves_no_file)
{
    write_listings(6, 6);
    shell_run(&sh, 0,
              "rm -f *.fdj; " JOIN "left.csv right.csv --judge key:key.csv --session a.fdj; cp a.fdj b.fdj");
#define AGAIN "fdj join --reuse a.fdj "
    shell_refuses(&sh, 2, AGAIN "left.csv right.csv --judge key:key.csv --on Other.",
                  "no verdict by this judge on this condition");
    shell_refuses(&sh, 2, AGAIN "left.csv --judge me", "joins two tables");
    shell_refuses(&sh, 2, AGAIN "left.csv right.csv --session a.fdj", "must be different files");
    shell_refuses(&sh, 2, AGAIN "b.fdj", "only a new session");
    shell_refuses(&sh, 2, AGAIN "left.csv right.csv --output-format csv -o a.fdj",
                  "would overwrite the reused session");
    shell_refuses(&sh, 2, "fdj join left.csv right.csv --reuse absent.fdj", "absent.fdj");
    shell_run(&sh, 0, "test $(ls *.fdj | wc -l) = 2");
}

/* `rows` left rows that repeat ten items, against twenty different ones. */
static void write_copies(unsigned rows)
{
    write_listings(20, 20);
    shell_run(&sh, 0,
              "rm -f *.fdj; awk -F, 'NR == 1; NR > 1 && NR < 12 { for (i = 0; i < %u; i++) "
              "print \"C\" i $0 }' left.csv >copies.csv",
              rows / 10);
}

TEST(identical_records_are_asked_about_once_and_a_stop_leaves_no_copy_out)
{
    static const char *const methods[] = {"--method ladder", "--lookup", "--second-opinion all"};
    write_copies(100);
    struct simulated_model *model = start_model((struct simulated_options){0});
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        uint64_t singles = asked(model, SIMULATED_SINGLE);
        uint64_t opinions = asked(model, SIMULATED_SECOND_OPINION);
        shell_run(&sh, 3, "rm -f c.fdj; " JOIN "copies.csv right.csv --session c.fdj --max-calls 25 %s" MODEL,
                  methods[i], simulated_url(model));
        assert_int_equal(count_in_summary("matches") % 10, 0);
        shell_run(&sh, 0, JOIN "c.fdj --max-calls none" MODEL " && fdj verify c.fdj", simulated_url(model));
        assert_int_equal(count_in_summary("matches"), 100);
        assert_in_range(asked(model, SIMULATED_SINGLE) - singles, 10, 200);
        assert_in_range(asked(model, SIMULATED_SECOND_OPINION) - opinions, 0, 10);
    }
    simulated_stop(model);
}

TEST(an_answer_key_tells_identical_records_apart_also_when_reused)
{
    scratch_file("twins.csv", "id,t\na,same\nb,same\nc,same\n");
    scratch_file("twins-2.csv", "id,t\nc,same\nb,same\na,same\n");
    scratch_file("k.csv", "left_id,right_id\na,b\n");
    scratch_file("k-2.csv", "left_id,right_id\nb,c\n");
    shell_run(&sh, 0,
              "fdj join twins.csv --on same --judge key:k.csv --session t.fdj | cut -d, -f1,2 && "
              "fdj join twins-2.csv --judge key:k-2.csv --reuse t.fdj --session u.fdj | cut -d, -f1,2");
    assert_string_equal(buffer_text(&sh.out), "left_id,right_id\na,b\nleft_id,right_id\nc,b\n");
    shell_run(&sh, 0, "fdj verify u.fdj");
}

/* Gives the commands to look.fdj, and compares the first columns of its left shape. */
static void assert_left_rows(const char *commands, const char *expected)
{
    shell_run(&sh, 0, "printf '%s' | fdj join look.fdj --shape left --script - | cut -d, -f1-3 | tail -n +2",
              commands);
    assert_string_equal(buffer_text(&sh.out), expected);
}

TEST(a_lookup_keeps_the_left_rows_and_a_yes_by_hand_wins_its_rows)
{
    scratch_file("l.csv", "id,t\n1,a desk of oak\n2,pine shelf\n3,a desk of oak\n");
    scratch_file("r.csv", "id,u\nx,Oak desk!\ny,lamp\n");
    scratch_file("k.csv", "left_id,right_id\n1,x\n3,x\n");
    shell_run(
        &sh, 4,
        "fdj join l.csv r.csv --on same --judge key:k.csv --one-to-one --session look.fdj --shape contested");
    assert_int_equal(occurrences(buffer_text(&sh.out), ",x,contested,"), 1);
    assert_contains(buffer_text(&sh.err), "--shape contested");

    /* Whichever row the judge's yes went to, one of these two takes the partner from it. */
    assert_left_rows("overrule 1 x yes\n", "1,x,user\n2,,\n3,,\n");
    assert_left_rows("overrule 1 x none\noverrule 3 x yes in other words\n", "1,,\n2,,\n3,x,user\n");
    shell_run(&sh, 0, "fdj export look.fdj --shape left --with notes,similarity | tail -n 2");
    assert_string_equal(buffer_text(&sh.out),
                        "2,,,pine shelf,,,\n3,x,user,a desk of oak,Oak desk!,0.667,in other words\n");
    assert_left_rows("overrule 3 x none\noverrule 1 y yes\noverrule 3 y yes\n", "1,y,user\n2,,\n3,y,user\n");
    assert_left_rows("overrule 3 x yes\n", "1,y,user\n2,,\n3,x,user\n");
    shell_refuses(&sh, 2, "fdj export look.fdj --with score", "similarity, notes");
}

TEST(known_pairs_choose_the_sweep_and_are_checked_and_completed)
{
    write_listings(30, 30);
    scratch_file("known.csv", "left_id,right_id\nL1,R1\nL2,R2\nL3,R4\n");
    shell_run(&sh, 0, JOIN "left.csv right.csv --judge key:key.csv --known known.csv");
    assert_contains(buffer_text(&sh.err),
                    "3 pairs given, of which the judge rejected 1; 28 further matches found");
    shell_refuses(&sh, 2, JOIN "left.csv right.csv --judge key:key.csv --known known.csv --method paper",
                  "only under --method sweep");
    shell_refuses(&sh, 2, JOIN "left.csv right.csv --judge key:key.csv --known out.csv",
                  "would overwrite the known pairs");
}

TEST(the_bundled_lookup_and_classification_are_certified)
{
    static const char *const names[] = {"suppliers", "tickets"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        shell_run(&sh, 0, "fdj demo %s --summary run.json", names[i]);
        assert_contains(buffer_text(&sh.err), "over the rows that have a partner");
        assert_true(shell_number(&sh, "run.json", "true_recall") >= 0.9);
    }
}

TEST(a_stopped_sweep_gives_its_bound_and_resumes_with_its_second_model)
{
    write_listings(100, 100);
    struct simulated_model *model = start_model((struct simulated_options){0});
    shell_run(&sh, 3, JOIN "left.csv right.csv --session two.fdj --second-model other --max-calls 120" MODEL,
              simulated_url(model));
    assert_contains(buffer_text(&sh.err), "so far, at 90% confidence");
    shell_run(&sh, 0,
              "fdj join two.fdj --max-calls none --summary run.json --base-url %s && fdj verify two.fdj",
              simulated_url(model));
    assert_contains(shell_file(&sh, "run.json"), "\"other\"");
    assert_contains(buffer_text(&sh.err), "\nAssumption It assumes");
    assert_contains(buffer_text(&sh.out), "\nAssumption   It assumes");
    assert_null(strstr(buffer_text(&sh.err), "little in common"));
    simulated_stop(model);
}

TEST(a_sweep_with_no_confidence_left_shows_no_bound)
{
    write_listings(300, 300);
    shell_run(&sh, 0, JOIN "left.csv right.csv --judge key:key.csv --session half.fdj --delta 0.5");
    shell_run(&sh, 4, "fdj join half.fdj --method sweep --yes --summary run.json -o out.csv");
    assert_contains(buffer_text(&sh.err), "spent all confidence");
    assert_null(strstr(buffer_text(&sh.err), "recall at least"));
    assert_null(strstr(buffer_text(&sh.err), "\nAssumption"));
    assert_true(cJSON_IsNull(shell_member(&sh, "run.json", "recall_at_least")));
    assert_true(cJSON_IsNull(shell_member(&sh, "run.json", "missing_at_most")));
    shell_run(&sh, 0, "fdj report half.fdj -o audit.html");
    assert_null(strstr(shell_file(&sh, "audit.html"), "at least 9"));
}

TEST(a_weak_judge_is_named_under_every_method_and_never_refused)
{
    static const char *const methods[] = {"sweep", "ladder", "paper"};
    write_listings(12, 12);
    struct simulated_model *model = start_model((struct simulated_options){.stray_yes = 0.23});
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        shell_run(&sh, 0, JOIN "left.csv right.csv --method %s" MODEL, methods[i], simulated_url(model));
        assert_int_equal(occurrences(buffer_text(&sh.err), "\" with \""), 3);
        assert_contains(cJSON_GetStringValue(shell_member(&sh, "run.json", "reason")), "may be too weak");
    }
    simulated_stop(model);
}

static struct work *start_work(const char *method)
{
    struct error err;
    struct work *work = work_create(NULL, read_table("left.csv"), read_table("right.csv"), &err);
    assert_ok(work, &err);
    const char *const settings[][2] = {
        {"condition", "One item."}, {"proposer", "builtin"}, {"seed", "1"}, {"method", method}};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        assert_ok(
            work_edit(work,
                      &(struct edit){
                          .kind = EDIT_SET, .name = settings[i][0], .text = settings[i][1], .label = "set"},
                      &err),
            &err);
    return work;
}

TEST(an_attended_run_asks_before_it_spends_more_on_a_weak_judge)
{
    write_listings(200, 200);
    struct simulated_model *model = start_model((struct simulated_options){.stray_yes = 0.23});
    struct work *work = start_work("ladder");
    struct error err;
    struct model_flags flags = {.base_url = simulated_url(model), .model = SIMULATED_MODEL_NAME};
    assert_ok(work_use_models(work, model_settings_load(&flags, &err), false, &err), &err);
    struct job job = {.kind = JOB_FINISH, .attended = true};
    assert_false(work_run(work, &job, &err));
    assert_contains(err.message, "little in common");
    assert_in_range(work_view(work)->judge_calls, 1, 128);
    assert_ok(work_edit(work, &(struct edit){.kind = EDIT_SET, .name = "max-calls", .text = "200"}, &err),
              &err);
    assert_false(work_run(work, &job, &err));
    assert_contains(err.message, "cap");
    work_close(work);
    simulated_stop(model);
}

/* The first guess supposes a match for each row, and with a tenth of that, far more must be drawn. */
TEST(an_attended_attempt_never_runs_far_past_what_was_agreed)
{
    static const char *const methods[] = {"ladder", "paper"};
    write_listings(300, 30);
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        struct work *work = start_work(methods[i]);
        struct pair_list key = read_key(work_view(work)->tables);
        struct error err;
        assert_ok(work_use_key(work, "key.csv", &key, false, &err), &err);
        struct job job = {.kind = JOB_FINISH, .attended = true};
        unsigned runs = 0;
        for (bool done = false; !done; runs++) {
            struct quote quote;
            assert_ok(work_quote(work, &job, &quote, &err), &err);
            double before = (double)work_view(work)->judge_calls;
            done = work_run(work, &job, &err);
            assert_true(done || err.kind == ERROR_STOPPED);
            assert_true((double)work_view(work)->judge_calls <=
                        1.07 * (before + 1.5 * quote.judge_calls) + 512);
        }
        assert_in_range(runs, 2, 4);
        assert_int_equal(work_view(work)->guarantee.state, GUARANTEE_CERTIFIED);
        pair_list_dispose(&key);
        work_close(work);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reuse_asks_nothing_twice_and_earns_a_new_certificate_under_every_method),
        cmocka_unit_test(reuse_on_the_same_tables_and_seed_draws_anew),
        cmocka_unit_test(reuse_keeps_disputes_and_labels_with_their_records),
        cmocka_unit_test(reuse_finds_the_pairs_of_a_self_join_in_either_order),
        cmocka_unit_test(reuse_reads_format_1_and_leaves_it_as_it_was),
        cmocka_unit_test(reuse_refuses_what_would_save_nothing_and_leaves_no_file),
        cmocka_unit_test(identical_records_are_asked_about_once_and_a_stop_leaves_no_copy_out),
        cmocka_unit_test(an_answer_key_tells_identical_records_apart_also_when_reused),
        cmocka_unit_test(a_lookup_keeps_the_left_rows_and_a_yes_by_hand_wins_its_rows),
        cmocka_unit_test(known_pairs_choose_the_sweep_and_are_checked_and_completed),
        cmocka_unit_test(the_bundled_lookup_and_classification_are_certified),
        cmocka_unit_test(a_stopped_sweep_gives_its_bound_and_resumes_with_its_second_model),
        cmocka_unit_test(a_sweep_with_no_confidence_left_shows_no_bound),
        cmocka_unit_test(a_weak_judge_is_named_under_every_method_and_never_refused),
        cmocka_unit_test(an_attended_run_asks_before_it_spends_more_on_a_weak_judge),
        cmocka_unit_test(an_attended_attempt_never_runs_far_past_what_was_agreed),
    };
    return cmocka_run_group_tests(tests, NULL, tear_down);
}
