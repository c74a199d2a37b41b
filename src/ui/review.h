/* Going through pairs one at a time, to confirm or reject each. The answers are ordinary labels, made by
 * `overrule`, so the review itself keeps only its order and its position. The order is fixed at the start,
 * so that a rejected match can still be gone back to. */
#ifndef FDJ_UI_REVIEW_H
#define FDJ_UI_REVIEW_H

#include "fdj/workflow/view.h"

struct review {
    bool open;
    bool whole;  /* long records are shown in full, and not as excerpts */
    bool by_row; /* the pairs are rows' candidates, and a yes to one settles the row's others */
    struct pair_list pairs;
    enum answer *labels; /* the user's, for each pair, as last read; ANSWER_NONE if there is none */
    size_t at;           /* pairs.count once past the last */
    size_t reviewed, overruled;
};

static inline bool pair_is_labelled(const struct pair_view *pair)
{
    return pair->decided_by == DECIDED_BY_USER;
}

/* Takes over `pairs`, and opens at the first that has no label: the most doubtful, or `by_row` as given. */
void review_start(struct review *review, struct work *work, struct pair_list pairs, bool by_row);

/* The pairs that stand together with pair `index` and share its left row: from `*first` up to the result. */
size_t review_row_span(const struct review *review, size_t index, size_t *first);

/* Reads the labels again. If the pair shown has just been `answered`, the review goes on to the next without
 * a label; otherwise, as after an undo, it goes to the pair whose label changed. */
void review_follow(struct review *review, struct work *work, bool answered);
void review_move(struct review *review, int direction);

/* False past the last pair. */
bool review_pair(const struct review *review, pair_id *pair);
void review_dispose(struct review *review);

#endif
