/* Each loop leaves its last few positions to the plain one. */
#include "kernels.h"

#ifdef __x86_64__

#include "edit_lanes.h"
#include "tile_sums.h"

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,popcnt")))

AVX2 static inline void store_distances(float *out, const int32_t *dots, __m256 scales)
{
    __m256 shares = _mm256_mul_ps(_mm256_cvtepi32_ps(_mm256_loadu_si256((const __m256i *)dots)), scales);
    __m256 distances = _mm256_sub_ps(_mm256_set1_ps(1), shares);
    __m256 apart = _mm256_cmp_ps(distances, _mm256_set1_ps(LEAST_DISTANCE), _CMP_GT_OQ);
    _mm256_storeu_ps(out, _mm256_and_ps(distances, apart));
}

AVX2 static void cosines(const int32_t *dots, float scale, const float *scales, size_t count, float *out)
{
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        store_distances(out + i, dots + i, _mm256_mul_ps(_mm256_set1_ps(scale), _mm256_loadu_ps(scales + i)));
    _mm256_zeroupper();
    plain_kernels.cosines(dots + i, scale, scales + i, count - i, out + i);
}

AVX2 static void shares(const int32_t *dots, float scale, const float *scales, size_t count, float *out)
{
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        store_distances(out + i, dots + i, _mm256_max_ps(_mm256_set1_ps(scale), _mm256_loadu_ps(scales + i)));
    _mm256_zeroupper();
    plain_kernels.shares(dots + i, scale, scales + i, count - i, out + i);
}

static inline size_t add_positions(uint32_t *positions, size_t found, size_t first, uint32_t mask)
{
    for (; mask; mask &= mask - 1)
        positions[found++] = (uint32_t)first + (uint32_t)__builtin_ctz(mask);
    return found;
}

static size_t shift_positions(uint32_t *positions, size_t count, size_t first)
{
    for (size_t i = 0; i < count; i++)
        positions[i] += (uint32_t)first;
    return count;
}

AVX2 static inline uint32_t at_most(__m256 values, __m256 cutoffs)
{
    return (uint32_t)_mm256_movemask_ps(_mm256_cmp_ps(values, cutoffs, _CMP_LE_OQ));
}

AVX2 static size_t select_values(const float *values, size_t count, float cutoff, uint32_t *positions)
{
    size_t found = 0;
    size_t i = 0;
    for (; i + 32 <= count; i += 32) {
        uint32_t mask = 0;
#pragma GCC unroll 4
        for (size_t j = 0; j < 32; j += 8)
            mask |= at_most(_mm256_loadu_ps(values + i + j), _mm256_set1_ps(cutoff)) << j;
        found = add_positions(positions, found, i, mask);
    }
    _mm256_zeroupper();
    positions += found;
    return found +
           shift_positions(positions, plain_kernels.select(values + i, count - i, cutoff, positions), i);
}

AVX2 static size_t count_below(const float *values, size_t count, float cutoff)
{
    size_t found = 0;
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        found += 8 - (size_t)__builtin_popcount(at_most(_mm256_set1_ps(cutoff), _mm256_loadu_ps(values + i)));
    _mm256_zeroupper();
    return found + plain_kernels.count_below(values + i, count - i, cutoff);
}

AVX2 static void keep_least(float *least, size_t width, const float *lines, size_t count)
{
    for (; count > 0; count--, lines += width) {
        size_t i = 0;
        for (; i + 8 <= width; i += 8)
            _mm256_storeu_ps(least + i,
                             _mm256_min_ps(_mm256_loadu_ps(least + i), _mm256_loadu_ps(lines + i)));
        for (; i < width; i++)
            least[i] = least[i] < lines[i] ? least[i] : lines[i];
    }
}

AVX2 static void sum_tiles(const struct tile_sum *sum, size_t first, size_t count, uint32_t *dots)
{
    sum_in_planes(sum, first, count, dots);
}

AVX2 static void panel_dots(const uint8_t *panel, const int8_t *queries, size_t dimensions,
                            const int32_t *starts, int32_t *dots)
{
    const __m256i ones = _mm256_set1_epi16(1);
    for (size_t first = 0; first < PANEL_WIDTH; first += 8) {
        __m256i sums[PANEL_QUERIES] = {0};
        for (size_t d = 0; d < dimensions; d += PANEL_DEPTH) {
            __m256i bytes =
                _mm256_loadu_si256((const __m256i *)(panel + d * PANEL_WIDTH + first * PANEL_DEPTH));
#pragma GCC unroll 6
            for (size_t q = 0; q < PANEL_QUERIES; q++) {
                int32_t four = 0;
                memcpy(&four, queries + q * dimensions + d, sizeof four);
                __m256i pairs = _mm256_maddubs_epi16(bytes, _mm256_set1_epi32(four));
                sums[q] = _mm256_add_epi32(sums[q], _mm256_madd_epi16(pairs, ones));
            }
        }
#pragma GCC unroll 6
        for (size_t q = 0; q < PANEL_QUERIES; q++)
            _mm256_storeu_si256((__m256i *)(dots + q * PANEL_WIDTH + first),
                                _mm256_add_epi32(sums[q], _mm256_set1_epi32(starts[q])));
    }
}

AVX2 static int32_t dot(const int8_t *a, const int8_t *b, size_t dimensions)
{
    __m256i sums = _mm256_setzero_si256();
    size_t d = 0;
    for (; d + 32 <= dimensions; d += 32) {
        __m256i x = _mm256_loadu_si256((const __m256i *)(a + d));
        __m256i y = _mm256_loadu_si256((const __m256i *)(b + d));
        __m256i pairs = _mm256_maddubs_epi16(_mm256_abs_epi8(x), _mm256_sign_epi8(y, x));
        sums = _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
    }
    int32_t lanes[8];
    memcpy(lanes, &sums, sizeof lanes);
    _mm256_zeroupper();
    int32_t sum = plain_kernels.dot(a + d, b + d, dimensions - d);
    for (size_t i = 0; i < 8; i++)
        sum += lanes[i];
    return sum;
}

AVX2 static void edit_texts(const struct edit_patterns *patterns, const uint32_t *characters,
                            const size_t *starts, size_t count, uint32_t *edits)
{
    edit_in_lanes(patterns, characters, starts, count, edits);
}

AVX2 static size_t select_sketches(const uint64_t *planes, size_t stride, size_t count,
                                   const uint64_t *sketch, uint32_t limit, uint32_t *positions)
{
    __m256i own[SKETCH_PLANES];
#pragma GCC unroll 4
    for (size_t plane = 0; plane < SKETCH_PLANES; plane++)
        own[plane] = _mm256_set1_epi64x((long long)sketch[plane]);
    size_t found = 0;
    size_t i = 0;
    for (; i + 16 <= count; i += 16) {
        uint32_t mask = 0;
#pragma GCC unroll 4
        for (size_t j = 0; j < 16; j += 4) {
            __m256i excess = _mm256_set1_epi64x(-(long long)limit - 1);
#pragma GCC unroll 4
            for (size_t plane = 0; plane < SKETCH_PLANES; plane++) {
                __m256i other = _mm256_loadu_si256((const __m256i *)(planes + plane * stride + i + j));
                excess = _mm256_add_epi64(excess, _mm256_sad_epu8(own[plane], other));
            }
            mask |= (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(excess)) << j;
        }
        found = add_positions(positions, found, i, mask);
    }
    _mm256_zeroupper();
    positions += found;
    size_t last = plain_kernels.select_sketches(planes + i, stride, count - i, sketch, limit, positions);
    return found + shift_positions(positions, last, i);
}

const struct kernels *avx2_kernels(void)
{
    static const struct kernels set = {
        .name = "AVX2",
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
    return __builtin_cpu_supports("avx2") ? &set : NULL;
}

#else

const struct kernels *avx2_kernels(void)
{
    return NULL;
}

#endif
