/* A writer's write-ahead log, FILE-wal, which makes a commit one append that survives a crash. */
#ifndef FDJ_STORE_LOG_H
#define FDJ_STORE_LOG_H

#include "database.h"

bool log_start(struct store *store, struct error *err);

/* Folds the log into the file and removes it. */
void log_finish(struct store *store);

/* Removes the log from a path that no longer names its file, where SQLite would apply it to another. */
void log_unlink(struct store *store);

/* Starts a new log if this writer's has been deleted or moved. A crash would otherwise lose the commits in
 * it. */
bool log_keep_in_place(struct store *store, struct error *err);

/* For the session at `path`, before it is opened. */
bool log_exists(const char *path);
bool log_has_writer(const char *path);

#endif
