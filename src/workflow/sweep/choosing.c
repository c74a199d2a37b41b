/* Choosing the next wave from the pool. A wave is the likeliest pairs, and is kept small enough that what it
 * teaches can still be used, and that little is wasted if it finds nothing. */
#include "../data/ranking.h"
#include "search.h"

#include "fdj/plan/logistic.h"

/* A pair is asked alone from this chance on: a lineup would cost little less, and its pick must be confirmed
 * anyway. */
#define ALONE_CHANCE 0.4

/* The chances are rough, so a pair is passed over only if it seems this many times too dear. A lookup gives
 * up sooner, since most of the rows that stay open have no partner at all. */
#define HOPELESS 6
#define HOPELESS_IN_LOOKUP 2

/* A wave may expect this share of the matches in hand, and add this share to what the search has spent on
 * noes. */
#define GROWTH 0.6
#define WASTE_GROWTH 0.15

/* Early on, spending on noes may grow by this larger share, while a wave wastes less than this part of one
 * match's value. */
#define EARLY_WASTE_GROWTH 0.6
#define WASTE_IN_MATCHES 0.4

#define SMALLEST_WAVE 48
#define SMALLEST_SHARE 0.04 /* of all matches, by estimate */
#define SMALLEST_USER_WAVE 12
#define LARGEST_WAVE 200000

#define PAIRS_PER_ANCHOR 3 /* a first guess, for pricing */
#define MOST_SHOWINGS 3    /* after which a pair is asked alone */

/* The pool is too small once its worse half holds this share of the matches that a wave expects, and this
 * many. */
#define EDGE_SHARE 0.12
#define EDGE_MATCHES 0.3

#define ODDS_BINS 1024
#define ODDS_LIMIT 24.0F

struct chooser {
    const struct search *search;
    const struct work *work;
    double value;
    double most_for_match; /* that a pair may cost, for each match expected of it */
    bool with_lineups;
    double alone_chance;
    double lineup_price; /* of one pair in a lineup */
    bool *busy[2];       /* in a lookup: rows with a pair that is to be asked alone */
};

void wave_dispose(struct wave *wave)
{
    pair_list_dispose(&wave->alone);
    pair_list_dispose(&wave->together);
}

static bool is_open(const struct work *work, const struct pooled *pooled)
{
    return pooled->state == POOL_OPEN &&
           !(counts_rows(work) && work->standing.settled[LEFT][pair_row(pooled->pair, LEFT)]);
}

static double least_price(const struct chooser *chooser)
{
    return chooser->with_lineups ? chooser->lineup_price : single_cost(chooser->work);
}

static size_t odds_bin(const struct pooled *pooled)
{
    return (size_t)((ODDS_LIMIT - CLAMP(pooled->log_odds, -ODDS_LIMIT, ODDS_LIMIT)) / (2 * ODDS_LIMIT) *
                    (ODDS_BINS - 1));
}

/* About the `most` likeliest open pairs, best first, without those that are too unlikely to be asked in any
 * way. Each item's `pair` is its index in the pool. Sets what the wave knows of the pool as a whole. */
static struct ranking rank_best(const struct chooser *chooser, size_t most, struct wave *wave)
{
    const struct work *work = chooser->work;
    const struct pool *pool = &chooser->search->pool;
    size_t counts[ODDS_BINS] = {0};
    for (size_t i = 0; i < pool->count; i++)
        counts[odds_bin(&pool->items[i])] += is_open(work, &pool->items[i]);
    size_t last = 0;
    size_t open = 0;
    for (size_t bin = 0; bin < ODDS_BINS; open += counts[bin++]) {
        last = open < most ? bin : last;
        wave->expected += (double)counts[bin] *
                          chance_of_log_odds(ODDS_LIMIT * (1 - (2 * (double)bin + 1) / (ODDS_BINS - 1)));
    }
    wave->at_edge = open < SMALLEST_WAVE;
    double least_log_odds = -log(fmax(chooser->most_for_match / least_price(chooser) - 1, 0));
    struct ranking ranking = {0};
    for (size_t i = 0; i < pool->count; i++) {
        const struct pooled *pooled = &pool->items[i];
        if (pooled->log_odds >= least_log_odds && odds_bin(pooled) <= last && is_open(work, pooled))
            PUSH(&ranking, (struct ranked_pair){-pooled->log_odds, i});
    }
    ranking_sort(&ranking);
    return ranking;
}

double spent_on_noes(const struct work *work)
{
    const struct search_record *search = &work->question.sweep.search;
    double spent = 0;
    for (size_t s = 0; s < search->stretches.count; s++) {
        const struct stretch *stretch = &search->stretches.items[s];
        spent += fmax(stretch->cost - (double)stretch->matches * single_cost(work), 0);
    }
    return spent;
}

static double smallest_wave(const struct work *work)
{
    return work->settings.judge == JUDGE_USER
               ? SMALLEST_USER_WAVE
               : fmax(SMALLEST_WAVE, SMALLEST_SHARE * work->standing.all_matches);
}

static double most_matches(const struct work *work)
{
    return fmax(smallest_wave(work), GROWTH * (double)matches_in_hand(work));
}

static double waste_allowed(const struct work *work, double value)
{
    double spent = spent_on_noes(work);
    return fmax(fmin(EARLY_WASTE_GROWTH * spent, WASTE_IN_MATCHES * value), WASTE_GROWTH * spent);
}

/* A lookup asks about one pair of a row at a time, since a yes closes the row. */
static bool claim_rows(struct chooser *chooser, pair_id pair)
{
    if (!counts_rows(chooser->work))
        return true;
    bool *left = &chooser->busy[LEFT][pair_row(pair, LEFT)];
    bool *right = &chooser->busy[RIGHT][pair_row(pair, RIGHT)];
    if (*left || (*right && chooser->work->settings.one_to_one))
        return false;
    return *left = *right = true;
}

static void take_best(struct chooser *chooser, const struct ranking *ranking, struct wave *wave)
{
    const struct work *work = chooser->work;
    const struct pool *pool = &chooser->search->pool;
    double single = single_cost(work);
    double budget = fmax(waste_allowed(work, chooser->value), smallest_wave(work) * single / 2);
    double likely = most_matches(work);
    double at_edge = 0;
    double expected = 0;
    for (size_t taken = 0; taken < ranking->count && budget > 0 && likely > 0; taken++) {
        const struct pooled *pooled = &pool->items[ranking->items[taken].pair];
        double chance = chance_of_log_odds(pooled->log_odds);
        bool alone =
            !chooser->with_lineups || chance >= chooser->alone_chance || pooled->shown >= MOST_SHOWINGS;
        double price = alone ? single : chooser->lineup_price;
        if (chance * chooser->most_for_match < price ||
            (counts_rows(work) && chooser->busy[LEFT][pair_row(pooled->pair, LEFT)]) ||
            (alone && !claim_rows(chooser, pooled->pair)))
            continue;
        PUSH(alone ? &wave->alone : &wave->together, pooled->pair);
        budget -= (1 - chance) * price;
        likely -= chance;
        expected += chance;
        at_edge += pooled->reach > pool->share / 2 ? chance : 0;
    }
    wave->expected -= expected;
    wave->at_edge |= at_edge > fmax(EDGE_SHARE * expected, EDGE_MATCHES);
}

static double row_tokens(const struct search *search, pair_id pair, enum side side)
{
    return search->showing.tokens[side][pair_row(pair, side)];
}

/* An *anchor* is a row that a lineup shows with its candidate partners. It is paid for once, and they once
 * for each pair. */
static enum side cheaper_anchor(const struct search *search, const struct pair_list *pairs)
{
    double tokens[2] = {0};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        bool *seen = xcalloc(search->work->space.rows[side], sizeof *seen);
        for (size_t i = 0; i < pairs->count; i++) {
            bool *own = &seen[pair_row(pairs->items[i], side)];
            tokens[side] += (*own ? 0 : row_tokens(search, pairs->items[i], side)) +
                            row_tokens(search, pairs->items[i], other_side(side));
            *own = true;
        }
        free(seen);
    }
    return tokens[LEFT] <= tokens[RIGHT] ? LEFT : RIGHT;
}

/* Once a long record is in a lineup, its next candidates cost little. They are added until they take as many
 * tokens as it does. */
static void fill_up_anchors(const struct chooser *chooser, struct wave *wave)
{
    const struct search *search = chooser->search;
    const struct pool *pool = &search->pool;
    enum side anchor = wave->anchor;
    double *room = xcalloc(chooser->work->space.rows[anchor], sizeof *room);
    struct map chosen = {0};
    for (size_t i = 0; i < wave->together.count; i++)
        room[pair_row(wave->together.items[i], anchor)] = row_tokens(search, wave->together.items[i], anchor);
    for (size_t i = 0; i < wave->together.count; i++) {
        room[pair_row(wave->together.items[i], anchor)] -=
            row_tokens(search, wave->together.items[i], other_side(anchor));
        *map_slot(&chosen, wave->together.items[i]) = 1;
    }
    struct ranking more = {0};
    for (size_t p = 0; p < pool->count; p++) {
        const struct pooled *pooled = &pool->items[p];
        if (room[pair_row(pooled->pair, anchor)] > 0 && is_open(chooser->work, pooled) &&
            !map_get(&chosen, pooled->pair) &&
            chance_of_log_odds(pooled->log_odds) * chooser->most_for_match >=
                row_tokens(search, pooled->pair, other_side(anchor)))
            PUSH(&more, (struct ranked_pair){-pooled->log_odds, pooled->pair});
    }
    ranking_sort(&more);
    for (size_t i = 0; i < more.count; i++)
        if ((room[pair_row(more.items[i].pair, anchor)] -=
             row_tokens(search, more.items[i].pair, other_side(anchor))) >= 0)
            PUSH(&wave->together, more.items[i].pair);
    free(more.items);
    map_dispose(&chosen);
    free(room);
}

struct wave choose_wave(const struct search *search, double value, bool with_lineups)
{
    const struct work *work = search->work;
    const double *record = work->question.sizes.record;
    struct chooser chooser = {
        .search = search,
        .work = work,
        .value = value,
        .most_for_match = value * (counts_rows(work) && with_lineups ? HOPELESS_IN_LOOKUP : HOPELESS),
        .with_lineups = with_lineups,
        .alone_chance = may_leave_picks(work) && searches_by_lineups(work) ? INFINITY : ALONE_CHANCE,
        .lineup_price =
            fmin(record[LEFT], record[RIGHT]) +
            fmax(record[LEFT], record[RIGHT]) /
                fmax(PAIRS_PER_ANCHOR, fmax(record[LEFT], record[RIGHT]) / fmin(record[LEFT], record[RIGHT])),
        .busy = {xcalloc(work->space.rows[LEFT], sizeof(bool)),
                 xcalloc(work->space.rows[RIGHT], sizeof(bool))}};
    struct wave wave = {0};
    double budget = waste_allowed(work, value);
    double most = 2 * (budget / least_price(&chooser) + most_matches(work) + 4 * SMALLEST_WAVE);
    struct ranking ranking = rank_best(&chooser, (size_t)fmin(most, LARGEST_WAVE), &wave);
    take_best(&chooser, &ranking, &wave);
    if (wave.together.count > 0 && !work->space.self) {
        wave.anchor = cheaper_anchor(search, &wave.together);
        fill_up_anchors(&chooser, &wave);
    }
    free(ranking.items);
    free(chooser.busy[LEFT]);
    free(chooser.busy[RIGHT]);
    return wave;
}
