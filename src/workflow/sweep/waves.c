/* Asking a wave. Its lineups are stored first. Their replies are remembered, so a wave that was stopped is
 * asked again for nothing, and a later run knows which pairs have been shown. */
#include "../data/ranking.h"
#include "search.h"

#include <stdio.h>

/* The search's lineups hold records that look alike, which is harder than the trial's random ones. So they
 * are smaller. */
#define SHARE_OF_LIMIT 0.6

static struct name wave_name(const struct work *work, unsigned number)
{
    char kind[24];
    snprintf(kind, sizeof kind, "lineups/%u", number);
    return name_by_digest(kind, &work->question.digest);
}

bool load_waves(struct search *search, struct error *err)
{
    struct work *work = search->work;
    bool ok = true;
    for (unsigned number = 1; ok && number <= work->question.sweep.search.waves; number++) {
        search->latest_lineups = search->shown.count;
        work_mutex_lock(work);
        ok = lineups_load(&search->shown, work->store, wave_name(work, number).text, work->space, err);
        work_mutex_unlock(work);
    }
    return ok;
}

bool searches_by_lineups(const struct work *work)
{
    return present_noticing(work) > 0 && count_blind_plants(work) == 0;
}

/* Takes the best pick of each left row that still has no partner. */
static void take_best_of_rows(const struct work *work, struct pair_list *picks, struct pair_list *batch)
{
    bool *busy = xmemdup(work->standing.settled[LEFT], work->space.rows[LEFT], sizeof *busy);
    size_t kept = 0;
    batch->count = 0;
    for (size_t i = 0; i < picks->count; i++) {
        uint32_t row = pair_row(picks->items[i], LEFT);
        if (!busy[row])
            PUSH(batch, picks->items[i]);
        else if (!work->standing.settled[LEFT][row])
            picks->items[kept++] = picks->items[i];
        busy[row] = true;
    }
    picks->count = kept;
    free(busy);
}

static bool confirm_by_rows(struct search *search, struct pair_list *picks, struct error *err)
{
    struct work *work = search->work;
    struct ranking ranking = {0};
    for (size_t i = 0; i < picks->count; i++) {
        const struct pooled *pooled = pool_find(&search->pool, picks->items[i]);
        PUSH(&ranking, (struct ranked_pair){pooled ? -pooled->score : INFINITY, picks->items[i]});
    }
    picks->count = 0;
    ranking_drain(&ranking, picks);
    struct pair_list batch = {0};
    bool ok = true;
    while (ok && picks->count > 0) {
        recount_standing(work);
        take_best_of_rows(work, picks, &batch);
        ok = ask_judge(work, &batch, ASKED_PICK, err);
    }
    pair_list_dispose(&batch);
    return ok;
}

static void leave_picks(struct work *work, const struct pair_list *picks)
{
    struct pair_list *left = &work->question.sweep.picks.pairs;
    work_mutex_lock(work);
    for (size_t i = 0; i < picks->count; i++)
        if (!ledger_find(&work->question.ledger, picks->items[i]).first)
            PUSH(left, picks->items[i]);
    pair_list_sort(left);
    work_mutex_unlock(work);
}

/* Shows the latest wave's lineups, and adds what they cost. */
static bool show_latest(struct search *search, double *cost, struct error *err)
{
    struct work *work = search->work;
    struct lineups lineups = {search->shown.items + search->latest_lineups,
                              search->shown.count - search->latest_lineups, 0};
    struct pair_list picks = {0};
    *cost += bill_cost((struct bill){lineups_tokens(&search->showing, &lineups), (double)lineups.count});
    work_step(work, "Searching in lineups", PURPOSE_REFINEMENT, 0);
    bool ok = show_lineups(work, &lineups, &picks, NULL, err);
    work_step(work, "Confirming picks", PURPOSE_REFINEMENT, (double)picks.count);
    if (ok && may_leave_picks(work))
        leave_picks(work, &picks);
    else if (ok)
        ok = counts_rows(work) ? confirm_by_rows(search, &picks, err)
                               : ask_judge(work, &picks, ASKED_PICK, err);
    pair_list_dispose(&picks);
    return ok;
}

/* Takes over the lineups. */
static bool store_lineups(struct search *search, struct lineups *lineups, struct error *err)
{
    struct work *work = search->work;
    struct search_record *record = &work->question.sweep.search;
    search->latest_lineups = search->shown.count;
    for (size_t i = 0; i < lineups->count; i++)
        PUSH(&search->shown, lineups->items[i]);
    pool_mark_shown(&search->pool, work->space, lineups->items, lineups->count);
    struct pair_list stored = lineups_as_stored(lineups);
    work_mutex_lock(work);
    bool ok = store_put_pairs(work->store, wave_name(work, record->waves + 1).text, &stored, err);
    record->waves += ok;
    record->wave_open = ok;
    ok = ok && sweep_record_save(&work->question.sweep, work->store, &work->question.digest, err);
    work_mutex_unlock(work);
    pair_list_dispose(&stored);
    free(lineups->items);
    *lineups = (struct lineups){0};
    return ok;
}

struct meter {
    uint64_t judged, matches;
    double lineups;
};

static struct meter start_meter(const struct work *work)
{
    return (struct meter){work->question.ledger.judged, matches_in_hand(work), 0};
}

static bool end_wave(struct work *work, const struct meter *meter, struct error *err)
{
    double asked = (double)work->question.ledger.judged - (double)meter->judged;
    return end_stretch(work, meter->lineups + fmax(asked, 0) * single_cost(work), meter->matches, err);
}

bool ask_wave(struct search *search, const struct wave *wave, struct error *err)
{
    struct work *work = search->work;
    struct meter meter = start_meter(work);
    work_step(work, "Searching, best first", PURPOSE_REFINEMENT, (double)wave->alone.count);
    if (!ask_judge(work, &wave->alone, ASKED_SEARCH, err))
        return false;
    struct lineups lineups = {0};
    struct sizing sizing = search->showing.sizing;
    sizing.limits.pairs = (unsigned)ceil(SHARE_OF_LIMIT * sizing.limits.pairs);
    if (wave->together.count > 0)
        lineups_of_pairs(&sizing, &wave->together, wave->anchor, &lineups);
    return (lineups.count == 0 ||
            (store_lineups(search, &lineups, err) && show_latest(search, &meter.lineups, err))) &&
           (wave->aside ? end_stretch_aside(work, err) : end_wave(work, &meter, err));
}

bool show_wave(struct search *search, struct lineups *lineups, struct error *err)
{
    return store_lineups(search, lineups, err) && resume_wave(search, err);
}

bool resume_wave(struct search *search, struct error *err)
{
    struct meter meter = start_meter(search->work);
    return (!allows_lineups(search->work) || show_latest(search, &meter.lineups, err)) &&
           end_wave(search->work, &meter, err);
}
