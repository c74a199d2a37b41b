/* A model is asked about two records once, however many rows repeat them.
 *
 * Each pair of rows still has a verdict of its own, and is drawn, covered and counted as any other, so no
 * bound changes: none assumes that verdicts are independent. A no reaches a copy only when that pair is
 * wanted, since there can be millions. A yes goes to all its copies at once, so that the output never holds
 * one and lacks another.
 *
 * An answer key and the user see ids, and so can tell copies apart. They are asked about each. */
#include "filing.h"

#define FILED_AT_ONCE 4096

static bool has_copies(struct work *work)
{
    if (work->settings.judge != JUDGE_MODEL)
        return false;
    if (!work->copies.first[LEFT])
        work->copies = copies_find(work->tables);
    return work->copies.any;
}

struct sharing {
    struct work *work;
    const struct judge_request *request;
    struct shared_verdicts *shared;
};

static struct sharing sharing_of(struct work *work, const struct judge_request *request)
{
    bool first = request->ledger == &work->question.ledger;
    return (struct sharing){work, request,
                            first ? &work->question.shared_first : &work->question.shared_second};
}

static enum answer answer_of(const struct sharing *sharing, pair_id pair)
{
    return ledger_find(sharing->request->ledger, pair).latest;
}

/* NULL if no pair with these records has a verdict. */
static pair_id *source_of(const struct sharing *sharing, pair_id pair)
{
    uint32_t place = map_get(&sharing->shared->places, copies_key(&sharing->work->copies, pair));
    return place ? &sharing->shared->sources.items[place - 1] : NULL;
}

static void note_source(const struct sharing *sharing, pair_id pair)
{
    struct shared_verdicts *shared = sharing->shared;
    if (!copies_concern(&sharing->work->copies, pair) || !answer_of(sharing, pair))
        return;
    pair_id *source = source_of(sharing, pair);
    if (!source) {
        PUSH(&shared->sources, pair);
        *map_slot(&shared->places, copies_key(&sharing->work->copies, pair)) =
            (uint32_t)shared->sources.count;
    } else if (answer_of(sharing, *source) == ANSWER_UNDECIDED) {
        *source = pair;
    }
}

static void note_stored(void *sharing, pair_id pair, enum answer answer, unsigned stage)
{
    (void)answer, (void)stage;
    note_source(sharing, pair);
}

static bool load_sources(struct sharing *sharing, struct error *err)
{
    const struct digest *question = sharing->request->question;
    if (text_equal(sharing->shared->question.hex, question->hex))
        return true;
    shared_verdicts_dispose(sharing->shared);
    work_mutex_lock(sharing->work);
    bool ok = store_each_verdict(sharing->work->store, question, note_stored, sharing, err);
    work_mutex_unlock(sharing->work);
    if (ok)
        sharing->shared->question = *question;
    return ok;
}

bool divide_pairs(struct work *work, const struct judge_request *request, const struct pair_list *pairs,
                  struct division *division, struct error *err)
{
    *division = (struct division){0};
    if (!has_copies(work)) {
        pair_list_append(&division->to_ask, pairs);
        return true;
    }
    struct sharing sharing = sharing_of(work, request);
    if (!load_sources(&sharing, err))
        return false;
    struct map taken = {0};
    for (size_t i = 0; i < pairs->count; i++) {
        pair_id pair = pairs->items[i];
        const pair_id *source = source_of(&sharing, pair);
        bool is_retry = answer_of(&sharing, pair) == ANSWER_UNDECIDED;
        bool is_open = !source || (is_retry && answer_of(&sharing, *source) == ANSWER_UNDECIDED);
        bool asks = is_open && (*map_slot(&taken, copies_key(&work->copies, pair)))++ == 0;
        PUSH(asks ? &division->to_ask : &division->copies, pair);
    }
    map_dispose(&taken);
    return true;
}

/* The words of a plain no are not worth a row for each copy. Those of a no about shortened records are what
 * marks it as one. */
static bool read_reply(const struct sharing *sharing, pair_id source, struct buffer *reply, struct error *err)
{
    struct work *work = sharing->work;
    bool is_plain_no = answer_of(sharing, source) == ANSWER_NO &&
                       sharing->shared == &work->question.shared_first &&
                       !map_get(&work->question.shortened.standing, source);
    if (is_plain_no)
        return true;
    work_mutex_lock(work);
    bool ok = store_get_reply(work->store, sharing->request->question, source, reply, err);
    work_mutex_unlock(work);
    return ok;
}

static bool answer_copies(const struct sharing *sharing, const struct pair_list *copies, struct error *err)
{
    struct verdict *verdicts = xcalloc(copies->count, sizeof *verdicts);
    struct strings replies = {0};
    size_t count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < copies->count; i++) {
        const pair_id *source = source_of(sharing, copies->items[i]);
        if (!source || answer_of(sharing, *source) == answer_of(sharing, copies->items[i]))
            continue;
        struct buffer reply = {0};
        ok = read_reply(sharing, *source, &reply, err);
        verdicts[count++] = (struct verdict){copies->items[i], answer_of(sharing, *source), reply.data};
        PUSH(&replies, reply.data);
    }
    ok = ok && (count == 0 || file_verdicts(sharing->work, sharing->request, verdicts, count, NULL, err));
    progress_add(&sharing->work->progress, count);
    strings_dispose(&replies);
    free(verdicts);
    return ok;
}

/* A copy of a match that only a lineup found is such a match too, which the sweep's trial must know. Only a
 * very large group of copies can be interrupted, and the next request then completes it. */
static bool spread_yes(const struct sharing *sharing, pair_id source, struct error *err)
{
    struct work *work = sharing->work;
    struct judge_request request = *sharing->request;
    request.asked_in = ledger_find(request.ledger, source).asked_in == ASKED_PICK ? ASKED_PICK : ASKED_COPY;
    struct pair_list copies = {0};
    copies_list(&work->copies, source, settings_need_one_partner(&work->settings), &copies);
    struct verdict *verdicts = xcalloc(LESSER(copies.count, FILED_AT_ONCE), sizeof *verdicts);
    struct buffer reply = {0};
    bool ok = read_reply(sharing, source, &reply, err);
    for (size_t next = 0; ok && next < copies.count;) {
        size_t count = 0;
        for (; next < copies.count && count < FILED_AT_ONCE; next++)
            if (!answer_of(sharing, copies.items[next]))
                verdicts[count++] = (struct verdict){copies.items[next], ANSWER_YES, reply.data};
        ok = (count == 0 || file_verdicts(work, &request, verdicts, count, NULL, err)) &&
             (next == copies.count || progress_check(&work->progress, err));
    }
    buffer_dispose(&reply);
    free(verdicts);
    pair_list_dispose(&copies);
    return ok;
}

static bool spread_yeses(const struct sharing *sharing, struct error *err)
{
    const struct copies *copies = &sharing->work->copies;
    const struct pair_list *yeses = &sharing->request->ledger->yeses;
    struct shared_verdicts *shared = sharing->shared;
    for (; shared->spread_yeses < yeses->count; shared->spread_yeses++) {
        pair_id yes = yeses->items[shared->spread_yeses];
        if (!copies_concern(copies, yes) || map_get(&shared->spread, copies_key(copies, yes)))
            continue;
        if (!spread_yes(sharing, yes, err))
            return false;
        *map_slot(&shared->spread, copies_key(copies, yes)) = 1;
    }
    return true;
}

bool share_verdicts(struct work *work, const struct judge_request *request, struct division *division,
                    struct error *err)
{
    bool ok = true;
    if (has_copies(work)) {
        struct sharing sharing = sharing_of(work, request);
        for (size_t i = 0; i < division->to_ask.count; i++)
            note_source(&sharing, division->to_ask.items[i]);
        ok = answer_copies(&sharing, &division->copies, err) &&
             (request->ledger != &work->question.ledger || spread_yeses(&sharing, err));
    }
    pair_list_dispose(&division->to_ask);
    pair_list_dispose(&division->copies);
    return ok;
}
