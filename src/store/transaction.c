/* Every write stands in a transaction, and each outermost one first checks that the file is still there. */
#include "database.h"

bool store_begin(struct store *store, struct error *err)
{
    if (!store_check_file(store, err) || !db_run(store, "SAVEPOINT step", NULL, err))
        return false;
    store->depth++;
    return true;
}

bool store_commit(struct store *store, bool ok, struct error *err)
{
    /* With nothing begun, the caller is passing on the failure of store_begin. */
    if (store->depth == 0)
        return ok;
    ok = ok && db_run(store, "RELEASE step", NULL, err);
    if (!ok)
        sqlite3_exec(store->file.db, "ROLLBACK TO step; RELEASE step", NULL, NULL, NULL);
    store->depth--;
    return ok;
}

bool db_write(struct store *store, const char *sql, const struct parameter *parameters, struct error *err)
{
    return store_check_file(store, err) && db_run(store, sql, parameters, err);
}
