#include "support/reading.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <sqlite3.h>

static void run(sqlite3 *database, const char *sql)
{
    assert_int_equal(sqlite3_exec(database, sql, NULL, NULL, NULL), SQLITE_OK);
}

static struct buffer database_file(const char *sql)
{
    sqlite3 *database = NULL;
    sqlite3_open(":memory:", &database);
    run(database, sql);
    sqlite3_int64 size = 0;
    unsigned char *bytes = sqlite3_serialize(database, "main", &size, 0);
    struct buffer file = {0};
    buffer_add(&file, bytes, (size_t)size);
    sqlite3_free(bytes);
    sqlite3_close(database);
    return file;
}

static void check_database(int line, const char *sql, struct reading reading)
{
    struct buffer file = database_file(sql);
    reading.name = "t.db";
    reading.bytes = file.data;
    reading.length = file.length;
    reading_check(__FILE__, line, reading);
    buffer_dispose(&file);
}

#define assert_database(sql, ...) check_database(__LINE__, sql, (struct reading){__VA_ARGS__})

TEST(random_tables_read_back)
{
    static const char *const awkward[] = {" ", "'", "\"", "\n", ";--", "%s"};
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct random random = random_stream(seed, "sqlite", 0);
        struct table *table = random_table(&random, awkward, COUNT_OF(awkward));
        sqlite3_str *sql = sqlite3_str_new(NULL);
        sqlite3_str_appendf(sql, "PRAGMA encoding = '%s';", seed % 2 ? "UTF-8" : "UTF-16le");
        for (uint32_t row = 0; row <= table->row_count; row++) {
            sqlite3_str_appendall(sql, row ? "INSERT INTO [my \"table] VALUES" : "CREATE TABLE [my \"table]");
            for (size_t column = 0; column <= table->columns.count; column++) {
                const char *cell = sheet_cell(table, row, column);
                sqlite3_str_appendf(sql, "%c%Q", column ? ',' : '(', *cell ? cell : NULL);
            }
            sqlite3_str_appendall(sql, ");");
        }
        char *text = sqlite3_str_finish(sql);
        struct buffer file = database_file(text);
        sqlite3_free(text);
        assert_reads_back(table, "any name", &file);
    }
}

TEST(each_type_reads_as_text)
{
    assert_database("CREATE TABLE t AS SELECT 9007199254740993 AS id, 0.1 + 0.2 AS a, 1.234 AS b, 5.0 AS c, "
                    "x'6869' AS d, x'00ff' AS e",
                    .table = "id|a|b|c|d|e\n9007199254740993|0.3|1.234|5|hi|",
                    .note = "binary data in 1 cell");
}

TEST(one_of_several_tables_must_be_named)
{
    const char *sql = "CREATE TABLE a AS SELECT 1 AS x; CREATE TABLE b AS SELECT 2 AS y;"
                      "CREATE VIEW v AS SELECT * FROM a, b";
    assert_database(sql, .error = "several tables: a, b, v; use --sheet NAME");
    assert_database(sql, .options.sheet = "V", .table = "#|x|y\n1|1|2");
    assert_database(sql, .options.sheet = "a; DROP TABLE b", .error = "there is no table");
    assert_database("CREATE TABLE t (x)", .error = "the table is empty");
}

TEST(rows_still_in_the_log_are_read)
{
    struct path path = scratch_path("live.db");
    sqlite3 *database = NULL;
    sqlite3_open(path.text, &database);
    run(database, "PRAGMA synchronous = OFF; PRAGMA journal_mode = WAL; CREATE TABLE t AS SELECT 'new' AS x");
    assert_reading(path.text, .table = "#|x\n1|new");
    sqlite3_close(database);
    assert_reading(path.text, .table = "#|x\n1|new");
}

static void copy_scratch_file(const char *from, const char *to)
{
    struct buffer bytes = {0};
    struct error err;
    scratch_read(from, &bytes);
    assert_ok(file_write(scratch_path(to).text, bytes.data, bytes.length, &err), &err);
    buffer_dispose(&bytes);
}

TEST(rows_that_were_never_committed_are_not_read)
{
    struct path path = scratch_path("open.db");
    sqlite3 *database = NULL;
    sqlite3_open(path.text, &database);
    run(database, "PRAGMA synchronous = OFF; PRAGMA journal_mode = PERSIST; CREATE TABLE t AS SELECT 'old' "
                  "AS x; BEGIN; UPDATE t SET x = 'new'");
    assert_int_equal(sqlite3_db_cacheflush(database), SQLITE_OK);
    copy_scratch_file("open.db", "crashed.db");
    copy_scratch_file("open.db-journal", "crashed.db-journal");
    assert_reading(scratch_path("crashed.db").text, .error = "in the middle of a change");
    sqlite3_close(database);
    assert_reading(path.text, .table = "#|x\n1|old");
}

TEST(damaged_files_and_endless_views_are_refused)
{
    struct buffer file = database_file("CREATE TABLE t AS SELECT 1 AS x");
    assert_reading("t.db", file.data, file.length / 2, .error = "SQLite cannot read this");
    buffer_dispose(&file);
    assert_database("CREATE VIEW v AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
                    "SELECT max(i) FROM n",
                    .error = "takes too long");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_tables_read_back),
        cmocka_unit_test(each_type_reads_as_text),
        cmocka_unit_test(one_of_several_tables_must_be_named),
        cmocka_unit_test(rows_still_in_the_log_are_read),
        cmocka_unit_test(rows_that_were_never_committed_are_not_read),
        cmocka_unit_test(damaged_files_and_endless_views_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
