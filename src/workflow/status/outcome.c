/* What became of each pair, and so what the output holds. */
#include "status.h"

/* Inferences belong to an attempt, and lapse with it. */
static const struct pair_list *inferred_pairs(const struct work *work)
{
    static const struct pair_list none = {0};
    return work->filter.locked ? &work->question.attempt->inferred : &none;
}

struct pair_view decide(const struct work *work, pair_id pair)
{
    struct entry entry = ledger_find(&work->question.ledger, pair);
    const struct annotation *annotation = design_annotation(&work->design, &work->question.digest, pair);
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

void list_annotated(const struct work *work, struct pair_list *out)
{
    for (size_t i = 0; i < work->design.annotations.count; i++)
        if (text_equal(work->design.annotations.items[i].question.hex, work->question.digest.hex))
            PUSH(out, work->design.annotations.items[i].pair);
    pair_list_sort(out);
}

void list_matches(const struct work *work, struct pair_list *out)
{
    struct pair_list annotated = {0};
    list_annotated(work, &annotated);
    const struct pair_list *sources[] = {&work->question.ledger.yeses, inferred_pairs(work)};
    for (size_t s = 0; s < COUNT_OF(sources); s++) {
        for (size_t i = 0; i < sources[s]->count; i++) {
            pair_id pair = sources[s]->items[i];
            if (!pair_list_holds(&annotated, pair) &&
                (s == 0 || !ledger_find(&work->question.ledger, pair).latest))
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
        count += annotation->answer && text_equal(annotation->question.hex, work->question.digest.hex);
    }
    return count;
}

void count_output(const struct work *work, struct view *view)
{
    const struct ledger *ledger = &work->question.ledger;
    struct pair_list pairs = {0};
    list_matches(work, &pairs);
    view->matches = pairs.count;
    view->undecided = ledger->undecided.count;
    bool joined = ledger_is_complete(ledger) || work_is_joined(work);
    view->true_recall =
        joined && work->settings.judge == JUDGE_KEY && !work->busy ? share_of_key(work, &pairs) : NAN;
    view->inferred = count_inferred(work);
    view->overruled = count_overruled(work);
    pair_list_dispose(&pairs);
}
