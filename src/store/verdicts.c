/* The ledger of verdicts. Whatever an auditor would look up is a row of `verdicts`. An answer key also gives
 * millions of noes without a word of reply, and those of one batch share a row of `packed_noes`, which notes
 * the last verdict before it so that the two tables can be read as one sequence. */
#include "database.h"
#include "packing.h"

#include "fdj/base/map.h"

enum {
    FEWEST_PACKED = 16, /* a smaller batch is all rows */
    MOST_PACKED = 1 << 20,
    MOST_STAGE = 255,
};

static const char *const answer_names[] = {
    [ANSWER_NONE] = "withdrawn", [ANSWER_NO] = "no", [ANSWER_YES] = "yes", [ANSWER_UNDECIDED] = "undecided"};

#define QUESTION_ID "(SELECT id FROM questions WHERE digest = ?1)"

struct batch {
    struct store *store;
    const struct digest *question;
    unsigned stage;
};

static bool is_bare_no(const struct verdict *verdict)
{
    return verdict->answer == ANSWER_NO && !verdict->reply;
}

static bool add_row(const struct batch *batch, const struct verdict *verdict, struct error *err)
{
    return db_run(batch->store, "INSERT INTO verdicts VALUES (NULL, " QUESTION_ID ", ?2, ?3, ?4, ?5, ?6)",
                  PARAMETERS(db_text(batch->question->hex), db_integer(batch->stage),
                             db_integer(pair_row(verdict->pair, LEFT)),
                             db_integer(pair_row(verdict->pair, RIGHT)),
                             db_text(answer_names[verdict->answer]), db_text(verdict->reply)),
                  err);
}

static bool add_packed(const struct batch *batch, const struct pair_list *noes, struct error *err)
{
    struct buffer packed = {0};
    pairs_pack(noes, &packed);
    bool ok = db_run(batch->store,
                     "INSERT INTO packed_noes VALUES (NULL, " QUESTION_ID
                     ", ?2, (SELECT ifnull(max(id), 0) FROM verdicts), ?3, ?4)",
                     PARAMETERS(db_text(batch->question->hex), db_integer(batch->stage),
                                db_integer((int64_t)noes->count), db_blob(packed.data, packed.length)),
                     err);
    buffer_dispose(&packed);
    return ok;
}

static bool add_batch(const struct batch *batch, const struct verdict *verdicts, size_t count,
                      struct error *err)
{
    /* A pair with any row in the batch has only rows, which keeps its verdicts in order. */
    struct map in_rows = {0};
    bool pack = count >= FEWEST_PACKED;
    for (size_t i = 0; pack && i < count; i++)
        if (!is_bare_no(&verdicts[i]))
            *map_slot(&in_rows, verdicts[i].pair) = 1;
    struct pair_list noes = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        if (pack && !map_get(&in_rows, verdicts[i].pair))
            PUSH(&noes, verdicts[i].pair);
        else
            ok = add_row(batch, &verdicts[i], err);
    }
    ok = ok && (noes.count == 0 || add_packed(batch, &noes, err));
    pair_list_dispose(&noes);
    map_dispose(&in_rows);
    return ok;
}

bool store_add_verdicts(struct store *store, const struct digest *question, unsigned stage,
                        const struct verdict *verdicts, size_t count, struct error *err)
{
    if (!store_begin(store, err))
        return false;
    struct batch batch = {store, question, stage};
    bool ok = db_run(store, "INSERT OR IGNORE INTO questions (digest) VALUES (?)",
                     PARAMETERS(db_text(question->hex)), err);
    for (size_t at = 0; ok && at < count; at += MOST_PACKED)
        ok = add_batch(&batch, verdicts + at, LESSER(count - at, MOST_PACKED), err);
    return store_commit(store, ok, err);
}

struct reader {
    struct pair_space space;
    void (*take)(void *context, pair_id pair, enum answer answer, unsigned stage);
    void *context;
    struct buffer packed;
    struct pair_list noes;
};

static void hand_over(const struct reader *reader, struct query *query, pair_id pair, enum answer answer,
                      unsigned stage)
{
    query_require(query, pair_space_holds(reader->space, pair));
    if (!query->invalid)
        reader->take(reader->context, pair, answer, stage);
}

static void read_row(const struct reader *reader, struct query *query)
{
    unsigned stage = (unsigned)query_count(query, 1, MOST_STAGE);
    pair_id pair = query_pair(query, 2);
    hand_over(reader, query, pair, query_choice(query, 4, answer_names, COUNT_OF(answer_names)), stage);
}

static void read_packed(struct reader *reader, struct query *query)
{
    unsigned stage = (unsigned)query_count(query, 1, MOST_STAGE);
    buffer_truncate(&reader->packed, 0);
    query_add_bytes(query, 3, &reader->packed);
    query_require(query, pairs_unpack(&reader->packed, &reader->noes) &&
                             reader->noes.count == query_count(query, 2, MOST_PACKED));
    for (size_t i = 0; i < reader->noes.count; i++)
        hand_over(reader, query, reader->noes.items[i], ANSWER_NO, stage);
}

bool store_each_verdict(struct store *store, const struct digest *question,
                        void (*take)(void *context, pair_id pair, enum answer answer, unsigned stage),
                        void *context, struct error *err)
{
    struct reader reader = {.take = take, .context = context};
    if (!db_read_space(store, &reader.space, err))
        return false;
    struct query rows = query_start(store,
                                    "SELECT id, stage, left_row, right_row, answer FROM verdicts "
                                    "WHERE question = " QUESTION_ID " ORDER BY id",
                                    PARAMETERS(db_text(question->hex)));
    struct query packs = query_start(store,
                                     "SELECT after_verdict, stage, pair_count, pairs FROM packed_noes "
                                     "WHERE question = " QUESTION_ID " ORDER BY id",
                                     PARAMETERS(db_text(question->hex)));
    for (bool row = query_next(&rows), pack = query_next(&packs); row || pack;) {
        if (row && (!pack || query_count(&rows, 0, INT64_MAX) <= query_count(&packs, 0, INT64_MAX))) {
            read_row(&reader, &rows);
            row = query_next(&rows);
        } else {
            read_packed(&reader, &packs);
            pack = query_next(&packs);
        }
    }
    buffer_dispose(&reader.packed);
    pair_list_dispose(&reader.noes);
    bool rows_ok = query_end(&rows, "verdicts", err);
    return query_end(&packs, "verdicts", err) && rows_ok;
}

bool store_each_reply_about(struct store *store, const struct digest *question, const char *text,
                            void (*take)(void *context, pair_id pair, enum answer answer, const char *reply),
                            void *context, struct error *err)
{
    struct pair_space space;
    if (!db_read_space(store, &space, err))
        return false;
    struct query query = query_start(
        store,
        "SELECT left_row, right_row, answer, ifnull(reply, '') FROM verdicts WHERE question = " QUESTION_ID
        " AND (left_row, right_row) IN (SELECT left_row, right_row FROM verdicts WHERE question "
        "= " QUESTION_ID " AND instr(reply, ?2)) ORDER BY id",
        PARAMETERS(db_text(question->hex), db_text(text)));
    while (query_next(&query)) {
        pair_id pair = query_pair(&query, 0);
        enum answer answer = (enum answer)query_choice(&query, 2, answer_names, COUNT_OF(answer_names));
        const char *reply = query_text(&query, 3);
        query_require(&query, pair_space_holds(space, pair));
        if (!query.invalid)
            take(context, pair, answer, reply);
    }
    return query_end(&query, "verdicts", err);
}

bool store_get_reply(struct store *store, const struct digest *question, pair_id pair, struct buffer *out,
                     struct error *err)
{
    struct query query = query_start(store,
                                     "SELECT reply FROM verdicts WHERE question = " QUESTION_ID
                                     " AND left_row = ?2 AND right_row = ?3 AND reply IS NOT NULL "
                                     "ORDER BY id DESC LIMIT 1",
                                     PARAMETERS(db_text(question->hex), db_integer(pair_row(pair, LEFT)),
                                                db_integer(pair_row(pair, RIGHT))));
    if (query_next(&query))
        buffer_add_text(out, query_text(&query, 0));
    return query_end(&query, "verdicts", err);
}
