#include "database.h"

#include "fdj/base/file.h"
#include "fdj/base/text.h"

#include <string.h>

static bool is_text(const void *bytes, size_t length)
{
    return length == 0 || (!memchr(bytes, 0, length) && text_valid_length(bytes, length) == length);
}

struct parameter db_integer(int64_t value)
{
    return (struct parameter){.type = SQLITE_INTEGER, .integer = value};
}

struct parameter db_real(double value)
{
    return (struct parameter){.type = SQLITE_FLOAT, .real = value};
}

struct parameter db_text(const char *text)
{
    if (!text)
        return (struct parameter){.type = SQLITE_NULL};
    return (struct parameter){.type = SQLITE_TEXT, .bytes = text, .length = strlen(text)};
}

struct parameter db_blob(const void *bytes, size_t length)
{
    return (struct parameter){.type = SQLITE_BLOB, .bytes = length ? bytes : "", .length = length};
}

struct parameter db_content(const void *bytes, size_t length)
{
    struct parameter content = db_blob(bytes, length);
    if (is_text(bytes, length))
        content.type = SQLITE_TEXT;
    return content;
}

bool db_damaged(const struct store *store, const char *detail, struct error *err)
{
    if (store->lacks_log)
        return FAIL(
            err, ERROR_INPUT,
            "%s is incomplete (%s): it was copied while open or after a crash, without its -wal file; "
            "copy the original's -wal file too, as %s-wal, or copy the session again once it is closed",
            store->name, detail, file_name(store->name));
    return FAIL(err, ERROR_INPUT, "%s is damaged or incomplete (%s); copy it again from the original",
                store->name, detail);
}

bool db_failed(const struct store *store, int status, struct error *err)
{
    if (store->state == FILE_OVERWRITTEN)
        return FAIL(
            err, ERROR_FAILED,
            "another program overwrote %s while it was in use, so the work that it held is lost; fdj has "
            "left the new contents alone. Resume from a copy, or start again with another --session",
            store->name);
    switch (status & 0xFF) {
    case SQLITE_NOMEM:
        exit_out_of_memory();
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return db_damaged(store, sqlite3_errstr(status), err);
    case SQLITE_FULL:
    case SQLITE_IOERR:
        return FAIL(err, ERROR_FAILED,
                    "cannot use %s: the disk is full or failing (%s); what was already stored is safe, so "
                    "free some space and resume",
                    store->name, sqlite3_errstr(status));
    case SQLITE_BUSY:
        return FAIL(err, ERROR_INPUT, "%s is in use by another program; close that and try again",
                    store->name);
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
        return FAIL(err, ERROR_INPUT,
                    "cannot write to %s: it or its folder is read-only; copy it, with any -wal file beside "
                    "it, to a folder that you can write to",
                    store->name);
    default:
        return FAIL(err, ERROR_FAILED, "cannot use %s: %s", store->name, sqlite3_errstr(status));
    }
}

static int prepare(struct store *store, const char *sql, sqlite3_stmt **statement)
{
    for (size_t i = 0; i < store->file.statements.count; i++) {
        *statement = store->file.statements.items[i].statement;
        if (store->file.statements.items[i].sql == sql && !sqlite3_stmt_busy(*statement))
            return SQLITE_OK;
    }
    int status = sqlite3_prepare_v3(store->file.db, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
    if (status == SQLITE_OK)
        PUSH(&store->file.statements, (struct cached_statement){sql, *statement});
    return status;
}

/* Text that could not be loaded again, such as a file's name in an old encoding, gets U+FFFD for bad bytes.
 */
static int bind_text(sqlite3_stmt *statement, int place, const char *text, size_t length)
{
    if (is_text(text, length))
        return sqlite3_bind_text64(statement, place, text, length, SQLITE_STATIC, SQLITE_UTF8);
    struct buffer mended = {0};
    text_add_valid(&mended, text, length);
    return sqlite3_bind_text64(statement, place, mended.data, mended.length, free, SQLITE_UTF8);
}

static int bind(sqlite3_stmt *statement, int place, const struct parameter *value)
{
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, place, value->real);
    case SQLITE_TEXT:
        return bind_text(statement, place, value->bytes, value->length);
    case SQLITE_BLOB:
        return sqlite3_bind_blob64(statement, place, value->bytes, value->length, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, place);
    }
}

struct query query_start(struct store *store, const char *sql, const struct parameter *parameters)
{
    struct query query = {.store = store};
    /* A full disk can end a transaction early. The rest of its writes must not then go in one by one. */
    bool abandoned = store->depth > 0 && sqlite3_get_autocommit(store->file.db);
    query.status = store->state == FILE_OVERWRITTEN ? SQLITE_CORRUPT
                   : abandoned                      ? SQLITE_FULL
                                                    : prepare(store, sql, &query.statement);
    for (int i = 0; query.status == SQLITE_OK && parameters && parameters[i].type; i++)
        query.status = bind(query.statement, i + 1, &parameters[i]);
    return query;
}

bool query_next(struct query *query)
{
    if (query->invalid || (query->status != SQLITE_OK && query->status != SQLITE_ROW))
        return false;
    query->status = sqlite3_step(query->statement);
    return query->status == SQLITE_ROW;
}

bool query_end(struct query *query, const char *what, struct error *err)
{
    sqlite3_reset(query->statement);
    if (query->status != SQLITE_OK && query->status != SQLITE_ROW && query->status != SQLITE_DONE)
        return db_failed(query->store, query->status, err);
    if (!query->invalid)
        return true;
    char *detail = xformat("an invalid entry in its %s", what);
    db_damaged(query->store, detail, err);
    free(detail);
    return false;
}

void query_require(struct query *query, bool condition)
{
    query->invalid |= !condition;
}

uint64_t query_count(struct query *query, int column, uint64_t most)
{
    query_require(query, sqlite3_column_type(query->statement, column) == SQLITE_INTEGER);
    int64_t value = sqlite3_column_int64(query->statement, column);
    query_require(query, value >= 0 && (uint64_t)value <= most);
    return query->invalid ? 0 : (uint64_t)value;
}

const char *query_text(struct query *query, int column)
{
    const unsigned char *text = sqlite3_column_text(query->statement, column);
    if (text && is_text(text, (size_t)sqlite3_column_bytes(query->statement, column)))
        return (const char *)text;
    query->invalid = true;
    return "";
}

unsigned query_choice(struct query *query, int column, const char *const *names, size_t count)
{
    int place = text_find(query_text(query, column), names, count);
    query_require(query, place >= 0);
    return (unsigned)GREATER(place, 0);
}

pair_id query_pair(struct query *query, int column)
{
    return pair_of((uint32_t)query_count(query, column, UINT32_MAX),
                   (uint32_t)query_count(query, column + 1, UINT32_MAX));
}

bool db_parse_digest(const char *text, struct digest *digest)
{
    return text && strspn(text, "0123456789abcdef") == strlen(text) &&
           (size_t)snprintf(digest->hex, sizeof digest->hex, "%s", text) < sizeof digest->hex;
}

bool query_is_null(const struct query *query, int column)
{
    return sqlite3_column_type(query->statement, column) == SQLITE_NULL;
}

void query_add_bytes(const struct query *query, int column, struct buffer *out)
{
    const void *bytes = sqlite3_column_blob(query->statement, column);
    if (bytes)
        buffer_add(out, bytes, (size_t)sqlite3_column_bytes(query->statement, column));
}

bool db_run(struct store *store, const char *sql, const struct parameter *parameters, struct error *err)
{
    struct query query = query_start(store, sql, parameters);
    while (query_next(&query))
        continue;
    return query_end(&query, "rows", err);
}

bool db_execute(struct store *store, const char *sql, struct error *err)
{
    int status = sqlite3_exec(store->file.db, sql, NULL, NULL, NULL);
    return status == SQLITE_OK || db_failed(store, status, err);
}

void db_notice(struct store *store, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    PUSH(&store->unheard, xvformat(format, arguments));
    va_end(arguments);
    store_set_listener(store, store->listener, store->listener_context);
}

void store_set_listener(struct store *store, store_listener *listener, void *context)
{
    store->listener = listener;
    store->listener_context = context;
    if (!listener)
        return;
    for (size_t i = 0; i < store->unheard.count; i++)
        listener(context, store->unheard.items[i]);
    strings_dispose(&store->unheard);
}
