/* Named documents. */
#include "database.h"
#include "packing.h"

enum {
    PART_BYTES = 16 << 20, /* SQLite limits the size of one value */
};

bool store_put(struct store *store, const char *name, const void *bytes, size_t length, struct error *err)
{
    if (!store_begin(store, err))
        return false;
    bool ok = db_run(store, "DELETE FROM documents WHERE name = ?", PARAMETERS(db_text(name)), err);
    for (size_t at = 0; ok && at < length; at += PART_BYTES)
        ok = db_run(store, "INSERT INTO documents VALUES (?, ?, ?)",
                    PARAMETERS(db_text(name), db_integer((int64_t)(at / PART_BYTES)),
                               db_content((const char *)bytes + at, LESSER(length - at, PART_BYTES))),
                    err);
    return store_commit(store, ok, err);
}

bool store_get(struct store *store, const char *name, struct buffer *out, struct error *err)
{
    buffer_truncate(out, 0);
    struct query query = query_start(
        store, "SELECT part, content FROM documents WHERE name = ? ORDER BY part", PARAMETERS(db_text(name)));
    for (uint64_t part = 0; query_next(&query); part++) {
        query_require(&query, query_count(&query, 0, part) == part);
        query_add_bytes(&query, 1, out);
    }
    return query_end(&query, "documents", err);
}

bool store_put_pairs(struct store *store, const char *name, const struct pair_list *pairs, struct error *err)
{
    struct buffer packed = {0};
    pairs_pack(pairs, &packed);
    bool ok = store_put(store, name, packed.data, packed.length, err);
    buffer_dispose(&packed);
    return ok;
}

bool store_get_pairs(struct store *store, const char *name, struct pair_list *pairs, struct error *err)
{
    struct buffer packed = {0};
    bool ok = store_get(store, name, &packed, err) &&
              (pairs_unpack(&packed, pairs) || db_damaged(store, "an invalid list of pairs", err));
    buffer_dispose(&packed);
    return ok;
}
