/* Creating, opening and closing session files. A writer holds a lock. A reader needs none, and sees the
 * session as it was on opening.
 *
 * Files come from strangers. Nothing that a file defines is ever run: views and triggers are switched off,
 * and every table must have exactly the definition that we would have given it. */
#include "connection.h"
#include "format.h"
#include "log.h"

#include "fdj/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The log beside the path belongs to a writer that has not yet noticed the loss of its file. */
static bool refuse_foreign_log(const struct store *store, struct error *err)
{
    return FAIL(
        err, ERROR_INPUT,
        "another fdj still has an earlier %s open, which was deleted or replaced; quit that one first",
        store->name);
}

static bool create_file(struct store *store, struct error *err)
{
    if (access(store->name, F_OK) != 0 && log_has_writer(store->name))
        return refuse_foreign_log(store, err);
    return connection_create_file(store, err);
}

struct store *store_create(const char *path, struct error *err)
{
    struct store *store = connection_new(path);
    if ((!path || create_file(store, err)) && connection_open(store, "mode=rw", err) &&
        format_create(store, err) && (!path || log_start(store, err)))
        return store;
    bool created = store->file.lock >= 0;
    store_close(store);
    if (path && created)
        unlink(path);
    return NULL;
}

bool store_is_session(const char *path)
{
    /* Merely opening a pipe would disturb whoever is at its other end. */
    struct stat status;
    int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return false;
    bool ours = header_read(file).ours;
    close(file);
    return ours;
}

static bool inspect_open_file(struct store *store, int file, struct error *err)
{
    struct stat status;
    bool log_in_use = log_has_writer(store->name);
    struct header header = header_read(file);
    if (fstat(file, &status) != 0 || !header.ours)
        return FAIL(err, ERROR_INPUT, "%s is not an fdj session; give a .fdj file that fdj wrote",
                    store->name);
    /* The log is looked at twice, in case its writer was just closing the session. */
    if (log_in_use && !(header.logging && first_byte_is_locked(file)) && log_has_writer(store->name))
        return refuse_foreign_log(store, err);
    bool has_log = log_exists(store->name);
    store->lacks_log = header.logging && !has_log;
    bool whole_pages = header.page_size > 0 && status.st_size % header.page_size == 0;
    return whole_pages || has_log || db_damaged(store, "it ends in mid-page", err);
}

/* Looks before SQLite does, as that may write to a file in order to recover it. */
static bool inspect_file(struct store *store, struct error *err)
{
    int file = open(store->name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return FAIL(err, ERROR_INPUT, "cannot open the session %s: %s; check the path and its permissions",
                    store->name, strerror(errno));
    bool ok = inspect_open_file(store, file, err);
    close(file);
    return ok;
}

static bool check_pages(struct store *store, struct error *err)
{
    struct query query = query_start(store, "PRAGMA quick_check(1)", NULL);
    query_require(&query, query_next(&query) && strcmp(query_text(&query, 0), "ok") == 0);
    return query_end(&query, "pages", err);
}

/* A copy without its log is the session as it was some time before. If that was before the records were
 * stored, it is refused untouched, so that the log can still be put beside it. */
static bool check_without_log(struct store *store, struct error *err)
{
    struct query query = query_start(store, "SELECT 1 FROM tables", NULL);
    bool has_records = query_next(&query);
    if (!query_end(&query, "tables", err) || (!has_records && !db_damaged(store, "it holds no records", err)))
        return false;
    db_notice(
        store,
        "%s has no %s-wal beside it, though it was not closed, so it may lack the latest work. If it is a "
        "copy, copy it again with the original's -wal file.",
        store->name, file_name(store->name));
    return true;
}

static bool check_contents(struct store *store, unsigned *format, struct error *err)
{
    return format_check(store, format, err) && check_pages(store, err) &&
           (!store->lacks_log || check_without_log(store, err));
}

static bool open_to_read(struct store *store, struct error *err)
{
    unsigned format = 0;
    /* A file without its log still asks for one, which a read-only folder could not take. */
    return connection_open(store, store->lacks_log ? "mode=ro&immutable=1" : "mode=ro", err) &&
           db_execute(store, "BEGIN", err) && check_contents(store, &format, err) &&
           format_migrate_in_memory(store, format, err) && db_execute(store, "PRAGMA query_only = ON", err);
}

static bool open_to_write(struct store *store, struct error *err)
{
    unsigned format = 0;
    return connection_lock_file(store, err) && connection_open(store, "mode=rw", err) &&
           check_contents(store, &format, err) && log_start(store, err) && format_migrate(store, format, err);
}

struct store *store_open(const char *path, bool read_only, struct error *err)
{
    struct store *store = connection_new(path);
    if (inspect_file(store, err) && (read_only ? open_to_read(store, err) : open_to_write(store, err)))
        return store;
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    struct error ignored;
    store_check_file(store, &ignored);
    log_finish(store);
    connection_free(store);
}
