/* Checking a sweep. The verdicts are replayed in their order, and each round is drawn again at the moment
 * that it began. The bound itself is never stored: it is computed from the rounds and the verdicts whenever
 * the session is opened. */
#include "sweep.h"

#include <string.h>

#define MISMATCH(...) FAIL(err, ERROR_FAILED, __VA_ARGS__)

struct replay {
    const struct work *work;
    struct ledger ledger;
    size_t next;        /* the round to check next */
    uint64_t explained; /* verdicts marked as a round's that some round did ask for */
    bool ok;
    struct error *err;
};

static bool check_pairs_round(struct replay *replay, const struct sweep_round *round, size_t number,
                              struct error *err)
{
    const struct ledger *final = &replay->work->question.ledger;
    bool *closed = rows_closed_before(replay->work, round);
    struct pair_list drawn = {0};
    bool ok = count_open_pairs(&replay->ledger, closed) == round->open_pairs ||
              MISMATCH("round %zu miscounts the pairs that were open when it began", number);
    if (ok)
        round_draw(round, &replay->ledger, closed, &drawn);
    size_t leads = 0;
    for (size_t i = 0; ok && i < drawn.count; i++) {
        struct entry entry = ledger_find(final, drawn.items[i]);
        replay->explained += entry.asked_in == ASKED_SWEEP;
        leads += entry.first != ANSWER_NO;
        if (round->finished && !entry.first)
            ok = MISMATCH("round %zu drew the pair %s, which has no verdict", number,
                          name_pair(replay->work, drawn.items[i]).text);
        else if (round->finished && entry.first != ANSWER_NO &&
                 !pair_list_holds(&round->leads, drawn.items[i]))
            ok = MISMATCH("round %zu leaves out its hit %s", number,
                          name_pair(replay->work, drawn.items[i]).text);
    }
    pair_list_dispose(&drawn);
    free(closed);
    return ok && (!round->finished || leads == round->leads.count ||
                  MISMATCH("round %zu names hits that it did not draw", number));
}

static bool check_lineups_round(const struct work *work, const struct sweep_round *round, size_t number,
                                struct error *err)
{
    for (size_t i = 0; i < round->leads.count; i++) {
        pair_id pick = round->leads.items[i];
        if (!ledger_find(&work->question.ledger, pick).first)
            return MISMATCH("round %zu picked the pair %s, which has no verdict", number,
                            name_pair(work, pick).text);
        if (!round_covers(round, work->space, pick) && !pair_list_holds(&round->plants, pick))
            return MISMATCH("round %zu picked the pair %s, whose rows have different colours", number,
                            name_pair(work, pick).text);
    }
    return true;
}

static void check_rounds_begun(struct replay *replay)
{
    const struct sweep_record *record = &replay->work->question.sweep;
    struct error *err = replay->err;
    while (replay->ok && replay->next < record->rounds.count &&
           record->rounds.items[replay->next].position == replay->ledger.recorded) {
        const struct sweep_round *round = &record->rounds.items[replay->next];
        bool follows = round->key == round_key(round->seed, replay->next, &replay->ledger);
        size_t number = ++replay->next;
        replay->ok =
            (follows ||
             MISMATCH("the randomness of round %zu does not follow from the seed and the verdicts before it",
                      number)) &&
            (round->kind == ROUND_PAIRS ? check_pairs_round(replay, round, number, err)
                                        : check_lineups_round(replay->work, round, number, err));
    }
}

static void replay_verdict(void *context, pair_id pair, enum answer answer, unsigned stage)
{
    struct replay *replay = context;
    check_rounds_begun(replay);
    if (replay->ok && replay->next < replay->work->question.sweep.rounds.count)
        ledger_record(&replay->ledger, pair, answer, (enum asked_in)stage);
}

static uint64_t count_covered_pairs(const struct work *work, const struct sweep_round *round,
                                    const bool *closed)
{
    struct map left_rows = {0};
    uint64_t pairs = 0;
    for (uint32_t row = 0; row < work->space.rows[LEFT]; row++) {
        uint32_t *rows = map_slot(&left_rows, round_colour(round, work->space, LEFT, row));
        pairs += work->space.self ? *rows : 0;
        *rows += !closed || !closed[row];
    }
    for (uint32_t row = 0; !work->space.self && row < work->space.rows[RIGHT]; row++)
        pairs += map_get(&left_rows, round_colour(round, work->space, RIGHT, row));
    map_dispose(&left_rows);
    return pairs;
}

static bool shows_all_it_covers(const struct work *work, const struct sweep_round *round,
                                const struct lineups *lineups)
{
    bool *closed = rows_closed_before(work, round);
    struct pair_list shown = {0};
    for (size_t i = 0; i < lineups->count; i++)
        lineup_list_pairs(&lineups->items[i], work->space, &shown);
    pair_list_sort(&shown);
    uint64_t covered = 0;
    for (size_t i = 0; i < shown.count; i++)
        covered += round_covers(round, work->space, shown.items[i]) &&
                   !(closed && closed[pair_row(shown.items[i], LEFT)]);
    bool all = covered == count_covered_pairs(work, round, closed);
    pair_list_dispose(&shown);
    free(closed);
    return all;
}

/* Each round stored what it would ask. One plan more than there are rounds means that a round was dropped. */
static bool check_plans(struct work *work, struct error *err)
{
    const struct sweep_record *record = &work->question.sweep;
    bool ok = true;
    for (size_t i = 0; ok && i < record->rounds.count; i++) {
        struct lineups lineups = {0};
        if (record->rounds.items[i].kind == ROUND_LINEUPS)
            ok = lineups_load(&lineups, work->store, plan_name(work, i + 1).text, work->space, err) &&
                 (shows_all_it_covers(work, &record->rounds.items[i], &lineups) ||
                  MISMATCH("the lineups of round %zu leave out pairs whose rows share a colour", i + 1));
        lineups_dispose(&lineups);
    }
    struct buffer next = {0};
    ok = ok && store_get(work->store, plan_name(work, record->rounds.count + 1).text, &next, err) &&
         (next.length == 0 ||
          MISMATCH("round %zu was begun, and the file no longer lists it", record->rounds.count + 1));
    buffer_dispose(&next);
    return ok;
}

static bool check_rounds(struct work *work, struct strings *checked, struct error *err)
{
    const struct sweep_record *record = &work->question.sweep;
    struct replay replay = {.work = work, .ledger = ledger_for(work->space), .ok = true, .err = err};
    bool read = store_each_verdict(work->store, &work->question.digest, replay_verdict, &replay, err);
    if (read)
        check_rounds_begun(&replay);
    ledger_dispose(&replay.ledger);
    if (!read || !replay.ok)
        return false;
    if (replay.next < record->rounds.count)
        return MISMATCH("round %zu begins at a verdict that the file does not hold", replay.next + 1);
    if (!check_plans(work, err))
        return false;
    if (replay.explained != work->question.ledger.judged_in[ASKED_SWEEP])
        return MISMATCH("some pairs were drawn by a round that the file no longer lists");
    if (record->rounds.count > 0)
        strings_printf(
            checked, "The seed and the verdicts give the same %s, with the same hits, and none is left out.",
            figure_counted((double)record->rounds.count, "round", "rounds").text);
    return true;
}

static bool check_picks(struct work *work, struct strings *checked, struct error *err)
{
    bool passed = false;
    if (!work->standing.picks_stand)
        return true;
    if (!test_picks(work, true, &passed, err))
        return false;
    strings_printf(checked, "The precision test accepts the same %s picks.",
                   figure_count((double)work->question.sweep.picks.pairs.count).text);
    return passed ||
           MISMATCH("the precision test, replayed from the seed, does not accept the picks marked inferred");
}

bool verify_sweep(struct work *work, struct strings *checked, struct strings *limits, struct error *err)
{
    const struct standing *standing = &work->standing;
    if (!check_rounds(work, checked, err) || !check_picks(work, checked, err))
        return false;
    strings_printf(
        checked, "With %s found, the target allows %s missing, and the bound at delta %g allows at most %s.",
        figure_count((double)standing->kept).text, figure_count((double)standing->shortfall - 1).text,
        standing->delta, figure_count((double)standing->missing).text);
    strings_add(limits, "That no other session, or earlier copy of this file, tried other rounds first.");
    if (!isnan(standing->noticing))
        strings_printf(limits,
                       "That every lineup was really shown, or that the judge notices at least %s of the "
                       "missing matches in one. The certificate assumes this.",
                       figure_promise(standing->noticing).text);
    return true;
}
