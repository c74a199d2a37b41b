#include "doubt.h"

#include "fdj/base/memory.h"

struct scored {
    double score;
    size_t index;
};

static int by_score(const void *a, const void *b)
{
    const struct scored *first = a, *second = b;
    return first->score != second->score ? ORDER(first->score, second->score)
                                         : ORDER(first->index, second->index);
}

/* Adds to each pair's score its rank by distance, from 0 for the closest to 1. Ranks, unlike distances, can
 * be compared between features. Equal distances share their middle rank, and an unknown one is in the middle.
 */
static void add_ranks(const struct feature *feature, const struct pair_list *pairs, struct scored *totals)
{
    struct scored *known = xcalloc(pairs->count, sizeof *known);
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        float value = feature_value(feature, pairs->items[i]);
        if (value == VALUE_PASSES)
            totals[i].score += 0.5;
        else
            known[count++] = (struct scored){value, i};
    }
    sort_items(known, count, sizeof *known, by_score);
    for (size_t from = 0, to = 0; from < count; from = to) {
        while (to < count && known[to].score == known[from].score)
            to++;
        for (size_t i = from; i < to; i++)
            totals[known[i].index].score += (double)(from + to) / 2 / (double)count;
    }
    free(known);
}

void sort_by_doubt(struct work *work, struct pair_list *pairs)
{
    const struct view *view = work_view(work);
    struct scored *totals = xcalloc(pairs->count, sizeof *totals);
    double features = 0;
    for (size_t i = 0; i < view->feature_count; i++) {
        if (view->features[i].feature && view->features[i].state != FEATURE_VETOED) {
            add_ranks(view->features[i].feature, pairs, totals);
            features++;
        }
    }
    for (size_t i = 0; i < pairs->count; i++) {
        enum answer verdict = work_pair(work, pairs->items[i]).verdict;
        double apart = features > 0 ? totals[i].score / features : 0.5;
        double doubt = verdict == ANSWER_YES ? apart : verdict == ANSWER_NO ? 1 - apart : 1 + apart;
        totals[i] = (struct scored){-doubt, i};
    }
    sort_items(totals, pairs->count, sizeof *totals, by_score);
    pair_id *unsorted = xmemdup(pairs->items, pairs->count, sizeof *unsorted);
    for (size_t i = 0; i < pairs->count; i++)
        pairs->items[i] = unsorted[totals[i].index];
    free(unsorted);
    free(totals);
}
