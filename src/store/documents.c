/* Named documents, remembered answers, spending and the journal. */
#include "database.h"
#include "packing.h"

#include <math.h>

enum {
    PART_BYTES = 16 << 20
}; /* SQLite limits the size of one value */

static const char *const purpose_names[PURPOSE_COUNT] = {"labelling", "construction", "inference",
                                                         "refinement"};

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

/* A server may claim any number of tokens, and a total must stay an integer that can be loaded again. */
static struct parameter tally(uint64_t count)
{
    return db_integer((int64_t)LESSER(count, (uint64_t)1 << 53));
}

bool store_add_spending(struct store *store, enum purpose purpose, const struct spending *spending,
                        struct error *err)
{
    return db_write(
        store,
        "INSERT INTO spending VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (purpose) DO UPDATE SET "
        "calls = calls + ?2, input_tokens = min(input_tokens + ?3, 1 << 53), "
        "output_tokens = min(output_tokens + ?4, 1 << 53), unpriced_calls = unpriced_calls + ?5, "
        "usd = usd + ?6",
        PARAMETERS(db_text(purpose_names[purpose]), tally(spending->calls), tally(spending->input_tokens),
                   tally(spending->output_tokens), tally(spending->unpriced_calls), db_real(spending->usd)),
        err);
}

bool store_get_spending(struct store *store, struct spending totals[PURPOSE_COUNT], struct error *err)
{
    for (size_t purpose = 0; purpose < PURPOSE_COUNT; purpose++)
        totals[purpose] = (struct spending){0};
    struct query query = query_start(
        store, "SELECT purpose, calls, input_tokens, output_tokens, unpriced_calls, usd FROM spending", NULL);
    while (query_next(&query)) {
        struct spending *total = &totals[query_choice(&query, 0, purpose_names, PURPOSE_COUNT)];
        total->calls = query_count(&query, 1, INT64_MAX);
        total->input_tokens = query_count(&query, 2, INT64_MAX);
        total->output_tokens = query_count(&query, 3, INT64_MAX);
        total->unpriced_calls = query_count(&query, 4, INT64_MAX);
        total->usd = sqlite3_column_double(query.statement, 5);
        query_require(&query, isfinite(total->usd) && total->usd >= 0);
    }
    return query_end(&query, "spending", err);
}

bool store_add_journal(struct store *store, const char *command, struct error *err)
{
    return db_write(store, "INSERT INTO journal VALUES (NULL, strftime('%Y-%m-%dT%H:%M:%SZ', 'now'), ?)",
                    PARAMETERS(db_text(command)), err);
}

bool store_get_journal(struct store *store, struct strings *times, struct strings *commands,
                       struct error *err)
{
    struct query query = query_start(store, "SELECT time, command FROM journal ORDER BY id", NULL);
    while (query_next(&query)) {
        strings_add(times, query_text(&query, 0));
        strings_add(commands, query_text(&query, 1));
    }
    return query_end(&query, "journal", err);
}
