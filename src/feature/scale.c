/* A scale is a polyline through the sampled distribution, with knots about 10% apart in share so that it is
 * as fine among the closest pairs as anywhere. It uses only the four basic operations, which round alike on
 * every machine, and is inverted by bisection, so the filter and calibration agree on every last bit. */
#include "fdj/feature/scale.h"

#include "rank.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <math.h>
#include <stdint.h>

#define KNOT_SPACING 1.1
#define SHARE_AT_ZERO 0.05 /* of the first knot's: closer than any sampled pair, but not free */

static size_t end_of_tie(const uint32_t *bits, size_t count, size_t start)
{
    size_t end = start;
    while (end < count && bits[end] == bits[start])
        end++;
    return end;
}

struct scale scale_fit(const float *values, size_t count)
{
    uint32_t *bits = xcalloc(count, sizeof *bits);
    size_t finite = 0;
    size_t passing = 0;
    for (size_t i = 0; i < count; i++) {
        if (values[i] < 0)
            passing++;
        else if (isfinite(values[i]))
            bits[finite++] = bits_of(fabsf(values[i]));
    }
    sort_numbers(bits, finite);

    struct scale scale = {0};
    size_t last_knot = 0;
    for (size_t end = end_of_tie(bits, finite, 0); last_knot < finite;) {
        size_t next_end = end_of_tie(bits, finite, end);
        /* Looking one value ahead also puts a knot at the foot of every large tie. */
        if (end == finite || (double)next_end > KNOT_SPACING * (double)last_knot) {
            float share = (float)((double)(passing + end) / ((double)count + 1));
            PUSH(&scale, (struct knot){float_of(bits[end - 1]), fminf(share, nextafterf(1, 0))});
            last_knot = end;
        }
        end = next_end;
    }
    if (scale.count == 0)
        PUSH(&scale, (struct knot){1, (float)(((double)passing + 1) / ((double)count + 2))});
    free(bits);
    return scale;
}

struct scale scale_copy(const struct scale *scale)
{
    return (struct scale){xmemdup(scale->items, scale->count, sizeof *scale->items), scale->count,
                          scale->count};
}

void scale_dispose(struct scale *scale)
{
    free(scale->items);
    *scale = (struct scale){0};
}

bool scale_is_valid(const struct scale *scale)
{
    for (size_t i = 0; i < scale->count; i++) {
        struct knot knot = scale->items[i];
        if (!(isfinite(knot.value) && knot.value >= 0 && knot.share > 0 && knot.share < 1))
            return false;
        if (i > 0 && !(knot.value > scale->items[i - 1].value && knot.share >= scale->items[i - 1].share))
            return false;
    }
    return scale->count > 0;
}

float scale_selectivity(const struct scale *scale, float value)
{
    if (value < 0)
        return 0;
    if (!isfinite(value))
        return 1;
    const struct knot *above = scale->items;
    for (size_t left = scale->count; left > 1; left -= left / 2)
        above += above[left / 2 - 1].value < value ? left / 2 : 0;
    if (above->value <= value)
        return above->share;
    struct knot below =
        above > scale->items ? above[-1] : (struct knot){0, (float)(above->share * SHARE_AT_ZERO)};
    double along = ((double)value - below.value) / ((double)above->value - below.value);
    return fminf((float)(below.share + along * ((double)above->share - below.share)), above->share);
}

struct share_limit {
    const struct scale *scale;
    float share;
};

static bool within_share(const void *context, float value)
{
    const struct share_limit *limit = context;
    return scale_selectivity(limit->scale, value) <= limit->share;
}

float scale_cutoff(const struct scale *scale, float share)
{
    return largest_float(INFINITY, within_share, &(struct share_limit){scale, share});
}
