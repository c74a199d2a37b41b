/* How far the search goes. Every match that it finds shortens the sweep, so a match has a value in tokens
 * (plan/sweep_cost.h). The search goes on while its latest stretches found matches for less than that. Hits
 * raise the value, and so send it on again. */
#include "search.h"
#include "../data/ranking.h"

/* The yield is measured over the latest stretches: as many as cost what this many matches are worth, or this
 * share of all that was spent on noes if that is less. It falls all the time, so the next stretch will yield
 * less than they did. */
#define WINDOW_IN_MATCHES 2.0
#define WINDOW_SHARE 0.5
#define NEXT_YIELD 0.7

/* Users want matches beyond the target too, so one is always worth this many single questions. */
#define LEAST_VALUE 12

#define FIRST_PAIRS_PER_ROW 6
#define WIDENING 4
#define LARGEST_POOL 2e6

#define HIT_NEIGHBOURS 3
#define TRIAL_LINEUPS 24 /* about, for deciding whether a trial can pay */

static double match_value(const struct work *work)
{
    return fmax(work->standing.outlook.match_value, LEAST_VALUE * single_cost(work));
}

bool search_pays(const struct search *search)
{
    const struct work *work = search->work;
    const struct search_record *record = &work->question.sweep.search;
    double value = match_value(work);
    if (work->standing.open_pairs == 0 && work->standing.found == work->standing.kept)
        return false;
    if (short_list_is_due(search))
        return true;
    if (value < 1.5 * search->dry_value)
        return false;
    double window = fmin(WINDOW_IN_MATCHES * value, WINDOW_SHARE * spent_on_noes(work) + 1);
    double cost = 0;
    double matches = 0;
    for (size_t i = record->stretches.count; i > record->first_stretch && cost < window; i--) {
        cost += record->stretches.items[i - 1].cost;
        matches += (double)record->stretches.items[i - 1].matches;
    }
    return (matches + 0.7) * NEXT_YIELD * value > cost;
}

static double rows_of(const struct work *work)
{
    return (double)work->space.rows[LEFT] + work->space.rows[RIGHT];
}

static bool can_widen(const struct search *search)
{
    return !search->pool.complete && search->work->question.sweep.search.pool_size <
                                         fmax(LARGEST_POOL, FIRST_PAIRS_PER_ROW * rows_of(search->work));
}

/* Hits that the search had shown already mean that the judge overlooks more than the trial said. */
static double overlooking(const struct search *search)
{
    const struct work *work = search->work;
    const struct trial_record *trial = &work->question.sweep.trial;
    double shown = 0;
    for (size_t i = 0; i < work->standing.hits.count; i++) {
        const struct pooled *pooled = pool_find(&search->pool, work->standing.hits.items[i]);
        shown += pooled && pooled->shown > 0;
    }
    double measured = ((double)trial->plants.count - trial->noticed + 2) / ((double)trial->plants.count + 10);
    return fmax(measured, shown / ((double)work->standing.hits.count + 2));
}

static bool rank_pool(struct search *search, struct error *err)
{
    struct work *work = search->work;
    struct search_record *record = &work->question.sweep.search;
    record->pool_size = fmax(fmax(record->pool_size, FIRST_PAIRS_PER_ROW * rows_of(work)),
                             is_large_join(work) ? LARGEST_POOL : 0);
    if (!search->pool_is_current && !(measure_features(work, SCOPE_ALL, err) &&
                                      pool_fill(&search->pool, work, record->pool_size, &search->shown, err)))
        return false;
    search->pool_is_current = true;
    pool_update_chances(&search->pool, work, overlooking(search));
    return progress_check(&work->progress, err);
}

static void tell_few_matches(struct search *search, double with_lineups)
{
    struct work *work = search->work;
    if (!search->told_few_matches && isinf(work->settings.noticing))
        work_say(work,
                 "Too few matches are known to test lineups on, so the proof goes pair by pair, for about %s "
                 "tokens. If you trust the judge to notice 60%% of the matches in a lineup, set noticing to "
                 "0.6, for about %s.",
                 figure_count(work->standing.outlook.rest.tokens).text, figure_count(with_lineups).text);
    search->told_few_matches = true;
}

static bool awaits_trial(const struct work *work)
{
    return allows_lineups(work) && work->question.sweep.trial.state == TRIAL_NOT_RUN;
}

static bool run_trial_on(struct search *search, const struct pair_list *plantable, struct error *err)
{
    if (!rank_pool(search, err))
        return false;
    struct ranking ranking = {0};
    for (size_t i = 0; i < plantable->count; i++) {
        const struct pooled *pooled = pool_find(&search->pool, plantable->items[i]);
        PUSH(&ranking, (struct ranked_pair){pooled ? pooled->score : -INFINITY, plantable->items[i]});
    }
    struct pair_list hardest_first = {0};
    ranking_drain(&ranking, &hardest_first);
    bool ok = run_trial(search->work, &search->showing, &hardest_first, err);
    search->showing.tiling.limits = lineup_limits_of(search->work);
    pair_list_dispose(&hardest_first);
    return ok;
}

bool try_lineups(struct search *search, struct error *err)
{
    struct work *work = search->work;
    if (!awaits_trial(work))
        return true;
    struct sweep_prices prices = hoped_prices(work);
    struct sweep_position position = position_of(work, &work->standing);
    double missing = work->standing.outlook.missing;
    double hoped =
        bill_cost(sweep_bill(&prices, &position, missing)) +
        TRIAL_LINEUPS * fmin(prices.limits.tokens, 25 * (prices.record[LEFT] + prices.record[RIGHT]));
    prices.noticing = LEAST_NOTICING;
    double assumed = sweep_bill(&prices, &position, missing).tokens;
    prices.noticing = 0;
    double alone = bill_cost(sweep_bill(&prices, &position, missing));
    if (hoped >= alone && !may_leave_picks(work))
        return true;
    struct pair_list plantable = {0};
    list_plantable(work, &plantable);
    bool ok = plantable.count < FEWEST_PLANTS || run_trial_on(search, &plantable, err);
    if (plantable.count < FEWEST_PLANTS && work->question.sweep.rounds.count > 0 && assumed < alone / 2)
        tell_few_matches(search, assumed);
    pair_list_dispose(&plantable);
    return ok;
}

/* The trial waits until lineups are wanted, so that it can plant the hardest matches that single questions
 * found. */
static bool choose_with_trial(struct search *search, struct wave *wave, struct error *err)
{
    struct work *work = search->work;
    if (awaits_trial(work)) {
        *wave = choose_wave(search, match_value(work), true);
        bool wanted = wave->together.count > wave->alone.count ||
                      (may_leave_picks(work) && work->standing.matches.count >= 4 * (size_t)FEWEST_PLANTS);
        wave_dispose(wave);
        if (wanted && !try_lineups(search, err))
            return false;
    }
    *wave = choose_wave(search, match_value(work), searches_by_lineups(work));
    return true;
}

bool search_on(struct search *search, struct error *err)
{
    struct work *work = search->work;
    struct search_record *record = &work->question.sweep.search;
    if (short_list_is_due(search))
        return (counts_rows(work) || try_lineups(search, err)) &&
               (!short_list_is_due(search) || show_short_list(search, err));
    struct wave wave = {0};
    if (!rank_pool(search, err) || !choose_with_trial(search, &wave, err))
        return false;
    work_mutex_lock(work);
    record->expected = fmax(wave.expected, 0);
    work_mutex_unlock(work);
    bool ok = true;
    if (wave.at_edge && can_widen(search)) {
        record->pool_size = fmin(WIDENING * record->pool_size, LARGEST_POOL);
        search->pool_is_current = false;
    } else if (wave.alone.count + wave.together.count == 0) {
        search->dry_value = match_value(work);
    } else {
        ok = ask_wave(search, &wave, err);
    }
    wave_dispose(&wave);
    return ok;
}

static void list_whole_row(const struct work *work, enum side side, uint32_t row, struct pair_list *out)
{
    for (uint32_t other = 0; other < work->space.rows[other_side(side)]; other++)
        if (!work->space.self || other != row)
            PUSH(out, side == LEFT ? pair_in(work->space, row, other) : pair_in(work->space, other, row));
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
    double covered = 0;
    for (size_t i = 0; i < work->standing.tally.count; i++)
        covered += work->standing.tallies[i].share;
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

/* The stretch is taken out of the yield that decides how far the search goes, as it is no part of that order.
 */
bool search_rows_of_hits(struct search *search, struct error *err)
{
    struct work *work = search->work;
    struct sweep_record *record = &work->question.sweep;
    struct pair_list fresh = {0};
    for (size_t r = record->search.followed_rounds; r < record->rounds.count && !counts_rows(work); r++)
        for (size_t i = 0; i < record->rounds.items[r].leads.count; i++)
            if (ledger_find(&work->question.ledger, record->rounds.items[r].leads.items[i]).latest ==
                    ANSWER_YES &&
                pair_list_holds(&work->standing.hits, record->rounds.items[r].leads.items[i]))
                PUSH(&fresh, record->rounds.items[r].leads.items[i]);
    struct pair_list near = {0};
    bool ok = fresh.count == 0 || (list_pairs_near_hits(search, LEFT, &fresh, &near, err) &&
                                   list_pairs_near_hits(search, RIGHT, &fresh, &near, err));
    pair_list_sort(&near);
    struct wave wave = {.anchor = LEFT};
    for (size_t i = 0; i < near.count; i++) {
        const struct pooled *pooled = pool_find(&search->pool, near.items[i]);
        if (!ledger_find(&work->question.ledger, near.items[i]).first && !(pooled && pooled->shown > 0))
            PUSH(searches_by_lineups(work) ? &wave.together : &wave.alone, near.items[i]);
    }
    record->search.followed_rounds = record->rounds.count;
    if (ok && wave.alone.count + wave.together.count > 0) {
        ok = ask_wave(search, &wave, err);
        if (ok) {
            work_mutex_lock(work);
            struct stretch *stretch = &record->search.stretches.items[record->search.stretches.count - 1];
            stretch->cost = 0;
            stretch->matches = 0;
            work_mutex_unlock(work);
        }
    }
    wave_dispose(&wave);
    pair_list_dispose(&near);
    pair_list_dispose(&fresh);
    return ok;
}
