/* Keeping the work when its file is deleted, moved or replaced while a writer has it open.
 *
 * The open descriptors still reach all of the old file, so the store copies it to a new one and goes on
 * there. Only a file that was overwritten in place, as cp does, is beyond rescue. The store then stops, and
 * writes nothing into what the user put there. */
#include "connection.h"
#include "log.h"

#include "fdj/base/file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* While a writer has the file, its header says so, and it only grows. */
static bool was_overwritten(struct store *store)
{
    struct stat status;
    if (fstat(store->file.lock, &status) != 0)
        return false;
    bool shrank = status.st_size < store->file.size;
    store->file.size = status.st_size;
    return shrank || !header_read(store->file.lock).logging;
}

/* A new file that holds all that the store does, or NULL. */
static struct store *copy_to(const struct store *store, const char *path)
{
    struct error ignored;
    struct store *copy = connection_new(path);
    bool ok = !log_exists(path) && connection_create_file(copy, &ignored) &&
              connection_open(copy, "mode=rw", &ignored);
    sqlite3_backup *backup = ok ? sqlite3_backup_init(copy->file.db, "main", store->file.db, "main") : NULL;
    ok = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    if (sqlite3_backup_finish(backup) == SQLITE_OK && ok)
        return copy;
    if (copy->file.lock >= 0)
        unlink(path);
    connection_free(copy);
    return NULL;
}

/* Copies to STEM-rescued.fdj, or else to STEM-rescued-2.fdj and so on. `path` is STEM.fdj. */
static struct store *copy_beside(const struct store *store, const char *path)
{
    int stem = (int)(strlen(path) - (file_has_extension(path, ".fdj") ? strlen(".fdj") : 0));
    char *name = xformat("%.*s-rescued.fdj", stem, path);
    for (unsigned number = 2; access(name, F_OK) == 0 || log_exists(name); number++) {
        free(name);
        name = xformat("%.*s-rescued-%u.fdj", stem, path, number);
    }
    struct store *copy = copy_to(store, name);
    free(name);
    return copy;
}

/* Tries the old path, then its folder, the current folder and the home folder. */
static struct store *copy_somewhere(const struct store *store)
{
    struct store *copy = copy_to(store, store->name);
    copy = copy ? copy : copy_beside(store, store->name);
    copy = copy ? copy : copy_beside(store, file_name(store->name));
    const char *home = getenv("HOME");
    if (!copy && home && *home) {
        char *path = xformat("%s/%s", home, file_name(store->name));
        copy = copy_beside(store, path);
        free(path);
    }
    return copy;
}

/* Takes over `copy`. Earlier names stay allocated, as callers may have borrowed them. */
static void move_to(struct store *store, struct store *copy)
{
    strings_add(&store->names, copy->name);
    store->name = store->names.items[store->names.count - 1];
    struct open_file old = store->file;
    store->file = copy->file;
    copy->file = old;
    connection_free(copy);
}

static bool rescue(struct store *store, struct error *err)
{
    const char *path = store->name;
    const char *fate = access(path, F_OK) == 0 ? "replaced" : "deleted or moved";
    /* If the file was only moved, this leaves it complete in its new place. */
    sqlite3_exec(store->file.db, "PRAGMA wal_checkpoint(TRUNCATE)", NULL, NULL, NULL);
    log_unlink(store);
    struct store *copy = copy_somewhere(store);
    store->state = copy ? FILE_IN_PLACE : FILE_MISSING;
    if (!copy)
        return FAIL(err, ERROR_FAILED,
                    "%s was %s while in use, and no copy of it could be written, so the work in it is not "
                    "saved; check the folder and the free space",
                    path, fate);
    move_to(store, copy);
    db_notice(store,
              "%s was %s while in use. Nothing is lost: all the work has been written out again, to %s.",
              path, fate, store->name);
    return log_start(store, err);
}

bool store_check_file(struct store *store, struct error *err)
{
    if (store->depth > 0 || (store->state == FILE_IN_PLACE && store->file.log < 0))
        return true;
    if (store->state == FILE_OVERWRITTEN || was_overwritten(store)) {
        log_unlink(store);
        store->state = FILE_OVERWRITTEN;
        return db_failed(store, SQLITE_CORRUPT, err);
    }
    if (store->state == FILE_MISSING || !path_names_file(store->name, store->file.lock))
        return rescue(store, err);
    return log_keep_in_place(store, err);
}

const char *store_path(const struct store *store)
{
    return store->in_memory || store->state != FILE_IN_PLACE ? NULL : store->name;
}
