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
#define PRIOR_MATCHES 0.7 /* added to those found, so that one empty stretch does not end the search */

/* A pool that ran out is tried again once a match is worth this many times more. */
#define RETRY_VALUE 1.5

/* Users want matches beyond the target too, so one is always worth this many single questions. */
#define LEAST_VALUE 12

#define FIRST_PAIRS_PER_ROW 6
#define WIDENING 4
#define LARGEST_POOL 2e6

#define TRIAL_LINEUPS 24 /* about, for deciding whether a trial can pay */

double match_value(const struct work *work)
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
    if (value < RETRY_VALUE * search->dry_value)
        return false;
    double window = fmin(WINDOW_IN_MATCHES * value, WINDOW_SHARE * spent_on_noes(work) + 1);
    double cost = 0;
    double matches = 0;
    for (size_t i = record->stretches.count; i > record->first_stretch && cost < window; i--) {
        cost += record->stretches.items[i - 1].cost;
        matches += (double)record->stretches.items[i - 1].matches;
    }
    return (matches + PRIOR_MATCHES) * NEXT_YIELD * value > cost;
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

/* Hits that the search had shown already mean that the judge overlooks more than the trial said. One such hit
 * is to be expected anyway. */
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
    return fmax(measured, (shown - 1) / ((double)work->standing.hits.count + 2));
}

static void enlarge_pool(struct search *search, double size)
{
    struct search_record *record = &search->work->question.sweep.search;
    work_mutex_lock(search->work);
    search->pool_is_current &= size <= record->pool_size;
    record->pool_size = fmax(record->pool_size, size);
    work_mutex_unlock(search->work);
}

bool rank_pool(struct search *search, struct error *err)
{
    struct work *work = search->work;
    struct search_record *record = &work->question.sweep.search;
    enlarge_pool(search, fmax(FIRST_PAIRS_PER_ROW * rows_of(work), is_large_join(work) ? LARGEST_POOL : 0));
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
                 figure_count(roughly(work->standing.outlook.rest.tokens)).text,
                 figure_count(roughly(with_lineups)).text);
    search->told_few_matches = true;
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
    search->showing.sizing.limits = lineup_limits_of(search->work);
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
        TRIAL_LINEUPS * fmin(prices.limits.tokens,
                             sqrt(USUAL_LINEUP_PAIRS) * (prices.record[LEFT] + prices.record[RIGHT]));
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
        enlarge_pool(search, fmin(WIDENING * record->pool_size, LARGEST_POOL));
    } else if (wave.alone.count + wave.together.count == 0) {
        search->dry_value = match_value(work);
    } else {
        ok = ask_wave(search, &wave, err);
    }
    wave_dispose(&wave);
    return ok;
}
