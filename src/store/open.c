/* Creating, opening and closing session files.
 *
 * SQLite would let two writers take turns, so a writer holds a lock of its own. A reader needs no such lock,
 * and sees the session as it was on opening.
 *
 * Files come from strangers. Nothing that a file defines is ever run: views and triggers are switched off,
 * and every table must have exactly the definition that we would have given it. */
#include "database.h"

#include "fdj/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    APPLICATION_ID = 0x46444A53, /* "FDJS" */
    FORMAT_VERSION = 1,
    BUSY_MILLISECONDS = 3000,
};

/* Places in SQLite's file header. */
enum {
    HEADER_PAGE_SIZE = 16,
    HEADER_WRITE_VERSION = 18,
    HEADER_APPLICATION_ID = 68,
    HEADER_SIZE = 100,
};

static struct store *store_new(const char *name)
{
    struct store *store = xcalloc(1, sizeof *store);
    store->name = xstrdup(name);
    store->lock = -1;
    return store;
}

static bool execute(struct store *store, const char *sql, struct error *err)
{
    int status = sqlite3_exec(store->db, sql, NULL, NULL, NULL);
    return status == SQLITE_OK || db_failed(store, status, err);
}

/* With every other byte escaped, no file name can be taken for ":memory:" or for an option. */
static char *file_uri(const char *path, const char *options)
{
    struct buffer uri = {0};
    buffer_add_text(&uri, path[0] == '/' ? "file://" : "file:./");
    for (const char *at = path; *at; at++)
        buffer_printf(&uri, *at == '/' ? "%c" : "%%%02X", (unsigned char)*at);
    buffer_printf(&uri, "?%s", options);
    return buffer_take(&uri);
}

static bool connect_to(struct store *store, const char *path, const char *options, struct error *err)
{
    char *uri = path ? file_uri(path, options) : xstrdup(":memory:");
    int status =
        sqlite3_open_v2(uri, &store->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, NULL);
    free(uri);
    if (status != SQLITE_OK)
        return db_failed(store, status, err);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_drop_modules(store->db, NULL);
    sqlite3_busy_timeout(store->db, BUSY_MILLISECONDS);
    return execute(store,
                   "PRAGMA cell_size_check = ON; PRAGMA ignore_check_constraints = ON; "
                   "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = FAST",
                   err);
}

struct store *db_connect_again(const struct store *store)
{
    struct store *second = store_new(store->name);
    struct error ignored;
    if (connect_to(second, store->name, "mode=rw", &ignored))
        return second;
    store_close(second);
    return NULL;
}

/* Locks the first byte, which SQLite never does. The lock goes with the process, however that ends. */
static bool lock_for_writing(struct store *store, struct error *err)
{
    struct flock first_byte = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_len = 1};
    if (fcntl(store->lock, F_OFD_SETLK, &first_byte) == 0 || (errno != EAGAIN && errno != EACCES))
        return true;
    return FAIL(err, ERROR_INPUT,
                "%s is open in another fdj, and takes one writer at a time; quit that one first",
                store->name);
}

static bool create_schema(struct store *store, struct error *err)
{
    char *sql = xformat("BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d; %s COMMIT",
                        APPLICATION_ID, FORMAT_VERSION, asset_text("src/store/assets/schema.sql"));
    bool ok = execute(store, sql, err);
    free(sql);
    return ok;
}

static bool create_file(struct store *store, const char *path, struct error *err)
{
    store->lock = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (store->lock >= 0)
        return lock_for_writing(store, err);
    if (errno == EEXIST)
        return FAIL(err, ERROR_INPUT, "%s already exists; choose another name for the session", path);
    return FAIL(err, errno == ENOSPC ? ERROR_FAILED : ERROR_INPUT,
                "cannot create the session %s: %s; choose another place with --session", path,
                strerror(errno));
}

struct store *store_create(const char *path, struct error *err)
{
    struct store *store = store_new(path ? path : "the session");
    if ((!path || create_file(store, path, err)) && connect_to(store, path, "mode=rw", err) &&
        create_schema(store, err) && (!path || log_start(store, err)))
        return store;
    bool created = store->lock >= 0;
    store_close(store);
    if (path && created)
        unlink(path);
    return NULL;
}

static uint32_t big_endian(const unsigned char *bytes, size_t length)
{
    uint32_t value = 0;
    for (size_t i = 0; i < length; i++)
        value = value << 8 | bytes[i];
    return value;
}

static bool has_log(const char *path)
{
    char *real = realpath(path, NULL);
    char *log = xformat("%s-wal", real ? real : path);
    bool exists = access(log, F_OK) == 0;
    free(log);
    free(real);
    return exists;
}

static bool has_our_header(int file, unsigned char header[HEADER_SIZE])
{
    return pread(file, header, HEADER_SIZE, 0) == HEADER_SIZE && memcmp(header, "SQLite format 3", 16) == 0 &&
           big_endian(header + HEADER_APPLICATION_ID, 4) == APPLICATION_ID;
}

bool store_is_session(const char *path)
{
    /* Merely opening a pipe would disturb whoever is at its other end. */
    struct stat status;
    int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return false;
    unsigned char header[HEADER_SIZE];
    bool ours = has_our_header(file, header);
    close(file);
    return ours;
}

/* Looks before SQLite does, as that may write to a file in order to recover it. */
static bool read_header(const struct store *store, unsigned char header[HEADER_SIZE], struct error *err)
{
    int file = open(store->name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return FAIL(err, ERROR_INPUT, "cannot open the session %s: %s; check the path and its permissions",
                    store->name, strerror(errno));
    struct stat status;
    bool ours = fstat(file, &status) == 0 && has_our_header(file, header);
    close(file);
    if (!ours)
        return FAIL(err, ERROR_INPUT, "%s is not an fdj session; give a .fdj file that fdj wrote",
                    store->name);
    uint32_t page_size = big_endian(header + HEADER_PAGE_SIZE, 2);
    bool whole_pages = page_size > 0 && status.st_size % page_size == 0;
    return whole_pages || has_log(store->name) || db_damaged(store, "it ends in mid-page", err);
}

static bool check_version(struct store *store, struct error *err)
{
    struct query query = query_start(store, "PRAGMA user_version", NULL);
    uint64_t version = query_next(&query) ? query_count(&query, 0, INT32_MAX) : 0;
    query_require(&query, version > 0);
    if (!query_end(&query, "header", err))
        return false;
    return version <= FORMAT_VERSION ||
           FAIL(err, ERROR_INPUT,
                "%s is in the newer session format %u, and this fdj reads format %d; upgrade fdj",
                store->name, (unsigned)version, FORMAT_VERSION);
}

/* A user may add tables, views and plain indexes for their own queries. */
static bool check_schema(struct store *store, struct error *err)
{
    struct store *model = store_create(NULL, err);
    if (!model)
        return false;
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
    ok = ok && query_end(&wanted, "schema", err);
    store_close(model);
    return ok;
}

static bool check_pages(struct store *store, struct error *err)
{
    struct query query = query_start(store, "PRAGMA quick_check(1)", NULL);
    query_require(&query, query_next(&query) && strcmp(query_text(&query, 0), "ok") == 0);
    return query_end(&query, "pages", err);
}

static bool open_to_read(struct store *store, const unsigned char header[HEADER_SIZE], struct error *err)
{
    /* A file copied without its log still asks for one, which a read-only folder could not take. */
    bool orphaned = header[HEADER_WRITE_VERSION] == 2 && !has_log(store->name);
    return connect_to(store, store->name, orphaned ? "mode=ro&immutable=1" : "mode=ro", err) &&
           execute(store, "BEGIN", err);
}

static bool open_to_write(struct store *store, struct error *err)
{
    store->lock = open(store->name, O_RDWR | O_CLOEXEC);
    if (store->lock < 0)
        return db_failed(store, SQLITE_READONLY, err);
    return lock_for_writing(store, err) && connect_to(store, store->name, "mode=rw", err);
}

struct store *store_open(const char *path, bool read_only, struct error *err)
{
    struct store *store = store_new(path);
    unsigned char header[HEADER_SIZE];
    if (read_header(store, header, err) &&
        (read_only ? open_to_read(store, header, err) : open_to_write(store, err)) &&
        check_version(store, err) && check_schema(store, err) && check_pages(store, err) &&
        (read_only || log_start(store, err)))
        return store;
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    for (size_t i = 0; i < store->statements.count; i++)
        sqlite3_finalize(store->statements.items[i].statement);
    log_finish(store);
    sqlite3_close(store->db);
    /* Last, because closing any descriptor of a file drops the locks that SQLite holds on it. */
    if (store->lock >= 0)
        close(store->lock);
    free(store->statements.items);
    free(store->name);
    free(store);
}
