/* The session file. Each write is committed before it returns, unless it stands between store_begin and
 * store_commit. One thread uses a store at a time. */
#ifndef FDJ_STORE_STORE_H
#define FDJ_STORE_STORE_H

#include "fdj/model/money.h"
#include "fdj/table/table.h"

struct store;

/* Never overwrites a file. A NULL path keeps the session in memory. */
struct store *store_create(const char *path, struct error *err);

/* Refuses, each by name, a foreign or damaged file, a newer format and a second writer. A writer migrates an
 * older format. A reader sees it as if migrated, and leaves the file alone. */
struct store *store_open(const char *path, bool read_only, struct error *err);

/* True if the file begins as a session does, whatever its name. */
bool store_is_session(const char *path);

/* Leaves one self-contained file. */
void store_close(struct store *store);

/* If the file was deleted, moved or replaced, writes the session out again, goes on in that copy and tells
 * the listener. Fails if the work cannot be saved. Every write makes this check first. */
bool store_check_file(struct store *store, struct error *err);

/* Where the work is kept now, borrowed until the store closes. NULL in memory, or once the file is lost. */
const char *store_path(const struct store *store);

/* Hears what the user should know about the file. Notices wait while the listener is NULL. */
typedef void store_listener(void *context, const char *text);
void store_set_listener(struct store *store, store_listener *listener, void *context);

/* These nest. Passing ok = false rolls back, leaves `err` alone and returns false. */
bool store_begin(struct store *store, struct error *err);
bool store_commit(struct store *store, bool ok, struct error *err);

/* A self-join saves only the left table; loading the right then succeeds with NULL. */
bool store_save_table(struct store *store, enum side side, const struct table *table, struct error *err);
bool store_load_table(struct store *store, enum side side, struct table **table, struct error *err);

/* Named documents: JSON texts or packed bytes, of any size. Reading an absent one leaves `out` empty. */
bool store_put(struct store *store, const char *name, const void *bytes, size_t length, struct error *err);
bool store_get(struct store *store, const char *name, struct buffer *out, struct error *err);
bool store_put_pairs(struct store *store, const char *name, const struct pair_list *pairs, struct error *err);
bool store_get_pairs(struct store *store, const char *name, struct pair_list *pairs, struct error *err);

/* Verdicts are only ever appended. `question` is a digest of what was asked and of whom, and `stage` a
 * small number of the caller's. */
bool store_add_verdicts(struct store *store, const struct digest *question, unsigned stage,
                        const struct verdict *verdicts, size_t count, struct error *err);

/* Hands over all of a question's verdicts, without replies. A batch is one call of store_add_verdicts.
 * - Batches come in the order added, each one whole before the next begins. So if n verdicts had been added
 * at some moment, those are the first n handed over.
 * - Within a batch, the verdicts on one pair keep their order. Different pairs may change places. */
bool store_each_verdict(struct store *store, const struct digest *question,
                        void (*take)(void *context, pair_id pair, enum answer answer, unsigned stage),
                        void *context, struct error *err);

/* Hands over, in the order added, the verdicts on every pair that has a reply containing `text`. Packed noes,
 * which have no reply, are left out. `reply` is borrowed, and "" if there is none. */
bool store_each_reply_about(struct store *store, const struct digest *question, const char *text,
                            void (*take)(void *context, pair_id pair, enum answer answer, const char *reply),
                            void *context, struct error *err);

/* Appends the pair's latest reply, if it has one. */
bool store_get_reply(struct store *store, const struct digest *question, pair_id pair, struct buffer *out,
                     struct error *err);

/* What the user says of one pair, under one question. */
struct label {
    pair_id pair;
    enum answer answer; /* yes, no, or ANSWER_NONE for a note alone */
    const char *note;   /* or NULL */
};

static inline bool label_is_blank(const struct label *label)
{
    return label->answer == ANSWER_NONE && !label->note;
}

/* Replaces the pair's label. A blank one deletes it. */
bool store_put_label(struct store *store, const struct digest *question, const struct label *label,
                     struct error *err);

/* The arguments are borrowed for the call. */
typedef void label_taker(void *context, const struct digest *question, const struct label *label);

/* Hands over a question's labels in no fixed order, or those of all questions if `question` is NULL. */
bool store_each_label(struct store *store, const struct digest *question, label_taker *take, void *context,
                      struct error *err);

/* Hands over one pair's label, if it has one. */
bool store_find_label(struct store *store, const struct digest *question, pair_id pair, label_taker *take,
                      void *context, struct error *err);

/* Paid answers other than verdicts. `store_cache_get` is false for an unknown key. */
bool store_cache_put(struct store *store, const struct digest *key, const void *bytes, size_t length,
                     struct error *err);
bool store_cache_get(struct store *store, const struct digest *key, struct buffer *out);

/* Adds all the answers of another session. */
bool store_cache_copy(struct store *store, struct store *from, struct error *err);

bool store_add_spending(struct store *store, enum purpose purpose, const struct spending *spending,
                        struct error *err);
bool store_get_spending(struct store *store, struct spending totals[PURPOSE_COUNT], struct error *err);

/* The commands given, oldest first, with UTC times such as 2026-01-31T09:30:00Z. */
bool store_add_journal(struct store *store, const char *command, struct error *err);
bool store_get_journal(struct store *store, struct strings *times, struct strings *commands,
                       struct error *err);

#endif
