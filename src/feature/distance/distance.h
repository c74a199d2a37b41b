/* What a distance must provide. It knows only items, which are the values that the extractors found, numbered
 * through both sides; rows, missing values and ranks are dealt with above it.
 *
 * A distance is symmetric, finite and not negative, and `measure` and `scan` agree on it bit for bit.
 * So each adds up integers, whose order does not matter, and ends in the same few IEEE operations. */
#ifndef FDJ_FEATURE_DISTANCE_H
#define FDJ_FEATURE_DISTANCE_H

#include "../wire.h"

#include "fdj/feature/search.h"

struct items {
    const uint32_t *ids;
    size_t count;
};

struct corpus {
    enum distance_kind kind;
    const char *const *texts; /* one for each item */
    uint32_t count;

    /* Items below `left_end` come from the left extractor, and those from `right_start` on from the right.
     * One extractor in a self-join is both. */
    uint32_t left_end, right_start;
    const struct extract_context *context;
};

/* One thread's working state. */
struct probe {
    const void *data;
    void *scratch;
};

/* For highlighting: a cell in which to look for `item`, the value that is closest to the item `partner`. */
struct cell_search {
    const char *text;         /* a cell */
    struct notation notation; /* of its column */
    const char *value;
    uint32_t item, partner;
};

struct spans {
    struct span *items;
    size_t count, capacity;
};

struct distance {
    bool (*accepts)(const char *text); /* other values count as absent */

    void *(*prepare)(const struct corpus *corpus, struct error *err);
    void (*freeze)(const void *data, struct buffer *out);
    void *(*thaw)(enum distance_kind kind, uint32_t count, struct wire *in); /* safe to release if damaged */
    void (*release)(void *data);

    /* An index arranges some items for scanning. A position is where an item stands in `items`. */
    void *(*index)(const void *data, struct items items);
    void (*release_index)(void *index);

    /* Working memory for `measure`, and for scanning indexes of up to `positions` items. Both may be NULL. */
    void *(*scratch)(const void *data, size_t positions);
    void (*release_scratch)(void *scratch);

    void (*measure)(struct probe probe, uint32_t item, struct items others, float *out);

    /* Fills a line of `out` for each of at most `block` queries, with an entry for each position. */
    void (*scan)(struct probe probe, const void *index, struct items queries, float *out);
    unsigned block;
    struct effort effort;

    /* Optional. Appends, in any order, positions that include all within `cutoff`, which is not negative.
     * Returns false if it cannot narrow them down to `most`. */
    bool (*shortlist)(struct probe probe, const void *index, uint32_t item, float cutoff, size_t most,
                      struct rows *out);

    /* Optional. Appends the spans of a cell that stand for a value; by default, its text is looked for. */
    void (*locate)(const void *data, const struct cell_search *search, struct spans *out);

    bool bounded; /* it ends at 1, which means that two items have nothing in common */
    bool whole;
    struct figure (*describe)(float value); /* NULL for a plain number */
};

extern const struct distance overlap_distance, exact_distance, edit_distance, number_distance,
    relative_distance, date_distance, time_distance, semantic_distance;

const struct distance *distance_of(enum distance_kind kind);

/* Appends folded text with each run of white space as one space, and none at the ends. */
void distance_fold(struct buffer *out, const char *text);

/* True unless distance_fold leaves nothing. */
bool distance_has_text(const char *text);

/* Fills an empty list with the spans of the cell that spell the value. */
void distance_find_value(const struct cell_search *search, struct spans *out);

#endif
