#include "kernels.h"

#include "edit_lanes.h"
#include "tile_sums.h"

#include <string.h>

static void cosines(const int32_t *dots, float scale, const float *scales, size_t count, float *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = cosine_distance(dots[i], scale, scales[i]);
}

static void shares(const int32_t *dots, float scale, const float *scales, size_t count, float *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = share_distance(dots[i], scale, scales[i]);
}

static size_t select_values(const float *values, size_t count, float cutoff, uint32_t *positions)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        if (values[i] <= cutoff)
            positions[found++] = (uint32_t)i;
    return found;
}

static size_t count_below(const float *values, size_t count, float cutoff)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += values[i] < cutoff;
    return found;
}

static void keep_least(float *least, size_t width, const float *lines, size_t count)
{
    for (; count > 0; count--, lines += width)
        for (size_t i = 0; i < width; i++)
            least[i] = LESSER(least[i], lines[i]);
}

static void sum_tiles(const struct tile_sum *sum, size_t first, size_t count, uint32_t *dots)
{
    sum_in_planes(sum, first, count, dots);
}

static void panel_dots(const uint8_t *panel, const int8_t *queries, size_t dimensions, const int32_t *starts,
                       int32_t *dots)
{
    for (size_t q = 0; q < PANEL_QUERIES; q++, queries += dimensions, dots += PANEL_WIDTH) {
        for (size_t i = 0; i < PANEL_WIDTH; i++)
            dots[i] = starts[q];
        const uint8_t *bytes = panel;
        for (const int8_t *query = queries; query < queries + dimensions; query += PANEL_DEPTH)
            for (size_t i = 0; i < PANEL_WIDTH; i++, bytes += PANEL_DEPTH)
                dots[i] +=
                    bytes[0] * query[0] + bytes[1] * query[1] + bytes[2] * query[2] + bytes[3] * query[3];
    }
}

static int32_t dot(const int8_t *a, const int8_t *b, size_t dimensions)
{
    int32_t sum = 0;
    for (size_t d = 0; d < dimensions; d++)
        sum += a[d] * b[d];
    return sum;
}

static void edit_texts(const struct edit_patterns *patterns, const uint32_t *characters, const size_t *starts,
                       size_t count, uint32_t *edits)
{
    edit_in_lanes(patterns, characters, starts, count, edits);
}

static size_t select_sketches(const uint64_t *planes, size_t stride, size_t count, const uint64_t *sketch,
                              uint32_t limit, uint32_t *positions)
{
    const uint8_t *own = (const uint8_t *)sketch;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        uint8_t other[SKETCH_PLANES * sizeof *planes];
        for (size_t plane = 0; plane < SKETCH_PLANES; plane++)
            memcpy(other + plane * sizeof *planes, &planes[plane * stride + i], sizeof *planes);
        int difference = 0;
        for (size_t j = 0; j < sizeof other; j++)
            difference += abs(own[j] - other[j]);
        if ((uint32_t)difference <= limit)
            positions[found++] = (uint32_t)i;
    }
    return found;
}

const struct kernels plain_kernels = {
    .name = "plain",
    .cosines = cosines,
    .shares = shares,
    .select = select_values,
    .count_below = count_below,
    .keep_least = keep_least,
    .sum_tiles = sum_tiles,
    .panel_dots = panel_dots,
    .dot = dot,
    .edit_texts = edit_texts,
    .select_sketches = select_sketches,
};
