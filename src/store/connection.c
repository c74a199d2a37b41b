#include "connection.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUSY_MILLISECONDS = 3000,
};

/* Offsets in SQLite's file header. */
enum {
    HEADER_PAGE_SIZE = 16,
    HEADER_WRITE_VERSION = 18,
    HEADER_APPLICATION_ID = 68,
    HEADER_SIZE = 100,
};

struct store *connection_new(const char *path)
{
    struct store *store = xcalloc(1, sizeof *store);
    strings_add(&store->names, path ? path : "the session");
    store->name = store->names.items[0];
    store->in_memory = !path;
    store->file.lock = store->file.log = -1;
    return store;
}

void connection_free(struct store *store)
{
    for (size_t i = 0; i < store->file.statements.count; i++)
        sqlite3_finalize(store->file.statements.items[i].statement);
    free(store->file.statements.items);
    sqlite3_close(store->file.db);
    /* Last, because closing any descriptor of a file drops the locks that SQLite holds on it. */
    if (store->file.lock >= 0)
        close(store->file.lock);
    if (store->file.log >= 0)
        close(store->file.log);
    strings_dispose(&store->names);
    strings_dispose(&store->unheard);
    free(store);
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

bool connection_open(struct store *store, const char *options, struct error *err)
{
    char *uri = store->in_memory ? xstrdup(":memory:") : file_uri(store->name, options);
    int status = sqlite3_open_v2(uri, &store->file.db,
                                 SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, NULL);
    free(uri);
    if (status != SQLITE_OK)
        return db_failed(store, status, err);
    sqlite3 *db = store->file.db;
    sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_drop_modules(db, NULL);
    sqlite3_busy_timeout(db, BUSY_MILLISECONDS);
    return db_execute(store,
                      "PRAGMA cell_size_check = ON; PRAGMA ignore_check_constraints = ON; "
                      "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = FAST",
                      err);
}

static struct flock first_byte(void)
{
    return (struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_len = 1};
}

bool first_byte_lock(int file)
{
    struct flock lock = first_byte();
    return fcntl(file, F_OFD_SETLK, &lock) == 0 || (errno != EAGAIN && errno != EACCES);
}

bool first_byte_is_locked(int file)
{
    struct flock lock = first_byte();
    return fcntl(file, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

/* SQLite would let two writers take turns, each with its own idea of the session in memory. */
static bool lock_for_writing(struct store *store, struct error *err)
{
    return first_byte_lock(store->file.lock) ||
           FAIL(err, ERROR_INPUT,
                "%s is open in another fdj, and takes one writer at a time; quit that one first",
                store->name);
}

bool connection_create_file(struct store *store, struct error *err)
{
    store->file.lock = open(store->name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (store->file.lock >= 0)
        return lock_for_writing(store, err);
    if (errno == EEXIST)
        return FAIL(err, ERROR_INPUT, "%s already exists; choose another name for the session", store->name);
    return FAIL(err, errno == ENOSPC ? ERROR_FAILED : ERROR_INPUT,
                "cannot create the session %s: %s; choose another place with --session", store->name,
                strerror(errno));
}

bool connection_lock_file(struct store *store, struct error *err)
{
    store->file.lock = open(store->name, O_RDWR | O_CLOEXEC);
    return store->file.lock >= 0 ? lock_for_writing(store, err) : db_failed(store, SQLITE_READONLY, err);
}

static uint32_t big_endian(const unsigned char *bytes, size_t length)
{
    uint32_t value = 0;
    for (size_t i = 0; i < length; i++)
        value = value << 8 | bytes[i];
    return value;
}

struct header header_read(int file)
{
    unsigned char bytes[HEADER_SIZE];
    if (pread(file, bytes, HEADER_SIZE, 0) != HEADER_SIZE || memcmp(bytes, "SQLite format 3", 16) != 0 ||
        big_endian(bytes + HEADER_APPLICATION_ID, 4) != APPLICATION_ID)
        return (struct header){.ours = false};
    return (struct header){.ours = true,
                           .logging = bytes[HEADER_WRITE_VERSION] == 2,
                           .page_size = big_endian(bytes + HEADER_PAGE_SIZE, 2)};
}

bool path_names_file(const char *path, int file)
{
    struct stat named;
    struct stat held;
    return stat(path, &named) == 0 && fstat(file, &held) == 0 && named.st_dev == held.st_dev &&
           named.st_ino == held.st_ino;
}
