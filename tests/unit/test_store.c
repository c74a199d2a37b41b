#include "support/test.h"

#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"
#include "fdj/store/store.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    ROWS = 40
};

static const struct digest question = {"aa"};

static struct store *create(const char *name)
{
    struct error err;
    struct store *store = store_create(name ? scratch_path(name).text : NULL, &err);
    assert_ok(store, &err);
    return store;
}

static struct store *reopen(const char *name, bool read_only)
{
    struct error err;
    struct store *store = store_open(scratch_path(name).text, read_only, &err);
    assert_ok(store, &err);
    return store;
}

static void put(struct store *store, const char *name, const char *text)
{
    struct error err;
    assert_ok(store_put(store, name, text, strlen(text), &err), &err);
}

static void assert_document(struct store *store, const char *name, const char *expected)
{
    struct error err;
    struct buffer text = {0};
    assert_ok(store_get(store, name, &text, &err), &err);
    assert_string_equal(buffer_text(&text), expected);
    buffer_dispose(&text);
}

static void assert_refused(const char *name, const char *reason)
{
    struct error err;
    assert_null(store_open(scratch_path(name).text, false, &err));
    assert_int_equal(err.kind, ERROR_INPUT);
    assert_contains(err.message, name);
    assert_contains(err.message, reason);
}

/* For each pair, a hash of its verdicts in order. */
static void note_verdict(void *histories, pair_id pair, enum answer answer, unsigned stage)
{
    uint64_t *history = (uint64_t *)histories + pair_row(pair, LEFT) * ROWS + pair_row(pair, RIGHT);
    *history = random_mix(*history + 1 + answer + 4 * stage);
}

TEST(each_pair_gets_its_verdicts_back_in_order)
{
    struct error err;
    struct store *store = create("order.fdj");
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
    store = reopen("order.fdj", true);
    uint64_t found[ROWS * ROWS] = {0};
    assert_ok(store_each_verdict(store, &question, note_verdict, found, &err), &err);
    assert_memory_equal(found, expected, sizeof found);
    store_close(store);
}

TEST(the_latest_reply_is_kept_as_valid_text)
{
    struct error err;
    struct store *store = create(NULL);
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

TEST(documents_of_any_bytes_and_size_come_back)
{
    struct error err;
    struct store *store = create(NULL);
    size_t size = 17 << 20;
    char *bytes = xcalloc(size, 1);
    bytes[size - 1] = '\xFF';
    struct buffer found = {0};
    assert_ok(store_put(store, "big", bytes, size, &err) && store_get(store, "big", &found, &err), &err);
    assert_true(found.length == size && memcmp(found.data, bytes, size) == 0);
    put(store, "big", "small");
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
    put(store, "pairs", "\x01\x02");
    assert_false(store_get_pairs(store, "pairs", &pairs, &err));
    pair_list_dispose(&pairs);
    buffer_dispose(&found);
    free(bytes);
    store_close(store);
}

TEST(spending_adds_up_and_the_journal_keeps_its_order)
{
    struct error err;
    struct store *store = create(NULL);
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

static struct table *save_awkward_table(const char *name)
{
    struct error err;
    struct table *table = table_new("t.csv", (const char *[]){"na\"me", "x'); --"}, 2);
    table_add_row(table, "007", (const char *[]){"line\none\t\\ \x1B", ""});
    table_add_row(table, "7", (const char *[]){"\xE6\x97\xA5\xF0\x9F\x98\x80", "[1]"});
    table->notations[1].day_first = true;
    table->checksum = digest_bytes("", 0);
    strings_add(&table->notes, "a guess");
    struct store *store = create(name);
    assert_ok(store_save_table(store, LEFT, table, &err), &err);
    store_close(store);
    return table;
}

TEST(a_table_comes_back_as_it_was)
{
    struct error err;
    struct table *saved = save_awkward_table("table.fdj");
    struct store *store = reopen("table.fdj", true);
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

TEST(invalid_records_and_verdicts_are_never_handed_on)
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
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        table_free(save_awkward_table("altered.fdj"));
        scratch_sql("altered.fdj", "INSERT INTO questions VALUES (1, 'aa')");
        scratch_sql("altered.fdj", changes[i]);
        struct error err;
        struct store *store = reopen("altered.fdj", true);
        struct table *table = NULL;
        assert_false(store_load_table(store, LEFT, &table, &err) &&
                     store_each_verdict(store, &question, note_verdict, NULL, &err));
        assert_contains(err.message, "damaged");
        table_free(table);
        store_close(store);
        unlink(scratch_path("altered.fdj").text);
    }
}

TEST(an_inner_rollback_keeps_the_outer_writes)
{
    struct error err;
    struct store *store = create(NULL);
    assert_ok(store_begin(store, &err), &err);
    put(store, "a", "outer");
    assert_ok(store_begin(store, &err), &err);
    put(store, "a", "inner");
    assert_false(store_commit(store, false, &err));
    assert_ok(store_commit(store, true, &err), &err);
    assert_document(store, "a", "outer");
    store_close(store);
}

TEST(commits_survive_a_kill_and_closing_leaves_one_file)
{
    pid_t child = fork();
    if (child == 0) {
        struct error err;
        struct store *store = create("killed?.fdj");
        put(store, "a", "committed");
        store_begin(store, &err);
        put(store, "a", "unfinished");
        raise(SIGKILL);
    }
    waitpid(child, NULL, 0);
    for (int read_only = 1; read_only >= 0; read_only--) {
        struct store *store = reopen("killed?.fdj", read_only);
        assert_document(store, "a", "committed");
        store_close(store);
    }
    assert_int_not_equal(access(scratch_path("killed?.fdj-wal").text, F_OK), 0);
    assert_int_not_equal(access(scratch_path("killed?.fdj-shm").text, F_OK), 0);
}

static off_t size_of(const char *name)
{
    struct stat status;
    assert_int_equal(stat(scratch_path(name).text, &status), 0);
    return status.st_size;
}

TEST(the_log_is_folded_in_and_stays_short_under_steady_writing)
{
    enum {
        SIZE = 800 * 4096,
        REWRITES = 30,
    };
    struct error err;
    struct store *store = create("folded.fdj");
    char *bytes = xcalloc(SIZE, 1);
    assert_ok(store_put(store, "a", bytes, SIZE, &err), &err);
    for (int waits = 0; size_of("folded.fdj") < SIZE; waits++) {
        assert_true(waits < 6000);
        clock_sleep(0.01);
    }
    for (int i = 1; i <= REWRITES; i++)
        assert_ok(store_put(store, "a", memset(bytes, i, SIZE), SIZE, &err), &err);
    assert_true(size_of("folded.fdj-wal") < SIZE * (REWRITES - 5));
    assert_refused("folded.fdj", "open in another fdj");
    put(store, "a", "later");
    store_close(store);
    free(bytes);
    store = reopen("folded.fdj", true);
    assert_document(store, "a", "later");
    store_close(store);
}

TEST(a_second_writer_is_refused_and_a_reader_is_not)
{
    struct error err;
    struct store *writer = create("shared.fdj");
    put(writer, "a", "before");
    assert_refused("shared.fdj", "open in another fdj");
    assert_null(store_create(scratch_path("shared.fdj").text, &err));
    struct store *reader = reopen("shared.fdj", true);
    put(writer, "a", "after");
    assert_document(reader, "a", "before");
    assert_false(store_put(reader, "a", "x", 1, &err));
    store_close(reader);
    store_close(writer);
}

TEST(foreign_newer_and_damaged_files_are_refused_by_name)
{
    scratch_file("text.fdj", "id,name\n");
    assert_refused("text.fdj", "not an fdj session");
    scratch_sql("foreign.fdj", "CREATE TABLE t (x)");
    assert_refused("foreign.fdj", "not an fdj session");
    store_close(create("newer.fdj"));
    scratch_sql("newer.fdj", "PRAGMA user_version = 2");
    assert_refused("newer.fdj", "newer session format 2");
    store_close(create("view.fdj"));
    scratch_sql("view.fdj", "DROP TABLE journal; CREATE VIEW journal AS SELECT 1 id, 2 time, 3 command");
    assert_refused("view.fdj", "damaged");
    store_close(create("cut.fdj"));
    for (off_t size = 9 * 4096; size > 100; size -= 2048) {
        assert_int_equal(truncate(scratch_path("cut.fdj").text, size), 0);
        assert_refused("cut.fdj", "damaged or incomplete");
    }
}

TEST(a_trigger_in_a_file_never_runs)
{
    store_close(create("trigger.fdj"));
    scratch_sql("trigger.fdj", "CREATE TRIGGER t AFTER INSERT ON documents BEGIN DELETE FROM documents; END");
    struct store *store = reopen("trigger.fdj", false);
    put(store, "a", "kept");
    assert_document(store, "a", "kept");
    store_close(store);
}

TEST(a_full_disk_loses_nothing_already_stored)
{
    struct error err;
    struct store *store = create("full.fdj");
    put(store, "a", "kept");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200000, usual.rlim_max});
    char *bytes = xcalloc(4 << 20, 1);
    assert_ok(store_begin(store, &err), &err);
    bool stored = store_put(store, "big", bytes, 4 << 20, &err);
    bool continued = store_put(store, "a", "half", 4, &err);
    store_commit(store, false, &err);
    store_close(store);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(stored || continued);
    assert_contains(err.message, "disk is full");
    store = reopen("full.fdj", false);
    assert_document(store, "a", "kept");
    store_close(store);
    free(bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pair_gets_its_verdicts_back_in_order),
        cmocka_unit_test(the_latest_reply_is_kept_as_valid_text),
        cmocka_unit_test(documents_of_any_bytes_and_size_come_back),
        cmocka_unit_test(spending_adds_up_and_the_journal_keeps_its_order),
        cmocka_unit_test(a_table_comes_back_as_it_was),
        cmocka_unit_test(invalid_records_and_verdicts_are_never_handed_on),
        cmocka_unit_test(an_inner_rollback_keeps_the_outer_writes),
        cmocka_unit_test(commits_survive_a_kill_and_closing_leaves_one_file),
        cmocka_unit_test(the_log_is_folded_in_and_stays_short_under_steady_writing),
        cmocka_unit_test(a_second_writer_is_refused_and_a_reader_is_not),
        cmocka_unit_test(foreign_newer_and_damaged_files_are_refused_by_name),
        cmocka_unit_test(a_trigger_in_a_file_never_runs),
        cmocka_unit_test(a_full_disk_loses_nothing_already_stored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
