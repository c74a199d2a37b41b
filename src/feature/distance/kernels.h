/* The inner loops, once in plain C and again for each instruction set that repays it. The best set is chosen
 * at run time, and all give the very same results. */
#ifndef FDJ_FEATURE_KERNELS_H
#define FDJ_FEATURE_KERNELS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    KERNEL_GROUP = 32,

    /* Bitmaps are cut into tiles of this many places. */
    TILE_PLACES = 256,

    /* A panel interleaves vectors, PANEL_DEPTH bytes from each at a time. Components reach ±VECTOR_PEAK, and
     * panels hold them raised by that much, so that two products add up within 16 bits. */
    PANEL_WIDTH = 64,
    PANEL_DEPTH = 4,
    PANEL_QUERIES = 6,
    VECTOR_PEAK = 90,

    EDIT_LANES = 16,
    EDIT_WORDS = 8,
    SKETCH_PLANES = 4,
};

struct tile {
    uint32_t bits[TILE_PLACES / 32];
};

/* A bitmap, by its place in each row of tiles, and what a set bit is worth. */
struct tile_term {
    uint32_t bitmap, weight;
};

/* A pattern in each lane, with a bit for each of its characters. */
struct edit_patterns {
    size_t words;
    const uint32_t *slot_of; /* for each character */
    const uint32_t *masks;   /* by slot, word and lane: where the pattern has that character */
    uint32_t used[EDIT_WORDS][EDIT_LANES];
};

struct kernels {
    const char *name;

    /* out[i] = cosine_distance(dots[i], square, squares[i]), and likewise share_distance. */
    void (*cosines)(const int32_t *dots, float square, const float *squares, size_t count, float *out);
    void (*shares)(const int32_t *dots, float total, const float *totals, size_t count, float *out);

    /* Write the places where values[i] <= cutoff, or where dots[i] >= factor * scales[i] , and return
     * how many. */
    size_t (*select)(const float *values, size_t count, float cutoff, uint32_t *places);
    size_t (*select_dots)(const int32_t *dots, const float *scales, size_t count, float factor,
                          uint32_t *places);
    size_t (*count_below)(const float *values, size_t count, float cutoff);

    /* Lowers least[i] to the least of lines[j * width + i] for j below `count`. */
    void (*keep_least)(float *least, size_t width, const float *lines, size_t count);

    /* Adds the weights of their set bits to the dots of `rows` * TILE_PLACES places. The terms weigh less
     * than 2^16 in all. */
    void (*sum_tiles)(const struct tile *tiles, size_t bitmaps, size_t rows, const struct tile_term *terms,
                      size_t count, int32_t *dots);

    /* dots[q * PANEL_WIDTH + i] for PANEL_QUERIES vectors, one after another, and each vector of a panel,
     * added to starts[q]. */
    void (*panel_dots)(const uint8_t *panel, const int8_t *queries, size_t dimensions, const int32_t *starts,
                       int32_t *dots);
    int32_t (*dot)(const int8_t *a, const int8_t *b, size_t dimensions);

    /* edits[i * EDIT_LANES + lane] for the texts at characters[starts[i] .. starts[i + 1] - 1]. */
    void (*edit_texts)(const struct edit_patterns *patterns, const uint32_t *characters, const size_t *starts,
                       size_t count, uint32_t *edits);

    /* Selects the places whose bytes, in planes `stride` apart, differ from the sketch's by at most `limit`.
     */
    size_t (*select_sketches)(const uint64_t *planes, size_t stride, size_t count, const uint64_t *sketch,
                              uint32_t limit, uint32_t *places);
};

const struct kernels *kernels(void);

extern const struct kernels plain_kernels;

/* NULL if the processor lacks the instructions. */
const struct kernels *avx2_kernels(void);

/* Equal vectors are at exactly 0, because the root of a rounded square is exact. */
static inline float cosine_distance(int32_t dot, float square, float other_square)
{
    float distance = 1 - (float)dot / sqrtf(square * other_square);
    return distance > 0 ? distance : 0;
}

static inline float share_distance(int32_t dot, float total, float other_total)
{
    float distance = 1 - (float)dot / (total < other_total ? total : other_total);
    return distance > 0 ? distance : 0;
}

#endif
