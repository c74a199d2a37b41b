/* The connection behind a store: cached statements, and errors in the user's terms. */
#ifndef FDJ_STORE_DATABASE_H
#define FDJ_STORE_DATABASE_H

#include "fdj/base/memory.h"
#include "fdj/store/store.h"

#include <sqlite3.h>

struct cached_statement {
    const char *sql;
    sqlite3_stmt *statement;
};

/* All that belongs to one file. A store exchanges it for another when it rescues its work. */
struct open_file {
    sqlite3 *db;
    int lock;     /* the descriptor that holds the writer's lock, or -1 */
    int log;      /* a writer's descriptor of the write-ahead log, or -1 */
    int64_t size; /* at the last check */
    struct {
        struct cached_statement *items;
        size_t count, capacity;
    } statements;
};

enum file_state {
    FILE_IN_PLACE,
    FILE_MISSING,     /* deleted, moved or replaced, and not yet rescued */
    FILE_OVERWRITTEN, /* by another program, so every query fails */
};

struct store {
    struct open_file file;
    enum file_state state;
    const char *name;     /* the path, or words for a session in memory; the last of `names` */
    struct strings names; /* every path that the store has had */
    bool in_memory;
    bool lacks_log; /* on opening, the file asked for a log that was not there */
    unsigned depth; /* of store_begin */

    store_listener *listener;
    void *listener_context;
    struct strings unheard; /* notices that wait for a listener */
};

/* A statement's parameter. Bytes are borrowed until the query ends. */
struct parameter {
    int type; /* SQLITE_INTEGER and so on; 0 ends a list */
    int64_t integer;
    double real;
    const void *bytes;
    size_t length;
};

struct parameter db_integer(int64_t value);
struct parameter db_real(double value);
struct parameter db_text(const char *text); /* NULL is SQL's NULL */
struct parameter db_blob(const void *bytes, size_t length);

/* Text where the bytes are text, so that SQL can read them, and otherwise a blob. */
struct parameter db_content(const void *bytes, size_t length);

#define PARAMETERS(...) ((const struct parameter[]){__VA_ARGS__, {0}})

/* Rows being read. A failure ends the rows and is reported by query_end. */
struct query {
    struct store *store;
    sqlite3_stmt *statement;
    int status;
    bool invalid; /* a value was not what the format allows */
};

/* `sql` must be a literal: its statement is cached by address. `parameters` may be NULL. */
struct query query_start(struct store *store, const char *sql, const struct parameter *parameters);
bool query_next(struct query *query);

/* `what` names the rows in the message about an invalid one. */
bool query_end(struct query *query, const char *what, struct error *err);

/* Each marks the query invalid, and returns a harmless value, unless the column holds what is asked for. */
uint64_t query_count(struct query *query, int column, uint64_t most);
const char *query_text(struct query *query, int column) NEVER_NULL; /* UTF-8 */
unsigned query_choice(struct query *query, int column, const char *const *names, size_t count);
pair_id query_pair(struct query *query, int column); /* and the next column */
void query_require(struct query *query, bool condition);

/* False for NULL, or for any text but hex digits that fit. */
bool db_parse_digest(const char *text, struct digest *digest);

bool query_is_null(const struct query *query, int column);
void query_add_bytes(const struct query *query, int column, struct buffer *out);

/* Each runs a statement for its effect. Outside a transaction use db_write (in transaction.c), which checks
 * the file first. */
bool db_run(struct store *store, const char *sql, const struct parameter *parameters, struct error *err);
bool db_write(struct store *store, const char *sql, const struct parameter *parameters, struct error *err);

/* Runs any number of statements, without caching them. */
bool db_execute(struct store *store, const char *sql, struct error *err);

/* records.c. The pairs that a verdict or a label may name: any, until the tables are saved. */
bool db_read_space(struct store *store, struct pair_space *space, struct error *err);

void db_notice(struct store *store, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each fills `err` and returns false. */
bool db_failed(const struct store *store, int status, struct error *err);
bool db_damaged(const struct store *store, const char *detail, struct error *err);

#endif
