/* Single pairs and lists of pairs, as the screen and the report show them. */
#include "../data/ranking.h"
#include "view.h"

struct pair_view work_pair(struct work *work, pair_id pair)
{
    work_view(work);
    struct pair_view shown = decide(work, pair);
    size_t index = work->measurements ? pair_list_find(&work->measurements->matches, pair) : 0;
    if (work->measurements && index < work->measurements->matches.count)
        shown.cover = work->listed_cover[index];
    return shown;
}

static void list_sample(const struct work *work, struct pair_list *out)
{
    const struct pair_list *measured =
        work->measurements ? &work->measurements->matches : &work->question.sample.matches;
    struct ranking ranking = {0};
    for (size_t i = 0; i < measured->count; i++)
        PUSH(&ranking,
             (struct ranked_pair){work->measurements ? -work->listed_cover[i] : 0, measured->items[i]});
    ranking_drain(&ranking, out);
    const struct pair_list *sampled = &work->question.ledger.sampled;
    for (size_t i = 0; i < sampled->count; i++)
        if (!pair_list_holds(measured, sampled->items[i]))
            PUSH(out, sampled->items[i]);
}

static void list_misses(const struct work *work, struct pair_list *out)
{
    const struct attempt *attempt = work->question.attempt;
    if (!attempt || !attempt->calibrated)
        return;
    const struct thresholds *thresholds =
        work->filter.locked ? &work->filter.locked_thresholds : &attempt->certified;
    for (size_t i = 0; i < attempt->drawn.matches.count; i++)
        if (!point_passes(point_at(&attempt->drawn.points, i), attempt->scaffold.count, thresholds))
            PUSH(out, attempt->drawn.matches.items[i]);
    pair_list_sort(out);
}

void work_list(struct work *work, enum pair_set set, struct pair_list *out)
{
    const struct ledger *ledger = &work->question.ledger;
    work_view(work);
    out->count = 0;
    if (set == PAIRS_SAMPLE)
        list_sample(work, out);
    if (set == PAIRS_MATCHES)
        list_matches(work, out);
    for (size_t i = ledger->yeses.count; set == PAIRS_RECENT && i-- > 0;)
        PUSH(out, ledger->yeses.items[i]);
    if (set == PAIRS_UNDECIDED || set == PAIRS_REJECTED)
        pair_list_append(out, set == PAIRS_UNDECIDED ? &ledger->undecided : &ledger->rejected);
    if (set == PAIRS_UNDECIDED)
        pair_list_append(out, &work->standing.doubtful);
    if (set == PAIRS_HITS || set == PAIRS_DISPUTED || set == PAIRS_CONTESTED)
        pair_list_append(out, set == PAIRS_HITS       ? &work->standing.hits
                              : set == PAIRS_DISPUTED ? &work->standing.disputed
                                                      : &work->standing.contested);
    if (set == PAIRS_CANDIDATES)
        list_candidates(work, out);
    if (set == PAIRS_MISSES)
        list_misses(work, out);
    if (set == PAIRS_ANNOTATED)
        list_labelled(work, out);
    if (set == PAIRS_MATCHES || set == PAIRS_UNDECIDED)
        pair_list_sort(out);
}

double work_cover(struct work *work, size_t feature, pair_id pair)
{
    const struct measure *measure =
        feature < work_view(work)->feature_count ? measure_of(work, feature) : NULL;
    if (!measure || !measure->feature)
        return NAN;
    size_t index = pair_list_find(&work->measurements->matches, pair);
    return index < work->measurements->matches.count ? measure->cover[index] : NAN;
}

void work_list_bar(struct work *work, size_t feature, bool with_accepted, unsigned bin, struct pair_list *out)
{
    const struct measure *measure =
        feature < work_view(work)->feature_count ? measure_of(work, feature) : NULL;
    struct ranking ranking = {0};
    for (size_t i = 0; measure && i < work->measurements->matches.count; i++) {
        double cost = with_accepted ? fmin(measure->cover[i], work->accepted_cover[i]) : measure->cover[i];
        if (cover_bin(cost) == bin)
            PUSH(&ranking, (struct ranked_pair){-cost, work->measurements->matches.items[i]});
    }
    out->count = 0;
    ranking_drain(&ranking, out);
}
