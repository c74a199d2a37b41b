/* Searching around hits. A match that the search missed often has others like it in its rows. */
#include "search.h"

#define HIT_NEIGHBOURS 3

static void list_whole_row(const struct work *work, enum side side, uint32_t row, struct pair_list *out)
{
    for (uint32_t other = 0; other < work->space.rows[other_side(side)]; other++)
        if (!work->space.self || other != row)
            PUSH(out, pair_from_side(work->space, side, row, other));
}

/* Rounds see a small share of any row, so two hits in one row stand for many more, and it is searched whole.
 */
static bool list_pairs_near_hits(struct search *search, enum side side, const struct pair_list *fresh,
                                 struct pair_list *out, struct error *err)
{
    struct work *work = search->work;
    const struct pair_list *hits = &work->standing.hits;
    uint32_t *counts = xcalloc(work->space.rows[side], sizeof *counts);
    for (size_t i = 0; i < hits->count; i++) {
        counts[pair_row(hits->items[i], side)]++;
        if (work->space.self)
            counts[pair_row(hits->items[i], other_side(side))]++;
    }
    double covered = sweep_covered(&work->standing.tally);
    double by_chance = (double)hits->count / work->space.rows[side];
    double row_cost =
        work->space.rows[other_side(side)] *
        (searches_by_lineups(work) ? work->question.sizes.record[other_side(side)] : single_cost(work));
    struct row_list rows = {0};
    for (size_t i = 0; i < fresh->count; i++) {
        uint32_t row = pair_row(fresh->items[i], side);
        if (counts[row] >= 2 + 10 * by_chance && (counts[row] - 1) / covered * match_value(work) > row_cost)
            list_whole_row(work, side, row, out);
        else if (counts[row] > 0)
            PUSH(&rows, row);
        counts[row] = 0;
    }
    bool ok = pool_neighbours(&search->pool, work, side, (struct row_set){rows.items, rows.count},
                              HIT_NEIGHBOURS, out, err);
    free(rows.items);
    free(counts);
    return ok;
}

static void list_fresh_hits(const struct work *work, struct pair_list *out)
{
    const struct sweep_record *record = &work->question.sweep;
    for (size_t r = record->search.followed_rounds; r < record->rounds.count; r++) {
        const struct pair_list *leads = &record->rounds.items[r].leads;
        for (size_t i = 0; i < leads->count; i++)
            if (pair_list_holds(&work->standing.hits, leads->items[i]))
                PUSH(out, leads->items[i]);
    }
}

static struct wave wave_of_unseen(const struct search *search, struct pair_list *pairs)
{
    struct wave wave = {.anchor = LEFT, .aside = true};
    pair_list_sort(pairs);
    for (size_t i = 0; i < pairs->count; i++) {
        const struct pooled *pooled = pool_find(&search->pool, pairs->items[i]);
        if (!ledger_find(&search->work->question.ledger, pairs->items[i]).first &&
            !(pooled && pooled->shown > 0))
            PUSH(searches_by_lineups(search->work) ? &wave.together : &wave.alone, pairs->items[i]);
    }
    return wave;
}

/* In a lookup a hit closes its row, so there is nothing more to find there. */
bool search_rows_of_hits(struct search *search, struct error *err)
{
    struct work *work = search->work;
    struct pair_list fresh = {0};
    struct pair_list near = {0};
    if (!counts_rows(work))
        list_fresh_hits(work, &fresh);
    work_mutex_lock(work);
    work->question.sweep.search.followed_rounds = work->question.sweep.rounds.count;
    work_mutex_unlock(work);
    bool ok = fresh.count == 0 || (list_pairs_near_hits(search, LEFT, &fresh, &near, err) &&
                                   list_pairs_near_hits(search, RIGHT, &fresh, &near, err));
    struct wave wave = wave_of_unseen(search, &near);
    ok = ok && (wave.alone.count + wave.together.count == 0 || ask_wave(search, &wave, err));
    wave_dispose(&wave);
    pair_list_dispose(&near);
    pair_list_dispose(&fresh);
    return ok;
}
