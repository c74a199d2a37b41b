/* What became of each pair, and lists of pairs. */
#include "ranking.h"
#include "stages.h"

/* Inferences belong to an attempt, and lapse with it. */
static const struct pair_list *inferred_pairs(const struct work *work)
{
    static const struct pair_list none = {0};
    return work->layout.locked ? &work->found.attempt->inferred : &none;
}

static struct pair_view decide(const struct work *work, pair_id pair)
{
    struct entry entry = ledger_find(&work->found.ledger, pair);
    const struct annotation *annotation = design_annotation(&work->design, &work->found.question, pair);
    struct pair_view shown = {entry.latest,
                              entry.latest,
                              entry.latest ? DECIDED_BY_JUDGE : DECIDED_BY_NOBODY,
                              entry.asked_in,
                              annotation ? annotation->note : NULL,
                              NAN};
    if (annotation && annotation->answer) {
        shown.outcome = annotation->answer;
        shown.decided_by = DECIDED_BY_USER;
    } else if (!entry.latest && pair_list_holds(inferred_pairs(work), pair)) {
        shown.outcome = ANSWER_YES;
        shown.decided_by = DECIDED_BY_INFERENCE;
    }
    return shown;
}

struct pair_view work_pair(struct work *work, pair_id pair)
{
    work_view(work);
    struct pair_view shown = decide(work, pair);
    size_t place = work->survey ? pair_list_find(&work->survey->matches, pair) : 0;
    if (work->survey && place < work->survey->matches.count)
        shown.cover = work->listed_cover[place];
    return shown;
}

static void list_annotated(const struct work *work, struct pair_list *out)
{
    for (size_t i = 0; i < work->design.annotations.count; i++)
        if (text_equal(work->design.annotations.items[i].question.hex, work->found.question.hex))
            PUSH(out, work->design.annotations.items[i].pair);
    pair_list_sort(out);
}

static void list_matches(const struct work *work, struct pair_list *out)
{
    struct pair_list annotated = {0};
    list_annotated(work, &annotated);
    const struct pair_list *sources[] = {&work->found.ledger.yeses, inferred_pairs(work)};
    for (size_t s = 0; s < COUNT_OF(sources); s++) {
        for (size_t i = 0; i < sources[s]->count; i++) {
            pair_id pair = sources[s]->items[i];
            if (!pair_list_holds(&annotated, pair) &&
                (s == 0 || !ledger_find(&work->found.ledger, pair).latest))
                PUSH(out, pair);
        }
    }
    for (size_t i = 0; i < annotated.count; i++)
        if (decide(work, annotated.items[i]).outcome == ANSWER_YES)
            PUSH(out, annotated.items[i]);
    pair_list_dispose(&annotated);
}

static double share_of_key(const struct work *work, const struct pair_list *found)
{
    double right = 0;
    for (size_t i = 0; i < found->count; i++)
        right += pair_list_holds(&work->key, found->items[i]);
    return work->key.count > 0 ? right / (double)work->key.count : 1;
}

size_t count_inferred(const struct work *work)
{
    const struct pair_list *inferred = inferred_pairs(work);
    size_t count = 0;
    for (size_t i = 0; i < inferred->count; i++)
        count += decide(work, inferred->items[i]).decided_by == DECIDED_BY_INFERENCE;
    return count;
}

size_t count_overruled(const struct work *work)
{
    size_t count = 0;
    for (size_t i = 0; i < work->design.annotations.count; i++) {
        const struct annotation *annotation = &work->design.annotations.items[i];
        count += annotation->answer && text_equal(annotation->question.hex, work->found.question.hex);
    }
    return count;
}

void count_output(const struct work *work, struct view *view)
{
    const struct ledger *ledger = &work->found.ledger;
    struct pair_list pairs = {0};
    list_matches(work, &pairs);
    view->matches = pairs.count;
    view->undecided = ledger->undecided.count;
    bool joined = ledger_is_complete(ledger) || layout_is_joined(work);
    view->true_recall =
        joined && work->settings.judge == JUDGE_KEY && !work->busy ? share_of_key(work, &pairs) : NAN;
    view->inferred = count_inferred(work);
    view->overruled = count_overruled(work);
    pair_list_dispose(&pairs);
}

static void list_sample(const struct work *work, struct pair_list *out)
{
    const struct pair_list *measured = work->survey ? &work->survey->matches : &work->found.sample.matches;
    struct ranking ranking = {0};
    for (size_t i = 0; i < measured->count; i++)
        PUSH(&ranking, (struct ranked_pair){work->survey ? -work->listed_cover[i] : 0, measured->items[i]});
    ranking_drain(&ranking, out);
    const struct pair_list *sampled = &work->found.ledger.sampled;
    for (size_t i = 0; i < sampled->count; i++)
        if (!pair_list_holds(measured, sampled->items[i]))
            PUSH(out, sampled->items[i]);
}

static void list_misses(const struct work *work, struct pair_list *out)
{
    const struct attempt *attempt = work->found.attempt;
    if (!attempt || !attempt->calibrated)
        return;
    const struct thresholds *thresholds =
        work->layout.locked ? &work->layout.locked_thresholds : &attempt->certified;
    for (size_t i = 0; i < attempt->drawn.matches.count; i++)
        if (!point_passes(point_at(&attempt->drawn.points, i), attempt->scaffold.count, thresholds))
            PUSH(out, attempt->drawn.matches.items[i]);
    pair_list_sort(out);
}

void work_list(struct work *work, enum pair_set set, struct pair_list *out)
{
    const struct ledger *ledger = &work->found.ledger;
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
    if (set == PAIRS_MISSES)
        list_misses(work, out);
    if (set == PAIRS_ANNOTATED)
        list_annotated(work, out);
    if (set == PAIRS_MATCHES || set == PAIRS_UNDECIDED)
        pair_list_sort(out);
}

void work_list_bar(struct work *work, size_t feature, bool with_accepted, unsigned bin, struct pair_list *out)
{
    const struct measure *measure =
        feature < work_view(work)->feature_count ? measure_of(work, feature) : NULL;
    struct ranking ranking = {0};
    for (size_t i = 0; measure && i < work->survey->matches.count; i++) {
        double cost = with_accepted ? fmin(measure->cover[i], work->accepted_cover[i]) : measure->cover[i];
        if (cover_bin(cost) == bin)
            PUSH(&ranking, (struct ranked_pair){-cost, work->survey->matches.items[i]});
    }
    out->count = 0;
    ranking_drain(&ranking, out);
}
