#include "support/test.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/store/store.h"

#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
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
    struct store *store = create(NULL);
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

static void print_label(void *out, const struct digest *asked, const struct label *label)
{
    (void)asked;
    const char *answer = label->answer == ANSWER_YES ? "yes" : label->answer == ANSWER_NO ? "no" : "none";
    buffer_printf(out, "%u-%u %s %s;", pair_row(label->pair, LEFT), pair_row(label->pair, RIGHT), answer,
                  label->note ? label->note : "-");
}

/* `expected` ends with NULL, and may be in any order. */
static void assert_labels(struct store *store, const struct digest *asked, const char *const *expected)
{
    struct error err;
    struct buffer text = {0};
    assert_ok(store_each_label(store, asked, print_label, &text, &err), &err);
    size_t count = 0;
    for (; expected[count]; count++)
        assert_contains(buffer_text(&text), expected[count]);
    assert_int_equal(occurrences(buffer_text(&text), ";"), count);
    buffer_dispose(&text);
}

TEST(a_pair_has_one_label_for_each_question)
{
    struct error err;
    struct store *store = create(NULL);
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

static void print_reply(void *out, pair_id pair, enum answer answer, const char *reply)
{
    buffer_printf(out, "%u %s %s;", pair_row(pair, RIGHT), answer == ANSWER_NO ? "no" : "other", reply);
}

TEST(a_search_of_replies_gives_all_verdicts_on_the_pairs_found)
{
    struct error err;
    struct store *store = create(NULL);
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
        struct store *store = reopen("altered.fdj", true);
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
        REWRITES = 8,
    };
    struct error err;
    struct store *store = create("folded.fdj");
    char *bytes = xcalloc(SIZE, 1);
    assert_ok(store_put(store, "a", bytes, SIZE, &err), &err);
    for (int i = 1; i <= REWRITES; i++)
        assert_ok(store_put(store, "a", memset(bytes, i, SIZE), SIZE, &err), &err);
    assert_true(size_of("folded.fdj") > SIZE && size_of("folded.fdj-wal") < SIZE * 3);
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
    scratch_sql("newer.fdj", "PRAGMA user_version = 99");
    assert_refused("newer.fdj", "newer session format 99");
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

static const char *const released_labels[] = {"5-5 no Asked too loosely.;", "1-1 no Another size.;",
                                              "3-4 yes Relisted.;", NULL};

static void write_scratch(const char *name, const struct buffer *bytes)
{
    struct error err;
    assert_ok(file_write(scratch_path(name).text, bytes->data, bytes->length, &err), &err);
}

static void assert_bytes(const char *name, const struct buffer *expected)
{
    struct buffer found = {0};
    scratch_read(name, &found);
    assert_int_equal(found.length, expected->length);
    assert_memory_equal(found.data, expected->data, found.length);
    buffer_dispose(&found);
}

static struct buffer released_session(void)
{
    struct error err;
    struct buffer bytes = {0};
    assert_ok(file_read("tests/fixtures/format-1/labelled.fdj", SIZE_MAX, &bytes, &err), &err);
    return bytes;
}

static int format_of(const char *name)
{
    struct buffer bytes = {0};
    int format = (unsigned char)scratch_read(name, &bytes)[63]; /* the low byte of user_version */
    buffer_dispose(&bytes);
    return format;
}

TEST(a_reader_leaves_format_1_alone_and_a_writer_migrates_it)
{
    struct error err;
    struct buffer released = released_session();
    write_scratch("old.fdj", &released);
    struct store *store = reopen("old.fdj", true);
    assert_labels(store, NULL, released_labels);
    assert_false(store_put_label(store, &question, &(struct label){1, ANSWER_NO, NULL}, &err));
    store_close(store);
    assert_bytes("old.fdj", &released);

    scratch_sql("old.fdj", "CREATE TABLE labels (mine); CREATE TABLE fdj_labels (mine)");
    store_close(reopen("old.fdj", true));
    assert_refused("old.fdj", "fdj_labels already exists");
    assert_int_equal(format_of("old.fdj"), 1);
    scratch_sql("old.fdj", "DROP TABLE fdj_labels");
    for (int times = 0; times < 2; times++) {
        store = reopen("old.fdj", false);
        assert_labels(store, NULL, released_labels);
        store_close(store);
        assert_int_equal(format_of("old.fdj"), 2);
    }
    scratch_sql("old.fdj", "DROP TABLE fdj_labels");
    assert_refused("old.fdj", "damaged");
    buffer_dispose(&released);
}

static int changes_to_live;

static void count_down(void)
{
    if (changes_to_live-- == 0)
        raise(SIGKILL);
}

static ssize_t write_or_die(int file, const void *bytes, size_t length, off_t offset)
{
    count_down();
    return pwrite(file, bytes, length, offset);
}

static int truncate_or_die(int file, off_t length)
{
    count_down();
    return ftruncate(file, length);
}

static int unlink_or_die(const char *path)
{
    count_down();
    return unlink(path);
}

/* Opens and closes the file in a process that is killed after so many changes to the disk. */
static bool survives_migrating(const char *name, int changes)
{
    pid_t child = fork();
    if (child == 0) {
        sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
        vfs->xSetSystemCall(vfs, "pwrite", (sqlite3_syscall_ptr)write_or_die);
        vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)write_or_die);
        vfs->xSetSystemCall(vfs, "ftruncate", (sqlite3_syscall_ptr)truncate_or_die);
        vfs->xSetSystemCall(vfs, "unlink", (sqlite3_syscall_ptr)unlink_or_die);
        changes_to_live = changes;
        struct error err;
        store_close(store_open(scratch_path(name).text, false, &err));
        _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status);
}

static void note_question_of_row_1(void *found, const struct digest *asked, const struct label *label)
{
    if (pair_row(label->pair, LEFT) == 1)
        *(struct digest *)found = *asked;
}

TEST(a_kill_at_any_point_of_a_migration_loses_nothing)
{
    struct buffer released = released_session();
    int changes = 0;
    for (bool survived = false; !survived; changes++) {
        write_scratch("migrating.fdj", &released);
        survived = survives_migrating("migrating.fdj", changes);
        for (int read_only = 1; read_only >= 0; read_only--) {
            struct error err;
            struct sequence verdicts = {0};
            struct store *store = reopen("migrating.fdj", read_only);
            struct digest asked;
            assert_labels(store, NULL, released_labels);
            assert_ok(store_each_label(store, NULL, note_question_of_row_1, &asked, &err), &err);
            assert_ok(store_each_verdict(store, &asked, follow_batches, &verdicts, &err), &err);
            assert_int_equal(verdicts.counts[0] + verdicts.counts[1] + verdicts.counts[2], 90 * 90);
            store_close(store);
        }
        assert_int_equal(format_of("migrating.fdj"), 2);
    }
    assert_true(changes > 10);
    buffer_dispose(&released);
}

static void hear(void *heard, const char *text)
{
    buffer_add_text(heard, text);
}

static bool exists(const char *name)
{
    return access(scratch_path(name).text, F_OK) == 0;
}

static void assert_closed_with(const char *name, const char *document, const char *expected)
{
    struct store *store = reopen(name, true);
    assert_document(store, document, expected);
    store_close(store);
    char *log = xformat("%s-wal", name);
    assert_false(exists(log));
    free(log);
}

TEST(work_outlives_the_deletion_or_replacement_of_its_file)
{
    static const struct {
        const char *mishap, *kept_in, *notice, *other_file, *other_text;
    } cases[] = {
        {"rm s.fdj", "at/s.fdj", "deleted or moved", NULL, NULL},
        {"rm s.fdj*", "at/s.fdj", "deleted or moved", NULL, NULL},
        {"rm s.fdj-wal", "at/s.fdj", "", NULL, NULL},
        {"mv s.fdj t.fdj", "at/s.fdj", "deleted or moved", "at/t.fdj", "before"},
        {"cp ../other.fdj t && mv t s.fdj", "at/s-rescued.fdj", "replaced", "at/s.fdj", "other"},
        {"rm -r ../at", "s-rescued.fdj", "s-rescued.fdj", NULL, NULL},
    };
    char *root = realpath(".", NULL);
    assert_int_equal(chdir(scratch_path("").text), 0);
    struct store *store = create("other.fdj");
    put(store, "a", "other");
    store_close(store);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer heard = {0};
        assert_int_equal(system("rm -rf at && mkdir at"), 0);
        table_free(save_awkward_table("at/s.fdj"));
        store = reopen("at/s.fdj", false);
        store_set_listener(store, hear, &heard);
        put(store, "a", "before");
        char *command = xformat("cd at && %s", cases[i].mishap);
        assert_int_equal(system(command), 0);
        put(store, "b", "after");
        assert_contains(buffer_text(&heard), cases[i].notice);
        assert_true(file_same(store_path(store), scratch_path(cases[i].kept_in).text));
        assert_refused(cases[i].kept_in, "open in another fdj");
        struct store *reader = reopen(cases[i].kept_in, true);
        assert_document(reader, "b", "after");
        store_close(reader);
        store_close(store);
        assert_closed_with(cases[i].kept_in, "a", "before");
        if (cases[i].other_file)
            assert_closed_with(cases[i].other_file, "a", cases[i].other_text);
        free(command);
        buffer_dispose(&heard);
    }
    assert_int_equal(chdir(root), 0);
    free(root);
}

TEST(a_file_that_is_overwritten_in_place_is_left_as_the_user_made_it)
{
    struct error err;
    struct buffer released = released_session();
    struct store *store = create("overwritten.fdj");
    put(store, "a", "lost");
    FILE *file = fopen(scratch_path("overwritten.fdj").text, "w");
    assert_true(file && fwrite(released.data, released.length, 1, file) == 1 && fclose(file) == 0);
    assert_null(store_open(scratch_path("overwritten.fdj").text, true, &err));
    assert_contains(err.message, "still has an earlier");
    for (int times = 0; times < 2; times++) {
        assert_false(store_add_journal(store, "run", &err));
        assert_int_equal(err.kind, ERROR_FAILED);
        assert_contains(err.message, "another program overwrote");
    }
    assert_null(store_path(store));
    store_close(store);
    assert_bytes("overwritten.fdj", &released);
    assert_false(exists("overwritten.fdj-wal"));
    buffer_dispose(&released);
}

TEST(a_new_session_never_shares_the_log_of_a_deleted_one)
{
    struct error err;
    struct store *store = create("reused.fdj");
    put(store, "a", "kept");
    unlink(scratch_path("reused.fdj").text);
    assert_null(store_create(scratch_path("reused.fdj").text, &err));
    assert_contains(err.message, "still has an earlier");
    store_close(store);
    assert_closed_with("reused.fdj", "a", "kept");
}

TEST(a_copy_without_its_log_names_the_log)
{
    struct buffer bytes = {0};
    struct store *store = create("open.fdj");
    put(store, "a", "latest");
    scratch_read("open.fdj", &bytes);
    write_scratch("early.fdj", &bytes);
    assert_refused("early.fdj", "early.fdj-wal");
    assert_bytes("early.fdj", &bytes);
    scratch_read("open.fdj-wal", &bytes);
    write_scratch("early.fdj-wal", &bytes);
    store_close(store);
    store = reopen("early.fdj", false);
    assert_document(store, "a", "latest");
    store_close(store);

    table_free(save_awkward_table("reopened.fdj"));
    store = reopen("reopened.fdj", false);
    scratch_read("reopened.fdj", &bytes);
    write_scratch("late.fdj", &bytes);
    store_close(store);
    struct buffer heard = {0};
    store = reopen("late.fdj", true);
    store_set_listener(store, hear, &heard);
    assert_contains(buffer_text(&heard), "late.fdj-wal");
    store_close(store);
    buffer_dispose(&heard);
    buffer_dispose(&bytes);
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
        cmocka_unit_test(an_inner_rollback_keeps_the_outer_writes),
        cmocka_unit_test(commits_survive_a_kill_and_closing_leaves_one_file),
        cmocka_unit_test(the_log_is_folded_in_and_stays_short_under_steady_writing),
        cmocka_unit_test(a_second_writer_is_refused_and_a_reader_is_not),
        cmocka_unit_test(foreign_newer_and_damaged_files_are_refused_by_name),
        cmocka_unit_test(a_trigger_in_a_file_never_runs),
        cmocka_unit_test(a_full_disk_loses_nothing_already_stored),
        cmocka_unit_test(a_reader_leaves_format_1_alone_and_a_writer_migrates_it),
        cmocka_unit_test(a_kill_at_any_point_of_a_migration_loses_nothing),
        cmocka_unit_test(work_outlives_the_deletion_or_replacement_of_its_file),
        cmocka_unit_test(a_file_that_is_overwritten_in_place_is_left_as_the_user_made_it),
        cmocka_unit_test(a_new_session_never_shares_the_log_of_a_deleted_one),
        cmocka_unit_test(a_copy_without_its_log_names_the_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
