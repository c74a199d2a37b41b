/* A file is checked against the definitions of its own format, and then migrated to the newest.
 *
 * To add a table, put its CREATE TABLE in the newest format's asset if that format is unreleased, and
 * otherwise add an asset and an entry to `migrations`. The rules:
 *
 * - A released asset never changes, not even a comment: files are compared with its text.
 * - A migration only adds tables and indexes, and fills only those. A reader makes them as temporary tables,
 *   and cannot write to the others.
 * - New names begin with fdj_, since users may have added tables of their own.
 * - A value that an older fdj would reject, such as a new method or stage, also needs a new format. That fdj
 *   then calls the file newer instead of damaged. */
#include "format.h"

#include "connection.h"

#include "fdj/base/file.h"

#include <assert.h>
#include <string.h>

struct migration {
    const char *asset;
    bool (*convert)(struct store *store, struct error *err); /* fills the new tables; may be NULL */
};

/* Entry i leads from format i to format i + 1, where format 0 is an empty database. */
static const struct migration migrations[] = {
    {"src/store/assets/schema.sql", NULL},
    {"src/store/assets/format-2.sql", labels_from_format_1},
};

#define NEWEST_FORMAT ((unsigned)COUNT_OF(migrations))

static bool set_header(struct store *store, struct error *err)
{
    char *sql =
        xformat("PRAGMA application_id = %d; PRAGMA user_version = %u", APPLICATION_ID, NEWEST_FORMAT);
    bool ok = db_execute(store, sql, err);
    free(sql);
    return ok;
}

static bool create_tables(struct store *store, unsigned format, struct error *err)
{
    assert(format <= NEWEST_FORMAT);
    bool ok = true;
    for (unsigned i = 0; ok && i < format; i++)
        ok = db_execute(store, asset_text(migrations[i].asset), err);
    return ok;
}

bool format_create(struct store *store, struct error *err)
{
    return store_begin(store, err) &&
           store_commit(store, set_header(store, err) && create_tables(store, NEWEST_FORMAT, err), err);
}

static bool read_format(struct store *store, unsigned *format, struct error *err)
{
    struct query query = query_start(store, "PRAGMA user_version", NULL);
    *format = query_next(&query) ? (unsigned)query_count(&query, 0, INT32_MAX) : 0;
    query_require(&query, *format > 0);
    if (!query_end(&query, "header", err))
        return false;
    return *format <= NEWEST_FORMAT ||
           FAIL(err, ERROR_INPUT,
                "%s is in the newer session format %u, and this fdj reads format %u; upgrade fdj",
                store->name, *format, NEWEST_FORMAT);
}

/* A user may add tables, views and plain indexes for their own queries. */
static bool has_definitions_of(struct store *store, struct store *model, struct error *err)
{
    struct query wanted = query_start(model, "SELECT name, sql FROM sqlite_schema WHERE sql NOT NULL", NULL);
    bool ok = true;
    while (ok && query_next(&wanted)) {
        struct query found = query_start(
            store, "SELECT count(*), total(sql = ?2) FROM sqlite_schema WHERE name = ?1 COLLATE NOCASE",
            PARAMETERS(db_text(query_text(&wanted, 0)), db_text(query_text(&wanted, 1))));
        query_require(&found, query_next(&found) && sqlite3_column_int(found.statement, 0) == 1 &&
                                  sqlite3_column_int(found.statement, 1) == 1);
        ok = query_end(&found, "schema", err);
    }
    return ok && query_end(&wanted, "schema", err);
}

bool format_check(struct store *store, unsigned *format, struct error *err)
{
    if (!read_format(store, format, err))
        return false;
    struct store *model = connection_new(NULL);
    bool ok = connection_open(model, "", err) && create_tables(model, *format, err) &&
              has_definitions_of(store, model, err);
    connection_free(model);
    return ok;
}

/* The caller frees the result. */
static char *with_temporary_tables(const char *sql)
{
    static const char create[] = "CREATE TABLE";
    struct buffer out = {0};
    for (const char *found = strstr(sql, create); found; found = strstr(sql, create)) {
        buffer_add(&out, sql, (size_t)(found - sql));
        buffer_add_text(&out, "CREATE TEMP TABLE");
        sql = found + strlen(create);
    }
    buffer_add_text(&out, sql);
    return buffer_take(&out);
}

static bool apply(struct store *store, const struct migration *migration, bool temporary, struct error *err)
{
    const char *text = asset_text(migration->asset);
    char *sql = temporary ? with_temporary_tables(text) : xstrdup(text);
    int status = sqlite3_exec(store->file.db, sql, NULL, NULL, NULL);
    free(sql);
    if (status == SQLITE_ERROR)
        return FAIL(
            err, ERROR_INPUT,
            "cannot bring %s up to session format %u: %s; names that begin with fdj_ are fdj's own, so "
            "rename yours",
            store->name, NEWEST_FORMAT, sqlite3_errmsg(store->file.db));
    if (status != SQLITE_OK)
        return db_failed(store, status, err);
    return !migration->convert || migration->convert(store, err);
}

static bool apply_all(struct store *store, unsigned format, bool temporary, struct error *err)
{
    bool ok = true;
    for (; ok && format < NEWEST_FORMAT; format++)
        ok = apply(store, &migrations[format], temporary, err);
    return ok;
}

bool format_migrate(struct store *store, unsigned format, struct error *err)
{
    return format == NEWEST_FORMAT ||
           (store_begin(store, err) &&
            store_commit(store, apply_all(store, format, false, err) && set_header(store, err), err));
}

bool format_migrate_in_memory(struct store *store, unsigned format, struct error *err)
{
    return apply_all(store, format, true, err);
}
