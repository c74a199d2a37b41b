/* What became of each pair, and so what the output holds. */
#include "status.h"

/* The matches that went into the output without a verdict, sorted. They rest on an attempt or on the sweep's
 * test of its picks, and leave the output once that no longer holds. */
static const struct pair_list *inferred_pairs(const struct work *work)
{
    static const struct pair_list none = {0};
    if (work->standing.picks_stand)
        return &work->question.sweep.picks.pairs;
    return work->filter.locked ? &work->question.attempt->inferred : &none;
}

static enum withheld why_withheld(const struct standing *standing, pair_id pair)
{
    const struct pair_list *lists[] = {[WITHHELD_DISPUTED] = &standing->disputed,
                                       [WITHHELD_DOUBTFUL] = &standing->doubtful,
                                       [WITHHELD_SPARE] = &standing->spare,
                                       [WITHHELD_CONTESTED] = &standing->contested};
    for (enum withheld why = WITHHELD_DISPUTED; why <= WITHHELD_CONTESTED; why++)
        if (lists[why]->count > 0 && pair_list_holds(lists[why], pair))
            return why;
    return WITHHELD_NOT;
}

static bool is_claim(const struct work *work, const struct label *label)
{
    return work->standing.by_rows && label->answer == ANSWER_YES;
}

/* In a lookup the user's yes wins its left row from the judge's, and under one-to-one its right row too. */
static enum withheld why_displaced(const struct work *work, pair_id pair, const struct label *claim)
{
    if (!is_claim(work, claim) || claim->pair == pair)
        return WITHHELD_NOT;
    if (pair_row(claim->pair, LEFT) == pair_row(pair, LEFT))
        return WITHHELD_SPARE;
    return work->settings.one_to_one && pair_row(claim->pair, RIGHT) == pair_row(pair, RIGHT)
               ? WITHHELD_CONTESTED
               : WITHHELD_NOT;
}

/* The same test for many pairs: for each side, the rows that the user has given a partner. */
static void map_claims(const struct work *work, struct map claimed[2])
{
    const struct labels *labels = &work->question.labels;
    for (size_t i = 0; i < labels->count; i++)
        for (enum side side = LEFT; side <= (work->settings.one_to_one ? RIGHT : LEFT); side++)
            if (is_claim(work, &labels->items[i]))
                *map_slot(&claimed[side], pair_row(labels->items[i].pair, side)) = 1;
}

struct pair_view decide(const struct work *work, pair_id pair)
{
    struct entry entry = ledger_find(&work->question.ledger, pair);
    struct label label = labels_find(&work->question.labels, pair);
    struct pair_view shown = {.verdict = entry.latest,
                              .outcome = entry.latest,
                              .decided_by = entry.latest ? DECIDED_BY_JUDGE : DECIDED_BY_NOBODY,
                              .asked_in = entry.asked_in,
                              .note = label.note,
                              .cover = NAN};
    if (entry.latest == ANSWER_YES) {
        shown.is_hit = pair_list_holds(&work->standing.hits, pair);
        shown.withheld = why_withheld(&work->standing, pair);
        const struct labels *labels = &work->question.labels;
        for (size_t i = 0; work->standing.by_rows && !label.answer && !shown.withheld && i < labels->count;
             i++)
            shown.withheld = why_displaced(work, pair, &labels->items[i]);
        if (shown.withheld)
            shown.outcome = shown.withheld == WITHHELD_DOUBTFUL ? ANSWER_UNDECIDED : ANSWER_NO;
    }
    if (!entry.latest && pair_list_holds(inferred_pairs(work), pair)) {
        shown.outcome = ANSWER_YES;
        shown.decided_by = DECIDED_BY_INFERENCE;
    }
    if (label.answer) {
        shown.overruled = label.answer != shown.outcome;
        shown.outcome = label.answer;
        shown.decided_by = DECIDED_BY_USER;
    }
    return shown;
}

void list_labelled(const struct work *work, struct pair_list *out)
{
    for (size_t i = 0; i < work->question.labels.count; i++)
        PUSH(out, work->question.labels.items[i].pair);
    pair_list_sort(out);
}

static void list_matches_under(const struct work *work, const struct labels *labels, struct pair_list *out)
{
    const struct ledger *ledger = &work->question.ledger;
    const struct pair_list *inferred = inferred_pairs(work);
    struct map claimed[2] = {{0}};
    map_claims(work, claimed);
    for (size_t i = 0; i < ledger->yeses.count; i++) {
        pair_id pair = ledger->yeses.items[i];
        if (!labels_find(labels, pair).answer && !why_withheld(&work->standing, pair) &&
            !map_get(&claimed[LEFT], pair_row(pair, LEFT)) &&
            !map_get(&claimed[RIGHT], pair_row(pair, RIGHT)))
            PUSH(out, pair);
    }
    map_dispose(&claimed[LEFT]);
    map_dispose(&claimed[RIGHT]);
    for (size_t i = 0; i < inferred->count; i++)
        if (!labels_find(labels, inferred->items[i]).answer &&
            !ledger_find(ledger, inferred->items[i]).latest)
            PUSH(out, inferred->items[i]);
    for (size_t i = 0; i < labels->count; i++)
        if (labels->items[i].answer == ANSWER_YES)
            PUSH(out, labels->items[i].pair);
}

void list_matches(const struct work *work, struct pair_list *out)
{
    list_matches_under(work, &work->question.labels, out);
}

void list_matches_before_labels(const struct work *work, struct pair_list *out)
{
    list_matches_under(work, &(struct labels){0}, out);
}

static bool shows_true_recall(const struct work *work)
{
    return work->settings.judge == JUDGE_KEY && !work->busy &&
           (ledger_is_complete(&work->question.ledger) || work_is_joined(work) ||
            work->standing.matches.count > 0);
}

void counts_add_pair(const struct work *work, pair_id pair, int sign, struct output_counts *counts)
{
    struct pair_view shown = decide(work, pair);
    bool is_match = shown.outcome == ANSWER_YES;
    counts->matches += is_match ? sign : 0;
    counts->in_key += is_match && shows_true_recall(work) && pair_list_holds(&work->key, pair) ? sign : 0;
    counts->inferred += shown.decided_by == DECIDED_BY_INFERENCE ? sign : 0;
    counts->labelled += shown.decided_by == DECIDED_BY_USER ? sign : 0;
    counts->overruled += shown.overruled ? sign : 0;
}

size_t count_inferred(const struct work *work)
{
    if (work->counts.revision == work->revision)
        return (size_t)work->counts.inferred;
    const struct pair_list *inferred = inferred_pairs(work);
    size_t count = 0;
    for (size_t i = 0; i < inferred->count; i++)
        count += decide(work, inferred->items[i]).decided_by == DECIDED_BY_INFERENCE;
    return count;
}

size_t count_overruled(const struct work *work)
{
    if (work->counts.revision == work->revision)
        return (size_t)work->counts.overruled;
    const struct labels *labels = &work->question.labels;
    size_t count = 0;
    for (size_t i = 0; i < labels->count; i++)
        count += decide(work, labels->items[i].pair).overruled;
    return count;
}

static struct output_counts count_all(const struct work *work)
{
    struct pair_list matches = {0};
    list_matches(work, &matches);
    struct output_counts counts = {.revision = work->revision,
                                   .matches = (int64_t)matches.count,
                                   .inferred = (int64_t)count_inferred(work),
                                   .overruled = (int64_t)count_overruled(work)};
    for (size_t i = 0; i < work->question.labels.count; i++)
        counts.labelled += work->question.labels.items[i].answer != ANSWER_NONE;
    if (shows_true_recall(work))
        for (size_t i = 0; i < matches.count; i++)
            counts.in_key += pair_list_holds(&work->key, matches.items[i]);
    pair_list_dispose(&matches);
    return counts;
}

/* What the answer key says there is to find: its pairs, or in a lookup the left rows that have one. */
static size_t key_size(const struct work *work)
{
    size_t rows = 0;
    for (size_t i = 0; i < work->key.count; i++)
        rows += i == 0 || pair_row(work->key.items[i], LEFT) != pair_row(work->key.items[i - 1], LEFT);
    return work->standing.by_rows ? rows : work->key.count;
}

void count_output(struct work *work, struct view *view)
{
    if (work->counts.revision != work->revision)
        work->counts = count_all(work);
    const struct output_counts *counts = &work->counts;
    view->matches = (uint64_t)counts->matches;
    view->undecided = work->question.ledger.undecided.count + work->standing.doubtful.count;
    view->inferred = (uint64_t)counts->inferred;
    view->labelled = (uint64_t)counts->labelled;
    view->overruled = (uint64_t)counts->overruled;
    view->true_recall = !shows_true_recall(work) ? NAN
                        : work->key.count > 0    ? fmin((double)counts->in_key / (double)key_size(work), 1)
                                                 : 1;
}
