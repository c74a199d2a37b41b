/* A table or view of an SQLite database. The file may come from anyone, so its schema is not trusted. */
#include "../names.h"
#include "../reader.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <sqlite3.h>
#include <string.h>
#include <sys/stat.h>

enum {
    JOURNAL_MODE_AT = 18, /* two bytes of the file's header */
    STEPS_A_TICK = 10000,
    SPARE_TICKS = 2000, /* and one more for each 100 bytes of the file */
};

static bool fail(sqlite3 *database, struct error *err)
{
    int code = sqlite3_errcode(database);
    if (code == SQLITE_INTERRUPT)
        return FAIL(err, ERROR_INPUT, "the view takes too long to compute; save its rows as a table");
    if (code == SQLITE_BUSY || sqlite3_extended_errcode(database) == SQLITE_READONLY_ROLLBACK)
        return FAIL(
            err, ERROR_INPUT,
            "the database is in the middle of a change; let its writer finish, or after a crash query "
            "it once with sqlite3");
    if (code == SQLITE_TOOBIG)
        return FAIL(err, ERROR_INPUT, "a cell is over the limit of %d MiB; split or shorten it",
                    LIMIT_CELL_BYTES >> 20);
    return FAIL(err, ERROR_INPUT, "SQLite cannot read this (%s); export the table again",
                sqlite3_errmsg(database));
}

static bool has_log(const char *path, const char *ending)
{
    char *log = xformat("%s%s", path, ending);
    struct stat status;
    bool found = stat(log, &status) == 0 && status.st_size > 0;
    free(log);
    return found;
}

/* A database in use has a log beside it, with rows that the file lacks or the means to undo some that it has.
 * Any other is read from a copy in memory, which leaves no lock or log in the user's folder. */
static int open_database(const struct source *source, sqlite3 **database)
{
    char *path = source->path ? realpath(source->path, NULL) : NULL;
    bool in_use = path && (has_log(path, "-wal") || has_log(path, "-journal"));
    int status = sqlite3_open_v2(in_use ? path : ":memory:", database, SQLITE_OPEN_READONLY, NULL);
    free(path);
    if (in_use || status != SQLITE_OK)
        return status;
    unsigned char *copy = sqlite3_malloc64(source->length + 1);
    if (!copy)
        return SQLITE_NOMEM;
    memcpy(copy, source->bytes, source->length);
    if (source->length > JOURNAL_MODE_AT + 1)
        memset(copy + JOURNAL_MODE_AT, 1, 2);
    sqlite3_int64 size = (sqlite3_int64)source->length;
    return sqlite3_deserialize(*database, "main", copy, size, size,
                               SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_READONLY);
}

static bool list_tables(sqlite3 *database, struct strings *names, size_t *table_count, struct error *err)
{
    sqlite3_stmt *query = NULL;
    sqlite3_prepare_v2(database,
                       "SELECT name, type = 'table' FROM sqlite_master WHERE type IN ('table', 'view') "
                       "AND name NOT GLOB 'sqlite_*' ORDER BY type, name",
                       -1, &query, NULL);
    while (query && sqlite3_step(query) == SQLITE_ROW) {
        const char *name = (const char *)sqlite3_column_text(query, 0);
        strings_add(names, name ? name : "");
        *table_count += sqlite3_column_int(query, 1) != 0;
    }
    return (query && sqlite3_finalize(query) == SQLITE_OK) || fail(database, err);
}

static bool choose_table(const struct source *source, const struct strings *names, size_t table_count,
                         size_t *chosen, struct error *err)
{
    if (names->count == 0)
        return FAIL(err, ERROR_INPUT, "the database has no tables; check that this is the right file");
    if (source->options->sheet)
        return names_require(names, "table", source->options->sheet, chosen, err);
    if (names->count > 1 && table_count != 1)
        return FAIL_WITH_FLAG(source, "sheet NAME", err, "the database has several tables: %s",
                              names_list(names).text);
    if (names->count > 1)
        source_note(source, "sheet NAME", "read the first of %s", names_list(names).text);
    return true;
}

/* False for binary data, which is left out. */
static bool add_cell(struct grid *grid, sqlite3_stmt *query, int column)
{
    int type = sqlite3_column_type(query, column);
    if (type == SQLITE_FLOAT) {
        grid->native_numbers = true;
        grid_add_text(grid, number_text(sqlite3_column_double(query, column)).text);
        return true;
    }
    const char *text = type == SQLITE_BLOB ? sqlite3_column_blob(query, column)
                                           : (const void *)sqlite3_column_text(query, column);
    size_t length = text ? (size_t)sqlite3_column_bytes(query, column) : 0;
    bool binary = type == SQLITE_BLOB && length &&
                  (memchr(text, '\0', length) || text_valid_length(text, length) < length);
    grid_add(grid, text ? text : "", binary ? 0 : length);
    return !binary;
}

static bool read_rows(const struct source *source, sqlite3 *database, const char *table, struct grid *grid,
                      struct error *err)
{
    char *sql = sqlite3_mprintf("SELECT * FROM \"%w\"", table);
    sqlite3_stmt *query = NULL;
    bool ok = sqlite3_prepare_v2(database, sql, -1, &query, NULL) == SQLITE_OK || fail(database, err);
    sqlite3_free(sql);
    int width = sqlite3_column_count(query), status = SQLITE_DONE;
    for (int column = 0; column < width; column++)
        strings_add(&grid->names, sqlite3_column_name(query, column));
    size_t binary = 0;
    for (size_t place = 1; ok && (status = sqlite3_step(query)) == SQLITE_ROW; place++) {
        for (int column = 0; column < width; column++)
            binary += !add_cell(grid, query, column);
        ok = grid_end_row(grid, place, err);
    }
    ok = ok && (status == SQLITE_DONE || fail(database, err));
    sqlite3_finalize(query);
    if (binary)
        source_note(source, NULL, "left out binary data in %s", counted(binary, "cell").text);
    if (grid->blank_rows)
        source_note(source, NULL, "left out %s", counted(grid->blank_rows, "empty row").text);
    return ok;
}

static int spend_tick(void *ticks)
{
    return --*(long *)ticks < 0;
}

static bool read_sqlite(const struct source *source, struct grid *grid, struct error *err)
{
    grid->unit = "row";
    sqlite3 *database = NULL;
    struct strings names = {0};
    size_t table_count = 0, chosen = 0;
    long ticks = SPARE_TICKS + (long)(source->length / 100);
    bool ok = open_database(source, &database) == SQLITE_OK || fail(database, err);
    if (ok) {
        sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
        sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
        sqlite3_limit(database, SQLITE_LIMIT_LENGTH, LIMIT_CELL_BYTES);
        sqlite3_busy_timeout(database, 5000);
        sqlite3_progress_handler(database, STEPS_A_TICK, spend_tick, &ticks);
        ok = list_tables(database, &names, &table_count, err) &&
             choose_table(source, &names, table_count, &chosen, err) &&
             read_rows(source, database, names.items[chosen], grid, err);
    }
    strings_dispose(&names);
    sqlite3_close(database);
    return ok;
}

const struct reader sqlite_reader = {
    .name = "sqlite", .binary = true, .magic = "SQLite format 3", .read = read_sqlite};
