/* One row against the other side of a join: what ranks, grids and the filter are made of. A searcher belongs
 * to one thread. It deals in plain distances, which are INFINITY where either row has no value, and between
 * a row and itself. Once its job is cancelled, its results are meaningless. */
#ifndef FDJ_FEATURE_SEARCH_H
#define FDJ_FEATURE_SEARCH_H

#include "fdj/feature/feature.h"

struct rows {
    uint32_t *items;
    size_t count, capacity;
};

static inline struct row_set rows_view(const struct rows *rows)
{
    return (struct row_set){rows->items, rows->count};
}

/* Makes room for `count` rows, and returns them. */
uint32_t *rows_resize(struct rows *rows, size_t count);

/* Sorts the rows and drops repeats. */
void rows_sort(struct rows *rows);

/* Rows in rising order, each with a value. Starts as `{0}`. */
struct hits {
    struct rows rows;
    float *values;
    size_t value_capacity;
};

/* Makes room for a value for each row, and returns the values. */
float *hits_values(struct hits *hits);
void hits_dispose(struct hits *hits);

struct searcher;

/* For rows of the side `from`. */
struct searcher *searcher_new(const struct feature *feature, enum side from, const struct progress *progress);
void searcher_free(struct searcher *searcher);

/* Says which rows will be searched next, in order, as some distances are quicker for many rows at once. */
void searcher_expect(struct searcher *searcher, struct row_set rows);

/* The distance to each row of the other side, borrowed until the next call. */
const float *searcher_scan(struct searcher *searcher, uint32_t row);

void searcher_measure(struct searcher *searcher, uint32_t row, struct row_set others, float *out);

/* The rank of each of `others` among the rows nearest to `row`, or INFINITY. */
void searcher_rank(struct searcher *searcher, uint32_t row, struct row_set others, float *out);

/* Replaces `out` with the rows no farther than `cutoff`, and their distances. */
void searcher_within(struct searcher *searcher, uint32_t row, float cutoff, struct hits *out);

/* The same for the `count` nearest rows and all that tie with the last. Rows that have nothing in common with
 * `row` come only when `count` is the whole side. */
void searcher_closest(struct searcher *searcher, uint32_t row, size_t count, struct hits *out);

/* Turns the distances that searcher_closest found into ranks. */
void searcher_rank_hits(struct searcher *searcher, struct hits *hits);

/* The `count` for searcher_closest that finds the ranks up to `cutoff`. */
size_t feature_rank_depth(const struct feature *feature, enum side from, float cutoff);

/* Rough nanoseconds a pair, which decide only how a result is found. */
struct effort {
    double measure, scan;
    bool sorted; /* the rows within a cutoff are found without looking at any others */
};

struct effort feature_effort(const struct feature *feature);

/* True if the pair's value is VALUE_PASSES. */
bool feature_waives(const struct feature *feature, uint32_t left, uint32_t right);

/* Replaces `out` with the right rows that are waived for `left`, in rising order. */
void feature_waived_rows(const struct feature *feature, uint32_t left, struct rows *out);

#endif
