/* A writer's write-ahead log, which makes a commit one append that survives the death of the process.
 *
 * Folding the log into the file waits for the disk, which would hold up the screen and every request in
 * flight, so a second thread does it. But SQLite starts the log afresh only if no commit came in between. So
 * under steady writing the writer itself folds in the last of it now and then. */
#include "database.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    PAGES_PER_FOLD = 750,
    LONGEST_LOG_PAGES = 16000,
};

struct log {
    int folded_pages; /* its length when the last fold began */
    pthread_t folder;
    bool joinable;
    atomic_bool folding;
};

/* A failure only leaves the log longer. */
static void *fold(void *context)
{
    const struct store *store = context;
    struct store *second = db_connect_again(store);
    if (second)
        sqlite3_exec(second->db, "PRAGMA wal_checkpoint(PASSIVE)", NULL, NULL, NULL);
    store_close(second);
    store->log->folding = false;
    return NULL;
}

static void wait_for_fold(struct log *log)
{
    if (log->joinable)
        pthread_join(log->folder, NULL);
    log->joinable = false;
}

static void start_fold(struct store *store, int pages)
{
    struct log *log = store->log;
    wait_for_fold(log);
    log->folded_pages = pages;
    log->folding = true;
    log->joinable = pthread_create(&log->folder, NULL, fold, store) == 0;
    if (!log->joinable)
        log->folding = false;
}

/* Takes the place of SQLite's automatic checkpoint. */
static int after_commit(void *context, sqlite3 *db, const char *schema, int pages)
{
    struct store *store = context;
    struct log *log = store->log;
    if (pages < log->folded_pages)
        log->folded_pages = 0;
    if (pages >= LONGEST_LOG_PAGES) {
        wait_for_fold(log);
        sqlite3_wal_checkpoint(db, schema);
    } else if (pages >= log->folded_pages + PAGES_PER_FOLD && !log->folding) {
        start_fold(store, pages);
    }
    return SQLITE_OK;
}

bool log_start(struct store *store, struct error *err)
{
    int status =
        sqlite3_exec(store->db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL", NULL, NULL, NULL);
    if (status != SQLITE_OK)
        return db_failed(store, status, err);
    store->log = xcalloc(1, sizeof *store->log);
    sqlite3_wal_hook(store->db, after_commit, store);
    return true;
}

void log_finish(struct store *store)
{
    if (!store->log)
        return;
    sqlite3_wal_hook(store->db, NULL, NULL);
    wait_for_fold(store->log);
    free(store->log);
    store->log = NULL;
    /* Should a full disk or a reader prevent this, the log stays, and the next writer folds it in. */
    sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    sqlite3_exec(store->db, "PRAGMA wal_checkpoint(TRUNCATE); PRAGMA journal_mode = DELETE", NULL, NULL,
                 NULL);
}
