/* Paid answers other than verdicts, by the digest of what was asked. */
#include "database.h"

bool store_cache_put(struct store *store, const struct digest *key, const void *bytes, size_t length,
                     struct error *err)
{
    return db_write(store, "INSERT OR REPLACE INTO answers VALUES (?, ?)",
                    PARAMETERS(db_text(key->hex), db_content(bytes, length)), err);
}

bool store_cache_get(struct store *store, const struct digest *key, struct buffer *out)
{
    buffer_truncate(out, 0);
    struct query query =
        query_start(store, "SELECT content FROM answers WHERE digest = ?", PARAMETERS(db_text(key->hex)));
    bool found = query_next(&query);
    if (found)
        query_add_bytes(&query, 0, out);
    struct error unused;
    return query_end(&query, "answers", &unused) && found;
}

bool store_cache_copy(struct store *store, struct store *from, struct error *err)
{
    if (!store_begin(store, err))
        return false;
    struct query query = query_start(from, "SELECT digest, content FROM answers", NULL);
    struct buffer content = {0};
    bool ok = true;
    while (ok && query_next(&query)) {
        buffer_truncate(&content, 0);
        query_add_bytes(&query, 1, &content);
        ok = db_run(
            store, "INSERT OR IGNORE INTO answers VALUES (?, ?)",
            PARAMETERS(db_text(query_text(&query, 0)), db_content(buffer_text(&content), content.length)),
            err);
    }
    buffer_dispose(&content);
    struct error second_failure;
    ok = query_end(&query, "answers", ok ? err : &second_failure) && ok;
    return store_commit(store, ok, err);
}
