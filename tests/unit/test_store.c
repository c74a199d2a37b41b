/* What the store keeps comes back as it was. test_store_file.c has what can happen to the file. */
#include "support/storing.h"

#include "../../src/workflow/data/sweep_record.h"
#include "fdj/base/memory.h"

#include <string.h>
#include <unistd.h>

enum {
    ROWS = 40
};

static const struct digest question = {"aa"};

/* For each pair, a hash of its verdicts in order. */
static void note_verdict(void *histories, pair_id pair, enum answer answer, unsigned stage)
{
    uint64_t *history = (uint64_t *)histories + pair_row(pair, LEFT) * ROWS + pair_row(pair, RIGHT);
    *history = random_mix(*history + 1 + answer + 4 * stage);
}

TEST(each_pair_gets_its_verdicts_back_in_order)
{
    struct error err;
    struct store *store = scratch_store("order.fdj");
    struct random random = random_stream(1, "test", 0);
    uint64_t expected[ROWS * ROWS] = {0};
    for (unsigned round = 0; round < 200; round++) {
        struct verdict batch[300];
        size_t count = random_below(&random, round % 2 ? 20 : COUNT_OF(batch));
        bool ours = round % 7 > 0;
        for (size_t i = 0; i < count; i++) {
            pair_id pair = pair_draw((struct pair_space){{ROWS, ROWS}, false}, &random);
            enum answer answer = random_below(&random, 5) ? ANSWER_NO : (enum answer)random_below(&random, 4);
            batch[i] = (struct verdict){pair, answer, random_below(&random, 20) ? NULL : "because"};
            if (ours)
                note_verdict(expected, pair, answer, round % 5);
        }
        const struct digest other = {"bb"};
        assert_ok(store_add_verdicts(store, ours ? &question : &other, round % 5, batch, count, &err), &err);
    }
    store_close(store);
    store = reopen_store("order.fdj", true);
    uint64_t found[ROWS * ROWS] = {0};
    assert_ok(store_each_verdict(store, &question, note_verdict, found, &err), &err);
    assert_memory_equal(found, expected, sizeof found);
    store_close(store);
}

struct sequence {
    unsigned stage;
    size_t counts[200];
};

static void follow_batches(void *context, pair_id pair, enum answer answer, unsigned stage)
{
    (void)pair;
    (void)answer;
    struct sequence *sequence = context;
    assert_true(stage >= sequence->stage);
    sequence->stage = stage;
    sequence->counts[stage]++;
}

/* Each batch has its own stage. Some are all rows, some all packed and some mixed. */
TEST(batches_come_back_whole_and_in_the_order_added)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    struct random random = random_stream(2, "test", 0);
    struct sequence added = {0};
    for (unsigned stage = 0; stage < COUNT_OF(added.counts); stage++) {
        struct verdict batch[40];
        size_t count = random_below(&random, COUNT_OF(batch));
        uint64_t yeses_in_four = random_below(&random, 3);
        for (size_t i = 0; i < count; i++)
            batch[i] =
                (struct verdict){i, random_below(&random, 4) < yeses_in_four ? ANSWER_YES : ANSWER_NO, NULL};
        bool ours = random_below(&random, 5) > 0;
        added.counts[stage] = ours ? count : 0;
        assert_ok(
            store_add_verdicts(store, ours ? &question : &(struct digest){"bb"}, stage, batch, count, &err),
            &err);
    }
    struct sequence found = {0};
    assert_ok(store_each_verdict(store, &question, follow_batches, &found, &err), &err);
    assert_memory_equal(found.counts, added.counts, sizeof found.counts);
    store_close(store);
}

TEST(a_pair_has_one_label_for_each_question)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    const struct label labels[] = {{1, ANSWER_YES, "first"},
                                   {2, ANSWER_NO, NULL},
                                   {3, ANSWER_NONE, "'"},
                                   {1, ANSWER_NO, NULL},
                                   {2, ANSWER_NONE, NULL}};
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        assert_ok(store_put_label(store, &question, &labels[i], &err), &err);
    assert_ok(store_put_label(store, &(struct digest){"bb"}, &labels[0], &err), &err);
    assert_labels(store, &question, (const char *[]){"0-1 no -;", "0-3 none ';", NULL});
    assert_labels(store, NULL, (const char *[]){"0-1 no -;", "0-3 none ';", "0-1 yes first;", NULL});
    store_close(store);
}

TEST(the_latest_reply_is_kept_as_valid_text)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    struct verdict verdicts[] = {
        {7, ANSWER_UNDECIDED, "hm"}, {7, ANSWER_YES, "yes\xFF"}, {8, ANSWER_NO, NULL}};
    assert_ok(store_add_verdicts(store, &question, 1, verdicts, 3, &err), &err);
    struct buffer reply = {0};
    assert_ok(store_get_reply(store, &question, 8, &reply, &err), &err);
    assert_ok(store_get_reply(store, &question, 7, &reply, &err), &err);
    assert_string_equal(buffer_text(&reply), "yes\xEF\xBF\xBD");
    buffer_dispose(&reply);
    store_close(store);
}

static void print_reply(void *out, pair_id pair, enum answer answer, const char *reply)
{
    buffer_printf(out, "%u %s %s;", pair_row(pair, RIGHT), answer == ANSWER_NO ? "no" : "other", reply);
}

TEST(a_search_of_replies_gives_all_verdicts_on_the_pairs_found)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    struct verdict verdicts[] = {{7, ANSWER_NO, "cut %"}, {8, ANSWER_NO, "whole"}, {7, ANSWER_YES, NULL}};
    assert_ok(store_add_verdicts(store, &question, 1, verdicts, 3, &err), &err);
    assert_ok(
        store_add_verdicts(store, &(struct digest){"bb"}, 1, &(struct verdict){8, ANSWER_NO, "%"}, 1, &err),
        &err);
    struct buffer found = {0};
    assert_ok(store_each_reply_about(store, &question, "%", print_reply, &found, &err), &err);
    assert_string_equal(buffer_text(&found), "7 no cut %;7 other ;");
    buffer_dispose(&found);
    store_close(store);
}

TEST(documents_of_any_bytes_and_size_come_back)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    size_t size = 17 << 20;
    char *bytes = xcalloc(size, 1);
    bytes[size - 1] = '\xFF';
    struct buffer found = {0};
    assert_ok(store_put(store, "big", bytes, size, &err) && store_get(store, "big", &found, &err), &err);
    assert_true(found.length == size && memcmp(found.data, bytes, size) == 0);
    put_document(store, "big", "small");
    assert_document(store, "big", "small");
    assert_document(store, "absent", "");

    assert_false(store_cache_get(store, &question, &found));
    assert_ok(store_cache_put(store, &question, NULL, 0, &err), &err);
    assert_true(store_cache_get(store, &question, &found) && found.length == 0);

    pair_id extremes[] = {UINT64_MAX, 0, pair_of(5, UINT32_MAX), pair_of(5, 3), pair_of(5, 3)};
    struct pair_list pairs = {0};
    assert_ok(store_put_pairs(store, "pairs", &(struct pair_list){extremes, 5, 5}, &err), &err);
    assert_ok(store_get_pairs(store, "pairs", &pairs, &err), &err);
    assert_int_equal(pairs.count, 5);
    assert_memory_equal(pairs.items, extremes, sizeof extremes);
    put_document(store, "pairs", "\x01\x02");
    assert_false(store_get_pairs(store, "pairs", &pairs, &err));
    pair_list_dispose(&pairs);
    buffer_dispose(&found);
    free(bytes);
    store_close(store);
}

TEST(spending_adds_up_and_the_journal_keeps_its_order)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    for (int i = 0; i < 2; i++) {
        assert_ok(store_add_spending(store, PURPOSE_INFERENCE, &(struct spending){1, 2, 3, 1, 0.25}, &err),
                  &err);
        assert_ok(store_add_journal(store, i ? "run" : "lock'); --", &err), &err);
    }
    struct spending totals[PURPOSE_COUNT];
    struct strings times = {0};
    struct strings commands = {0};
    assert_ok(store_get_spending(store, totals, &err) && store_get_journal(store, &times, &commands, &err),
              &err);
    assert_true(totals[PURPOSE_INFERENCE].usd == 0.5 && totals[PURPOSE_INFERENCE].output_tokens == 6);
    assert_int_equal(totals[PURPOSE_LABELLING].calls, 0);
    assert_string_equal(commands.items[0], "lock'); --");
    assert_int_equal(strlen(times.items[1]), strlen("2026-01-31T09:30:00Z"));
    strings_dispose(&times);
    strings_dispose(&commands);
    store_close(store);
}

TEST(a_table_comes_back_as_it_was)
{
    struct error err;
    struct table *saved = save_awkward_table("table.fdj");
    struct store *store = reopen_store("table.fdj", true);
    struct table *loaded = saved;
    assert_ok(store_load_table(store, RIGHT, &loaded, &err), &err);
    assert_null(loaded);
    assert_ok(store_load_table(store, LEFT, &loaded, &err), &err);
    assert_string_equal(table_digest(loaded).hex, table_digest(saved).hex);
    assert_string_equal(loaded->checksum.hex, saved->checksum.hex);
    assert_string_equal(loaded->notes.items[0], "a guess");
    assert_null(loaded->id_column);
    table_free(saved);
    table_free(loaded);
    store_close(store);
}

TEST(invalid_records_verdicts_and_labels_are_never_handed_on)
{
    const char *const changes[] = {
        "DELETE FROM left_records WHERE row = 1",
        "UPDATE left_records SET row = 5 WHERE row = 1",
        "UPDATE left_records SET id = 'same'",
        "UPDATE left_records SET id = CAST(x'FF' AS TEXT) WHERE row = 1",
        "UPDATE left_records SET cells = '[\"one\"]'",
        "UPDATE left_records SET cells = '[1, null]'",
        "UPDATE columns SET name = 'same'",
        "UPDATE tables SET checksum = '<b>'",
        "DELETE FROM tables",
        "INSERT INTO verdicts VALUES (1, 1, 0, 0, 2, 'yes', NULL)",
        "INSERT INTO verdicts VALUES (1, 1, 0, 1, 0, 'yes', NULL)",
        "INSERT INTO verdicts VALUES (1, 1, 0, 0, 1, 'maybe', NULL)",
        "INSERT INTO packed_noes VALUES (1, 1, 0, 0, 1, x'0080')",
        "INSERT INTO packed_noes VALUES (1, 1, 0, 0, 2, x'0002')",
        "INSERT INTO fdj_labels VALUES ('aa', 0, 2, 'yes', NULL)",
        "INSERT INTO fdj_labels VALUES ('aa', 0, 1, 'undecided', NULL)",
        "INSERT INTO fdj_labels VALUES ('aa', 0, 1, 'no', x'FF')",
        "INSERT INTO fdj_labels VALUES ('<b>', 0, 1, 'no', NULL)",
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        table_free(save_awkward_table("altered.fdj"));
        scratch_sql("altered.fdj", "INSERT INTO questions VALUES (1, 'aa')");
        scratch_sql("altered.fdj", changes[i]);
        struct error err;
        struct store *store = reopen_store("altered.fdj", true);
        struct table *table = NULL;
        assert_false(store_load_table(store, LEFT, &table, &err) &&
                     store_each_verdict(store, &question, note_verdict, NULL, &err) &&
                     store_each_label(store, NULL, print_label, NULL, &err));
        assert_contains(err.message, "damaged");
        table_free(table);
        store_close(store);
        unlink(scratch_path("altered.fdj").text);
    }
}

TEST(stored_lineups_never_show_a_pair_outside_the_join)
{
    static const struct {
        bool self, sound;
        uint32_t places[2][2]; /* the side, and the row */
    } cases[] = {
        {false, true, {{LEFT, 8}, {RIGHT, 1}}}, {false, false, {{LEFT, 8}, {RIGHT, 2}}},
        {false, false, {{LEFT, 7}, {LEFT, 8}}}, {true, true, {{LEFT, 7}, {LEFT, 8}}},
        {true, true, {{LEFT, 8}, {RIGHT, 7}}},  {true, false, {{LEFT, 8}, {LEFT, 8}}},
        {true, false, {{LEFT, 8}, {RIGHT, 8}}},
    };
    struct store *store = scratch_store(NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error err;
        pair_id places[2];
        for (size_t p = 0; p < COUNT_OF(places); p++)
            places[p] = pair_of(cases[i].places[p][0], cases[i].places[p][1]);
        assert_ok(store_put_pairs(store, "lineups", &(struct pair_list){places, 2, 2}, &err), &err);
        struct pair_space space = {{9, cases[i].self ? 9 : 2}, cases[i].self};
        struct lineups lineups = {0};
        assert_int_equal(lineups_load(&lineups, store, "lineups", space, &err), cases[i].sound);
        lineups_dispose(&lineups);
    }
    store_close(store);
}

TEST(an_inner_rollback_keeps_the_outer_writes)
{
    struct error err;
    struct store *store = scratch_store(NULL);
    assert_ok(store_begin(store, &err), &err);
    put_document(store, "a", "outer");
    assert_ok(store_begin(store, &err), &err);
    put_document(store, "a", "inner");
    assert_false(store_commit(store, false, &err));
    assert_ok(store_commit(store, true, &err), &err);
    assert_document(store, "a", "outer");
    store_close(store);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pair_gets_its_verdicts_back_in_order),
        cmocka_unit_test(batches_come_back_whole_and_in_the_order_added),
        cmocka_unit_test(a_pair_has_one_label_for_each_question),
        cmocka_unit_test(the_latest_reply_is_kept_as_valid_text),
        cmocka_unit_test(a_search_of_replies_gives_all_verdicts_on_the_pairs_found),
        cmocka_unit_test(documents_of_any_bytes_and_size_come_back),
        cmocka_unit_test(spending_adds_up_and_the_journal_keeps_its_order),
        cmocka_unit_test(a_table_comes_back_as_it_was),
        cmocka_unit_test(invalid_records_verdicts_and_labels_are_never_handed_on),
        cmocka_unit_test(stored_lineups_never_show_a_pair_outside_the_join),
        cmocka_unit_test(an_inner_rollback_keeps_the_outer_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
