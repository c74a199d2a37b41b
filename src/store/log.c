/* SQLite folds the log into the file every thousand pages, on the writer's own connection. A second
 * connection could do that without making the writer wait for the disk, but up to SQLite 3.51.2 it can lose
 * commits (sqlite.org/wal.html#walresetbug).
 *
 * Turning the log on or off changes two bytes of the file's header. That is done without a rollback journal,
 * because a journal left by a kill would keep readers out until a writer came. */
#include "log.h"

#include "connection.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static const char *log_name(const struct store *store)
{
    return sqlite3_filename_wal(sqlite3_db_filename(store->file.db, "main"));
}

bool log_start(struct store *store, struct error *err)
{
    /* The log is made before the header asks for it, so that a read-only folder leaves the file unchanged.
     * SQLite gives an empty log the permissions of its file. */
    int log = open(log_name(store), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (log < 0)
        return db_failed(store, errno == ENOSPC || errno == EDQUOT ? SQLITE_FULL : SQLITE_READONLY, err);
    bool ok =
        (header_read(store->file.lock).logging || db_execute(store, "PRAGMA journal_mode = MEMORY", err)) &&
        db_execute(store, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA user_version", err);
    if (ok) {
        store->file.log = log;
        first_byte_lock(log);
        return true;
    }
    if (lseek(log, 0, SEEK_END) == 0 && !header_read(store->file.lock).logging)
        unlink(log_name(store));
    close(log);
    return false;
}

static void close_log(struct store *store)
{
    close(store->file.log);
    store->file.log = -1;
}

void log_finish(struct store *store)
{
    if (store->file.log < 0)
        return;
    close_log(store);
    /* Should a full disk or a reader prevent this, the log stays, and the next writer folds it in. */
    sqlite3_exec(store->file.db, "ROLLBACK", NULL, NULL, NULL);
    sqlite3_exec(store->file.db, "PRAGMA wal_checkpoint(TRUNCATE); PRAGMA journal_mode = MEMORY", NULL, NULL,
                 NULL);
}

/* SQLite keeps the log beside the file itself, not beside a link to it. The caller frees the result. */
static char *log_path(const char *path)
{
    char *real = realpath(path, NULL);
    char *log = xformat("%s-wal", real ? real : path);
    free(real);
    return log;
}

/* Where the writer's log is now, or NULL; the caller frees it. A relative path still leads there after the
 * current folder is renamed, though the absolute one that SQLite remembers does not. */
static char *find_log(const struct store *store)
{
    if (path_names_file(log_name(store), store->file.log))
        return xstrdup(log_name(store));
    char *path = log_path(store->name);
    if (path_names_file(path, store->file.log))
        return path;
    free(path);
    return NULL;
}

void log_unlink(struct store *store)
{
    if (store->file.log < 0)
        return;
    sqlite3_db_config(store->file.db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    char *path = find_log(store);
    if (path) {
        char *index = xformat("%.*s-shm", (int)(strlen(path) - strlen("-wal")), path);
        unlink(index);
        unlink(path);
        free(index);
    }
    free(path);
    close_log(store);
}

bool log_keep_in_place(struct store *store, struct error *err)
{
    char *path = find_log(store);
    bool in_place = path;
    free(path);
    if (in_place)
        return true;
    log_finish(store);
    if (log_start(store, err))
        return true;
    /* Later writes must not go without any journal. */
    sqlite3_exec(store->file.db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    return false;
}

bool log_exists(const char *path)
{
    char *log = log_path(path);
    bool exists = access(log, F_OK) == 0;
    free(log);
    return exists;
}

bool log_has_writer(const char *path)
{
    char *log = log_path(path);
    int file = open(log, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    free(log);
    if (file < 0)
        return false;
    bool locked = first_byte_is_locked(file);
    close(file);
    return locked;
}
