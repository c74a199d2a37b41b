/* The inner loops, once in plain C and again for each instruction set that repays it. The best set is chosen
 * at run time, and all give the very same results. */
#ifndef FDJ_FEATURE_KERNELS_H
#define FDJ_FEATURE_KERNELS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INLINED static inline __attribute__((always_inline))

enum {
    CACHE_LINE = 64,
    KERNEL_GROUP = 32,

    /* Bitmaps are cut into tiles, and those into vectors. */
    TILE_POSITIONS = 1024,
    VECTOR_POSITIONS = 256,
    SUM_DIGITS = 32,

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

/* The first cache line in memory that has CACHE_LINE bytes to spare. */
static inline void *on_cache_line(void *memory)
{
    return (char *)memory + -(uintptr_t)memory % CACHE_LINE;
}

struct tile {
    uint32_t bits[TILE_POSITIONS / 32];
};

/* Neighbouring positions lie in neighbouring words, which is how a transposition leaves their sums. */
static inline void tiles_set(struct tile *bitmap, uint32_t position)
{
    const uint32_t words = VECTOR_POSITIONS / 32;
    uint32_t word = position % TILE_POSITIONS / VECTOR_POSITIONS * words + position % words;
    bitmap[position / TILE_POSITIONS].bits[word] |= 1U << position % VECTOR_POSITIONS / words;
}

/* Bitmaps to be added. Those from inputs[starts[d]] up to the next digit's, an even number, are worth 2^d. */
struct tile_sum {
    const struct tile *const *inputs;
    size_t starts[SUM_DIGITS + 1];
    unsigned digits;      /* of the largest possible sum */
    struct tile *carries; /* room for as many as any digit has inputs */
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

    /* out[i] = cosine_distance(dots[i], scale, scales[i]), and likewise share_distance. */
    void (*cosines)(const int32_t *dots, float scale, const float *scales, size_t count, float *out);
    void (*shares)(const int32_t *dots, float scale, const float *scales, size_t count, float *out);

    /* Writes the positions where values[i] <= cutoff, and returns how many. */
    size_t (*select)(const float *values, size_t count, float cutoff, uint32_t *positions);
    size_t (*count_below)(const float *values, size_t count, float cutoff);

    /* Lowers least[i] to the least of lines[j * width + i] for j below `count`. */
    void (*keep_least)(float *least, size_t width, const float *lines, size_t count);

    /* Adds the sums of `count` tiles from `first` on to `dots`. */
    void (*sum_tiles)(const struct tile_sum *sum, size_t first, size_t count, uint32_t *dots);

    /* dots[q * PANEL_WIDTH + i] for PANEL_QUERIES vectors, one after another, and each vector of a panel,
     * added to starts[q]. */
    void (*panel_dots)(const uint8_t *panel, const int8_t *queries, size_t dimensions, const int32_t *starts,
                       int32_t *dots);
    int32_t (*dot)(const int8_t *a, const int8_t *b, size_t dimensions);

    /* edits[i * EDIT_LANES + lane] for the texts at characters[starts[i] .. starts[i + 1] - 1]. */
    void (*edit_texts)(const struct edit_patterns *patterns, const uint32_t *characters, const size_t *starts,
                       size_t count, uint32_t *edits);

    /* Selects the positions whose bytes, in planes `stride` apart, differ from the sketch's by at most
     * `limit`.
     */
    size_t (*select_sketches)(const uint64_t *planes, size_t stride, size_t count, const uint64_t *sketch,
                              uint32_t limit, uint32_t *positions);
};

const struct kernels *kernels(void);

extern const struct kernels plain_kernels;

/* NULL if the processor lacks the instructions. */
const struct kernels *avx2_kernels(void);

/* More than the rounding of scales can add up to, so that equal items are at exactly 0. */
#define LEAST_DISTANCE 0x1p-21F

static inline float scaled_distance(int32_t dot, float scale)
{
    float distance = 1 - (float)dot * scale;
    return distance > LEAST_DISTANCE ? distance : 0;
}

static inline float cosine_scale(uint32_t square)
{
    return (float)(1 / sqrt(square));
}

static inline float cosine_distance(int32_t dot, float scale, float other_scale)
{
    return scaled_distance(dot, scale * other_scale);
}

/* Here a scale is one over the square. */
static inline float share_distance(int32_t dot, float scale, float other_scale)
{
    return scaled_distance(dot, scale > other_scale ? scale : other_scale);
}

#endif
