/* The session file under kills, full disks, other programs and migration. */
#include "support/storing.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_refused(const char *name, const char *reason)
{
    struct error err;
    assert_null(store_open(scratch_path(name).text, false, &err));
    assert_int_equal(err.kind, ERROR_INPUT);
    assert_contains(err.message, name);
    assert_contains(err.message, reason);
}

TEST(commits_survive_a_kill_and_closing_leaves_one_file)
{
    pid_t child = fork();
    if (child == 0) {
        struct error err;
        struct store *store = scratch_store("killed?.fdj");
        put_document(store, "a", "committed");
        store_begin(store, &err);
        put_document(store, "a", "unfinished");
        raise(SIGKILL);
    }
    waitpid(child, NULL, 0);
    for (int read_only = 1; read_only >= 0; read_only--) {
        struct store *store = reopen_store("killed?.fdj", read_only);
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
    struct store *store = scratch_store("folded.fdj");
    char *bytes = xcalloc(SIZE, 1);
    assert_ok(store_put(store, "a", bytes, SIZE, &err), &err);
    for (int i = 1; i <= REWRITES; i++)
        assert_ok(store_put(store, "a", memset(bytes, i, SIZE), SIZE, &err), &err);
    assert_true(size_of("folded.fdj") > SIZE && size_of("folded.fdj-wal") < SIZE * 3);
    assert_refused("folded.fdj", "open in another fdj");
    put_document(store, "a", "later");
    store_close(store);
    free(bytes);
    store = reopen_store("folded.fdj", true);
    assert_document(store, "a", "later");
    store_close(store);
}

TEST(a_second_writer_is_refused_and_a_reader_is_not)
{
    struct error err;
    struct store *writer = scratch_store("shared.fdj");
    put_document(writer, "a", "before");
    assert_refused("shared.fdj", "open in another fdj");
    assert_null(store_create(scratch_path("shared.fdj").text, &err));
    struct store *reader = reopen_store("shared.fdj", true);
    put_document(writer, "a", "after");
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
    store_close(scratch_store("newer.fdj"));
    scratch_sql("newer.fdj", "PRAGMA user_version = 99");
    assert_refused("newer.fdj", "newer session format 99");
    store_close(scratch_store("view.fdj"));
    scratch_sql("view.fdj", "DROP TABLE journal; CREATE VIEW journal AS SELECT 1 id, 2 time, 3 command");
    assert_refused("view.fdj", "damaged");
    store_close(scratch_store("cut.fdj"));
    for (off_t size = 9 * 4096; size > 100; size -= 2048) {
        assert_int_equal(truncate(scratch_path("cut.fdj").text, size), 0);
        assert_refused("cut.fdj", "damaged or incomplete");
    }
}

TEST(a_trigger_in_a_file_never_runs)
{
    store_close(scratch_store("trigger.fdj"));
    scratch_sql("trigger.fdj", "CREATE TRIGGER t AFTER INSERT ON documents BEGIN DELETE FROM documents; END");
    struct store *store = reopen_store("trigger.fdj", false);
    put_document(store, "a", "kept");
    assert_document(store, "a", "kept");
    store_close(store);
}

TEST(a_full_disk_loses_nothing_already_stored)
{
    struct error err;
    struct store *store = scratch_store("full.fdj");
    put_document(store, "a", "kept");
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
    store = reopen_store("full.fdj", false);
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
    struct store *store = reopen_store("old.fdj", true);
    assert_labels(store, NULL, released_labels);
    assert_false(store_put_label(store, &(struct digest){"aa"}, &(struct label){1, ANSWER_NO, NULL}, &err));
    store_close(store);
    assert_bytes("old.fdj", &released);

    scratch_sql("old.fdj", "CREATE TABLE labels (mine); CREATE TABLE fdj_labels (mine)");
    store_close(reopen_store("old.fdj", true));
    assert_refused("old.fdj", "fdj_labels already exists");
    assert_int_equal(format_of("old.fdj"), 1);
    scratch_sql("old.fdj", "DROP TABLE fdj_labels");
    for (int times = 0; times < 2; times++) {
        store = reopen_store("old.fdj", false);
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

static void count_verdict(void *count, pair_id pair, enum answer answer, unsigned stage)
{
    (void)pair, (void)answer, (void)stage;
    ++*(size_t *)count;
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
            size_t verdicts = 0;
            struct store *store = reopen_store("migrating.fdj", read_only);
            struct digest asked;
            assert_labels(store, NULL, released_labels);
            assert_ok(store_each_label(store, NULL, note_question_of_row_1, &asked, &err), &err);
            assert_ok(store_each_verdict(store, &asked, count_verdict, &verdicts, &err), &err);
            assert_int_equal(verdicts, 90 * 90);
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
    struct store *store = reopen_store(name, true);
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
    struct store *store = scratch_store("other.fdj");
    put_document(store, "a", "other");
    store_close(store);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer heard = {0};
        assert_int_equal(system("rm -rf at && mkdir at"), 0);
        table_free(save_awkward_table("at/s.fdj"));
        store = reopen_store("at/s.fdj", false);
        store_set_listener(store, hear, &heard);
        put_document(store, "a", "before");
        char *command = xformat("cd at && %s", cases[i].mishap);
        assert_int_equal(system(command), 0);
        put_document(store, "b", "after");
        assert_contains(buffer_text(&heard), cases[i].notice);
        assert_true(file_same(store_path(store), scratch_path(cases[i].kept_in).text));
        assert_refused(cases[i].kept_in, "open in another fdj");
        struct store *reader = reopen_store(cases[i].kept_in, true);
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
    struct store *store = scratch_store("overwritten.fdj");
    put_document(store, "a", "lost");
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
    struct store *store = scratch_store("reused.fdj");
    put_document(store, "a", "kept");
    unlink(scratch_path("reused.fdj").text);
    assert_null(store_create(scratch_path("reused.fdj").text, &err));
    assert_contains(err.message, "still has an earlier");
    store_close(store);
    assert_closed_with("reused.fdj", "a", "kept");
}

TEST(a_copy_without_its_log_names_the_log)
{
    struct buffer bytes = {0};
    struct store *store = scratch_store("open.fdj");
    put_document(store, "a", "latest");
    scratch_read("open.fdj", &bytes);
    write_scratch("early.fdj", &bytes);
    assert_refused("early.fdj", "early.fdj-wal");
    assert_bytes("early.fdj", &bytes);
    scratch_read("open.fdj-wal", &bytes);
    write_scratch("early.fdj-wal", &bytes);
    store_close(store);
    store = reopen_store("early.fdj", false);
    assert_document(store, "a", "latest");
    store_close(store);

    table_free(save_awkward_table("reopened.fdj"));
    store = reopen_store("reopened.fdj", false);
    scratch_read("reopened.fdj", &bytes);
    write_scratch("late.fdj", &bytes);
    store_close(store);
    struct buffer heard = {0};
    store = reopen_store("late.fdj", true);
    store_set_listener(store, hear, &heard);
    assert_contains(buffer_text(&heard), "late.fdj-wal");
    store_close(store);
    buffer_dispose(&heard);
    buffer_dispose(&bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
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
