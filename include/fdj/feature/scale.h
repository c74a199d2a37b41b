/* The common scale of all features, selectivity: the share of all pairs that are at least so close. */
#ifndef FDJ_FEATURE_SCALE_H
#define FDJ_FEATURE_SCALE_H

#include <stdbool.h>
#include <stddef.h>

struct knot {
    float value, share;
};

/* Knots rise in value and in share. */
struct scale {
    struct knot *items;
    size_t count, capacity;
};

/* From the values of uniform pairs. */
struct scale scale_fit(const float *values, size_t count);
struct scale scale_copy(const struct scale *scale);
void scale_dispose(struct scale *scale);
bool scale_is_valid(const struct scale *scale);

/* Never falls as the value rises. It is 0 for VALUE_PASSES, and 1 for VALUE_MISSING alone. */
float scale_selectivity(const struct scale *scale, float value);

/* The exact inverse: scale_selectivity(value) <= share if and only if value <= scale_cutoff(share). */
float scale_cutoff(const struct scale *scale, float share);

#endif
