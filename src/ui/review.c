#include "review.h"

#include "doubt.h"

#include "fdj/base/memory.h"

size_t review_row_span(const struct review *review, size_t index, size_t *first)
{
    const pair_id *pairs = review->pairs.items;
    uint32_t row = pair_row(pairs[index], LEFT);
    size_t end = index;
    for (*first = index; *first > 0 && pair_row(pairs[*first - 1], LEFT) == row;)
        --*first;
    while (end < review->pairs.count && pair_row(pairs[end], LEFT) == row)
        end++;
    return end;
}

static bool is_settled(const struct review *review, size_t index)
{
    size_t first = 0;
    for (size_t end = review->by_row ? review_row_span(review, index, &first) : 0; first < end; first++)
        if (review->labels[first] == ANSWER_YES)
            return true;
    return review->labels[index] != ANSWER_NONE;
}

/* Returns the index of a pair whose label has changed, or pairs.count. */
static size_t read_labels(struct review *review, struct work *work)
{
    size_t changed = review->pairs.count;
    review->reviewed = review->overruled = 0;
    for (size_t i = 0; i < review->pairs.count; i++) {
        struct pair_view pair = work_pair(work, review->pairs.items[i]);
        enum answer label = pair_is_labelled(&pair) ? pair.outcome : ANSWER_NONE;
        changed = label != review->labels[i] ? i : changed;
        review->labels[i] = label;
        review->overruled += pair.overruled && (!review->by_row || label == ANSWER_YES);
    }
    for (size_t i = 0; i < review->pairs.count; i++)
        review->reviewed += is_settled(review, i);
    return changed;
}

static void pass_labelled(struct review *review)
{
    while (review->at < review->pairs.count && is_settled(review, review->at))
        review->at++;
}

void review_start(struct review *review, struct work *work, struct pair_list pairs, bool by_row)
{
    review_dispose(review);
    if (!by_row)
        sort_by_doubt(work, &pairs);
    review->by_row = by_row;
    review->open = true;
    review->pairs = pairs;
    review->labels = xcalloc(pairs.count, sizeof *review->labels);
    read_labels(review, work);
    pass_labelled(review);
}

void review_follow(struct review *review, struct work *work, bool answered)
{
    size_t changed = read_labels(review, work);
    if (answered)
        pass_labelled(review);
    else if (changed < review->pairs.count)
        review->at = changed;
    review->whole = false;
}

void review_move(struct review *review, int direction)
{
    review->at = (size_t)CLAMP((long)review->at + direction, 0, (long)review->pairs.count);
    review->whole = false;
}

bool review_pair(const struct review *review, pair_id *pair)
{
    if (review->at < review->pairs.count)
        *pair = review->pairs.items[review->at];
    return review->at < review->pairs.count;
}

void review_dispose(struct review *review)
{
    pair_list_dispose(&review->pairs);
    free(review->labels);
    *review = (struct review){0};
}
