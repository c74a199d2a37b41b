/* A feature made ready for a pair of tables: it gives every pair a value, and lower is closer. A feature
 * never changes once built, so any thread may use it. Every function here gives one pair the very same
 * value, bit for bit, on any machine. */
#ifndef FDJ_FEATURE_FEATURE_H
#define FDJ_FEATURE_FEATURE_H

#include "fdj/base/text.h"
#include "fdj/feature/extract.h"

#include <math.h>

/* Values are distances or ranks, 0 or more, or one of these. */
#define VALUE_PASSES (-1.0F)   /* an extraction failed, or a value is missing under missing-passes */
#define VALUE_MISSING INFINITY /* farthest */

struct feature;

/* Extracts, weighs and indexes. Borrows the context's tables. Skipped records count as missing, and ranks
 * among a sample are scaled up to the whole table. */
struct feature *feature_build(const struct feature_spec *spec, const struct extract_context *context,
                              struct error *err);

/* The same feature under another rank mode, sharing all its data. It is freed like any other. */
struct feature *feature_with_rank(const struct feature *feature, enum rank_mode rank);
void feature_free(struct feature *feature);
const struct feature_spec *feature_spec(const struct feature *feature);

/* Appends all that decides the values, weights included, in a portable form. */
void feature_freeze(const struct feature *feature, struct buffer *out);

/* Needs no model and runs no script. Damaged bytes are an error. */
struct feature *feature_thaw(const char *bytes, size_t length, struct tables tables, struct error *err);

float feature_value(const struct feature *feature, pair_id pair);

/* These use all cores, and return false if cancelled. */
bool feature_values(const struct feature *feature, const pair_id *pairs, size_t count, float *out,
                    const struct progress *progress);

struct row_set {
    const uint32_t *rows;
    size_t count;
};

/* out[i * right.count + j] for left.rows[i] and right.rows[j]. In a self-join that is the value of the
 * unordered pair, and VALUE_MISSING for a row with itself. */
bool feature_grid(const struct feature *feature, struct row_set left, struct row_set right, float *out,
                  const struct progress *progress);

#define NO_ROW UINT32_MAX

/* out[i * depth ...] are the rows of the other side nearest to from.rows[i] by plain distance, closest
 * first, ties by row, padded with NO_ROW. Rows that have nothing in common, or no value, are no neighbours.
 */
bool feature_nearest(const struct feature *feature, enum side side, struct row_set from, size_t depth,
                     uint32_t *out, const struct progress *progress);

/* True if its values are whole numbers: ranks, days, exact. */
bool feature_is_whole(const struct feature *feature);

/* A threshold or value in natural units: "2 days", "0.35", "rank 3", "equal", "missing". */
struct figure feature_describe(const struct feature *feature, float value);

struct feature_health {
    uint32_t records, missing, failed; /* over both sides, without skipped records */
    const char *problem;               /* the first failure, or NULL */
};

struct feature_health feature_health(const struct feature *feature);

/* What was extracted from one record. The caller disposes of it. */
struct extraction feature_extraction(const struct feature *feature, enum side side, uint32_t row);

/* For some extractors, the first feature_extraction or feature_highlight reads the whole table and keeps
 * every row's values. This does that in advance. */
void feature_prepare_to_show(const struct feature *feature);

struct highlight {
    enum side side;
    size_t column;
    struct span span;
};

struct highlights {
    struct highlight *items;
    size_t count, capacity;
};

/* Appends the spans of the two records that bring the pair close: the closest values, or the rarer words
 * that they share. Spans may overlap. */
void feature_highlight(const struct feature *feature, pair_id pair, struct highlights *out);

#endif
