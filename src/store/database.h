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

struct store {
    sqlite3 *db;
    char *name;      /* for messages */
    int lock;        /* the descriptor that holds the writer's lock, or -1 */
    struct log *log; /* NULL unless this connection turned the write-ahead log on */
    unsigned depth;  /* of store_begin */
    struct {
        struct cached_statement *items;
        size_t count, capacity;
    } statements;
};

/* Another connection to the same file, for another thread; NULL if that fails. */
struct store *db_connect_again(const struct store *store);

bool log_start(struct store *store, struct error *err);

/* Folds the log into the file and removes it. */
void log_finish(struct store *store);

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
void query_require(struct query *query, bool condition);

bool query_is_null(const struct query *query, int column);
void query_add_bytes(const struct query *query, int column, struct buffer *out);

/* Runs a statement for its effect. */
bool db_run(struct store *store, const char *sql, const struct parameter *parameters, struct error *err);

/* Each fills `err` and returns false. */
bool db_failed(const struct store *store, int status, struct error *err);
bool db_damaged(const struct store *store, const char *detail, struct error *err);

#endif
