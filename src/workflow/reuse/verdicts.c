/* Copying verdicts and second opinions. Each pair brings only its latest verdict.
 *
 * The yeses keep their order, since a lookup takes the earlier of two partners as the better. The sweep knows
 * by a yes's position whether it needs a second opinion, so each run of yeses that are alike in that becomes
 * one stretch of its search. A disputed pair therefore stays disputed, and no other is asked about again. */
#include "reuse.h"

#include "../sweep/sweep.h"

#define STORED_AT_ONCE 65536

struct copier {
    const struct reuse *reuse;
    const struct digest *earlier_question, *question;
    const struct ledger *earlier;
    struct ledger copied;
    bool with_surplus;

    /* Verdicts of one stage that wait to be stored, and their replies. */
    struct {
        struct verdict *items;
        size_t count, capacity;
    } batch;
    struct strings replies;
    enum asked_in stage;

    bool ok;
    struct error *err;
};

static void store_batch(struct copier *copier)
{
    copier->ok =
        copier->ok && (copier->batch.count == 0 ||
                       store_add_verdicts(copier->reuse->work->store, copier->question, copier->stage,
                                          copier->batch.items, copier->batch.count, copier->err));
    copier->batch.count = 0;
    strings_dispose(&copier->replies);
}

static bool is_first_opinion(const struct copier *copier)
{
    return copier->earlier == &copier->reuse->earlier->question.ledger;
}

/* The present answer key may differ from the earlier one, and it alone is the judge. */
static bool may_copy(const struct copier *copier, pair_id pair, enum answer answer)
{
    const struct work *work = copier->reuse->work;
    return !ledger_find(&copier->copied, pair).first &&
           (work->settings.judge != JUDGE_KEY ||
            answer == (pair_list_holds(&work->key, pair) ? ANSWER_YES : ANSWER_NO));
}

/* Gives `pair` the verdict on the earlier pair `source`. A no about shortened records counts as the present
 * settings say. */
static void copy_verdict(struct copier *copier, pair_id source, pair_id pair, enum asked_in stage)
{
    const struct work *earlier = copier->reuse->earlier;
    enum answer answer = ledger_find(copier->earlier, source).latest;
    bool shortened = is_first_opinion(copier) &&
                     map_get(&earlier->question.shortened.standing, source) == SHORTENED_STANDS;
    if (shortened)
        answer = copier->reuse->work->settings.allow_shortened ? ANSWER_NO : ANSWER_UNDECIDED;
    if (!copier->ok || !may_copy(copier, pair, answer))
        return;
    if (stage != copier->stage || copier->batch.count >= STORED_AT_ONCE)
        store_batch(copier);
    struct buffer reply = {0};
    if (earlier->settings.judge == JUDGE_MODEL &&
        (answer != ANSWER_NO || shortened || !is_first_opinion(copier)))
        copier->ok = copier->ok &&
                     store_get_reply(earlier->store, copier->earlier_question, source, &reply, copier->err);
    copier->stage = stage;
    PUSH(&copier->batch, (struct verdict){pair, answer, reply.data});
    PUSH(&copier->replies, reply.data);
    ledger_record(&copier->copied, pair, answer, stage);
}

/* The yeses of first opinions are left to copy_yeses. */
static void take_stored(void *context, pair_id source, enum answer stored, unsigned stage)
{
    (void)stored, (void)stage;
    struct copier *copier = context;
    enum answer answer = ledger_find(copier->earlier, source).latest;
    pair_id pair = 0;
    if (answer != ANSWER_NONE && (answer != ANSWER_YES || !is_first_opinion(copier)) &&
        row_map_pair(&copier->reuse->rows, source, copier->with_surplus, &pair))
        copy_verdict(copier, source, pair, ASKED_REUSED);
}

static void copy_stored(struct copier *copier, bool with_surplus)
{
    const struct changes *changes = copier->reuse->rows.changes;
    if (!copier->ok || (with_surplus && changes[LEFT].gone + changes[RIGHT].gone == 0))
        return;
    copier->with_surplus = with_surplus;
    bool read = store_each_verdict(copier->reuse->earlier->store, copier->earlier_question, take_stored,
                                   copier, copier->err);
    copier->ok = copier->ok && read;
}

static void extend_stretches(struct search_record *search, uint64_t end, bool surprising)
{
    if (search->stretches.count == 0 ||
        search->stretches.items[search->stretches.count - 1].surprising != surprising)
        PUSH(&search->stretches, (struct stretch){.surprising = surprising});
    search->stretches.items[search->stretches.count - 1].end = end;
}

/* The sweep's trial must know which matches only lineups found, and which are mere copies. */
static enum asked_in stage_of_yes(enum asked_in earlier)
{
    return earlier == ASKED_PICK || earlier == ASKED_COPY ? earlier : ASKED_REUSED;
}

/* A new row that repeats an old record gets its yeses here, so that they share their need of a second
 * opinion. */
static void copy_yeses(struct copier *copier, struct search_record *search)
{
    const struct work *work = copier->reuse->work;
    const struct ledger *earlier = copier->earlier;
    struct copies copies = copies_find(work->tables);
    struct pair_list same = {0};
    for (size_t i = 0; i < earlier->yeses.count; i++) {
        pair_id source = earlier->yeses.items[i];
        pair_id pair = 0;
        if (!row_map_pair(&copier->reuse->rows, source, true, &pair) || !may_copy(copier, pair, ANSWER_YES))
            continue;
        enum asked_in stage = stage_of_yes(ledger_find(earlier, source).asked_in);
        copy_verdict(copier, source, pair, stage);
        same.count = 0;
        if (work->settings.judge == JUDGE_MODEL)
            copies_list(&copies, pair, settings_need_one_partner(&work->settings), &same);
        for (size_t j = 0; j < same.count; j++)
            copy_verdict(copier, source, same.items[j], stage == ASKED_PICK ? stage : ASKED_COPY);
        extend_stretches(search, copier->copied.recorded,
                         needs_second_opinion(copier->reuse->earlier, earlier->yes_positions.items[i]));
    }
    pair_list_dispose(&same);
    copies_dispose(&copies);
}

static struct copier copier_new(const struct reuse *reuse, const struct ledger *earlier,
                                const struct digest *earlier_question, const struct digest *question,
                                struct error *err)
{
    return (struct copier){.reuse = reuse,
                           .earlier_question = earlier_question,
                           .question = question,
                           .earlier = earlier,
                           .copied = ledger_for(reuse->work->space),
                           .ok = true,
                           .err = err};
}

static bool copier_finish(struct copier *copier, uint64_t *count)
{
    store_batch(copier);
    *count = copier->copied.judged;
    ledger_dispose(&copier->copied);
    free(copier->batch.items);
    return copier->ok;
}

static bool copy_first_opinions(struct reuse *reuse, struct search_record *search, struct error *err)
{
    const struct question_state *earlier = &reuse->earlier->question;
    struct copier copier =
        copier_new(reuse, &earlier->ledger, &earlier->digest, &reuse->work->question.digest, err);
    copy_stored(&copier, false);
    copy_yeses(&copier, search);
    copy_stored(&copier, true);
    if (search->stretches.count > 0)
        search->stretches.items[search->stretches.count - 1].end = copier.copied.recorded;
    return copier_finish(&copier, &reuse->origin.counts.verdicts);
}

static bool copy_second_opinions(struct reuse *reuse, struct error *err)
{
    const struct question_state *earlier = &reuse->earlier->question;
    const struct digest *question = &earlier->sweep.second.question;
    struct copier copier = copier_new(reuse, &earlier->second, question, question, err);
    copy_stored(&copier, false);
    copy_stored(&copier, true);
    return copier_finish(&copier, &reuse->origin.counts.second_opinions);
}

bool copy_verdicts(struct reuse *reuse, struct error *err)
{
    struct work *work = reuse->work;
    struct sweep_record record = {0};
    if (!sweep_record_load(&record, work->store, &work->question.digest, work->space, err))
        return false;
    free(record.second.model);
    record.second = reuse->earlier->question.sweep.second;
    record.second.model = xstrdup(record.second.model);
    bool ok = copy_first_opinions(reuse, &record.search, err) && copy_second_opinions(reuse, err);
    if (work->question.sample.size > 0)
        record.search.learned_matches = reuse->earlier->question.sweep.search.learned_matches;
    ok = ok && sweep_record_save(&record, work->store, &work->question.digest, err);
    sweep_record_dispose(&record);
    return ok;
}
