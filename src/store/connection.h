/* A store's hold on its file: the connection, the writer's lock, and a look at the file without SQLite. */
#ifndef FDJ_STORE_CONNECTION_H
#define FDJ_STORE_CONNECTION_H

#include "database.h"

enum {
    APPLICATION_ID = 0x46444A53, /* "FDJS" */
};

/* A store with no connection yet. A NULL path is a session in memory. */
struct store *connection_new(const char *path);
void connection_free(struct store *store);

/* `options` are those of an SQLite URI, such as "mode=ro". */
bool connection_open(struct store *store, const char *options, struct error *err);

/* Each takes the writer's lock. The first never overwrites a file. */
bool connection_create_file(struct store *store, struct error *err);
bool connection_lock_file(struct store *store, struct error *err);

/* The lock on a file's first byte, which SQLite never uses. It ends with the process, however that ends.
 * Taking it fails only if another holds it. */
bool first_byte_lock(int file);
bool first_byte_is_locked(int file);

struct header {
    bool ours;
    bool logging; /* a writer has the file open, or died with it open */
    uint32_t page_size;
};

struct header header_read(int file);

/* True if `path` leads to the open file. */
bool path_names_file(const char *path, int file);

#endif
