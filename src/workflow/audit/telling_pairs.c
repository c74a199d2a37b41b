/* Pairs on which a condition's wording shows. Random pairs would all be plain noes, and the closest pairs
 * plain yeses. So the nearest neighbours of random rows are put in order of likeness. Half of the picks are
 * spread over that order, more densely near its top, since matches may be rare. The rest go where the judge's
 * answers to those turn from yes to no. */
#include "../data/ranking.h"
#include "audit.h"

#include "fdj/base/numbers.h"
#include "fdj/propose/propose.h"

#define MOST_ROWS 300
#define DEPTH 4 /* neighbours of a row under each feature */

struct features {
    struct feature **items;
    size_t count, capacity;
};

static bool build_features(struct work *work, struct features *features, struct error *err)
{
    struct proposals starters = {0};
    propose_starters(work->tables, &work->progress, &starters);
    struct extract_context context = {.tables = work->tables, .progress = &work->progress};
    bool ok = progress_check(&work->progress, err);
    for (size_t i = 0; ok && i < starters.count; i++) {
        PUSH(features, build_definition(starters.items[i].definition, &context, err));
        ok = features->items[i];
    }
    proposals_dispose(&starters);
    return ok;
}

/* Random pairs are among the candidates too, for tables whose records have no word in common. */
static bool list_candidates(struct work *work, const struct features *features, size_t wanted,
                            struct pair_list *out, struct error *err)
{
    struct random random = random_stream(work->settings.seed, "telling pairs", 0);
    uint32_t *order = random_permutation(&random, work->space.rows[LEFT]);
    struct row_set rows = {order, LESSER(work->space.rows[LEFT], MOST_ROWS)};
    uint32_t nearest[MOST_ROWS * DEPTH];
    bool ok = true;
    for (size_t f = 0; ok && f < features->count; f++) {
        ok = feature_nearest(features->items[f], LEFT, rows, DEPTH, nearest, &work->progress);
        for (size_t i = 0; ok && i < rows.count * DEPTH; i++)
            if (nearest[i] != NO_ROW)
                PUSH(out, pair_in(work->space, order[i / DEPTH], nearest[i]));
    }
    for (size_t i = 0; i < 2 * wanted; i++)
        PUSH(out, pair_draw(work->space, &random));
    pair_list_sort(out);
    free(order);
    return ok || progress_stopped(err);
}

/* The features' units differ, so a pair's score is the sum of its ranks under each. */
static void sort_by_likeness(const struct features *features, struct pair_list *pairs)
{
    struct ranking ranking = {0};
    for (size_t i = 0; i < pairs->count; i++)
        PUSH(&ranking, (struct ranked_pair){0, pairs->items[i]});
    double *values = xcalloc(pairs->count, sizeof *values);
    for (size_t f = 0; f < features->count; f++) {
        for (size_t i = 0; i < ranking.count; i++)
            values[i] = feature_value(features->items[f], ranking.items[i].pair);
        sort_doubles(values, ranking.count);
        for (size_t i = 0; i < ranking.count; i++)
            ranking.items[i].score += (double)doubles_below(
                values, ranking.count, feature_value(features->items[f], ranking.items[i].pair));
    }
    free(values);
    pairs->count = 0;
    ranking_drain(&ranking, pairs);
}

/* Picks `count` more candidates from those at `from` to `to`, or from just beyond if these run out. A `bias`
 * of 1 spreads them evenly, and a larger one crowds them toward `from`. */
static void pick(bool *picked, size_t total, size_t from, size_t to, size_t count, double bias)
{
    for (size_t i = 0; i < count; i++) {
        size_t at =
            from + (size_t)(pow((double)i / (double)GREATER(count - 1, 1), bias) * (double)(to - from));
        while (picked[at])
            at = (at + 1) % total;
        picked[at] = true;
    }
}

static void list_picked(const struct pair_list *candidates, const bool *picked, struct pair_list *out)
{
    out->count = 0;
    for (size_t i = 0; i < candidates->count; i++)
        if (picked[i])
            PUSH(out, candidates->items[i]);
}

/* How many of the judged picks stand before the turn: the cut with most yeses before it and noes after it. */
static size_t picks_before_turn(const struct work *work, const struct pair_list *picks)
{
    size_t turn = 0;
    long lead = 0, best = 0;
    for (size_t i = 0; i < picks->count; i++) {
        lead += ledger_is_yes(&work->question.ledger, picks->items[i]) ? 1 : -1;
        if (lead > best) {
            best = lead;
            turn = i + 1;
        }
    }
    return turn;
}

static size_t place_of(const struct pair_list *candidates, pair_id pair)
{
    size_t place = 0;
    while (candidates->items[place] != pair)
        place++;
    return place;
}

static bool pick_and_judge(struct work *work, const struct pair_list *candidates, size_t wanted,
                           struct pair_list *out, struct error *err)
{
    size_t total = candidates->count, count = LESSER(wanted, total), first = (count + 1) / 2;
    bool *picked = xcalloc(total, sizeof *picked);
    pick(picked, total, 0, total - 1, first, 2);
    list_picked(candidates, picked, out);
    bool ok = ask_judge(work, out, ASKED_BY_HAND, err);
    if (ok) {
        size_t turn = picks_before_turn(work, out);
        size_t from = place_of(candidates, out->items[turn - LESSER(turn, 1)]);
        size_t to = place_of(candidates, out->items[LESSER(turn + 1, first - 1)]);
        pick(picked, total, from, to, count - first, 1);
        list_picked(candidates, picked, out);
    }
    free(picked);
    return ok;
}

bool choose_telling_pairs(struct work *work, size_t wanted, struct pair_list *out, struct error *err)
{
    work_step(work, "Choosing pairs to try", PURPOSE_LABELLING, 0);
    struct features features = {0};
    struct pair_list candidates = {0};
    bool ok =
        build_features(work, &features, err) && list_candidates(work, &features, wanted, &candidates, err);
    if (ok) {
        sort_by_likeness(&features, &candidates);
        ok = pick_and_judge(work, &candidates, wanted, out, err);
    }
    for (size_t f = 0; f < features.count; f++)
        feature_free(features.items[f]);
    free(features.items);
    pair_list_dispose(&candidates);
    return ok;
}
