/* Adds up bitmaps as a circuit would, a vector of positions to each gate. A bitmap enters the sum once for
 * each binary digit of its weight. Full adders reduce a digit's inputs to one plane of the result and carries
 * for the next digit, and a transposition turns the planes into numbers. Each set of kernels includes this,
 * to have it compiled for its own instructions. */
#ifndef FDJ_FEATURE_TILE_SUMS_H
#define FDJ_FEATURE_TILE_SUMS_H

#include "kernels.h"

#include <string.h>

enum {
    TILE_VECTORS = TILE_POSITIONS / VECTOR_POSITIONS,
    PLANES_AT_ONCE = 16,
};

typedef uint32_t position_bits __attribute__((vector_size(VECTOR_POSITIONS / 8), aligned(4), may_alias));

INLINED void add_two_tiles(position_bits *sum, const struct tile *a, const struct tile *b, struct tile *carry)
{
#pragma GCC unroll 4
    for (size_t v = 0; v < TILE_VECTORS; v++) {
        position_bits x = ((const position_bits *)a)[v];
        position_bits y = ((const position_bits *)b)[v];
        ((position_bits *)carry)[v] = (x & y) | ((x ^ y) & sum[v]);
        sum[v] ^= x ^ y;
    }
}

/* Takes the carries of the digit before, and returns how many it leaves. */
INLINED size_t add_digit(const struct tile_sum *job, unsigned digit, size_t tile, size_t carries,
                         struct tile *plane)
{
    position_bits sum[TILE_VECTORS];
#pragma GCC unroll 4
    for (size_t v = 0; v < TILE_VECTORS; v++)
        sum[v] = carries % 2 ? ((const position_bits *)&job->carries[carries - 1])[v] : (position_bits){0};
    struct tile *first = job->carries;
    struct tile *carry = first;
    for (size_t i = 0; i + 1 < carries; i += 2)
        add_two_tiles(sum, &first[i], &first[i + 1], carry++);
    const struct tile *const *end = job->inputs + job->starts[digit + 1];
    for (const struct tile *const *input = job->inputs + job->starts[digit]; input < end; input += 2) {
        for (size_t line = 0; line < sizeof(struct tile); line += CACHE_LINE) {
            __builtin_prefetch((const char *)&input[0][tile + 1] + line);
            __builtin_prefetch((const char *)&input[1][tile + 1] + line);
        }
        add_two_tiles(sum, &input[0][tile], &input[1][tile], carry++);
    }
#pragma GCC unroll 4
    for (size_t v = 0; v < TILE_VECTORS; v++)
        ((position_bits *)plane)[v] = sum[v];
    return (size_t)(carry - first);
}

INLINED void swap_bits(position_bits *rows, unsigned distance, uint32_t mask)
{
#pragma GCC unroll 16
    for (unsigned i = 0; i < PLANES_AT_ONCE; i++) {
        if (i & distance)
            continue;
        position_bits moved = (rows[i] >> distance ^ rows[i + distance]) & mask;
        rows[i + distance] ^= moved;
        rows[i] ^= moved << distance;
    }
}

/* Each half of a word, through all the planes, is a square of bits to transpose. */
INLINED void add_planes(const struct tile *planes, unsigned first_digit, uint32_t *dots)
{
    for (size_t v = 0; v < TILE_VECTORS; v++, dots += VECTOR_POSITIONS) {
        position_bits rows[PLANES_AT_ONCE];
#pragma GCC unroll 16
        for (size_t i = 0; i < PLANES_AT_ONCE; i++)
            rows[i] = ((const position_bits *)&planes[i])[v];
        swap_bits(rows, 8, 0x00FF00FF);
        swap_bits(rows, 4, 0x0F0F0F0F);
        swap_bits(rows, 2, 0x33333333);
        swap_bits(rows, 1, 0x55555555);
#pragma GCC unroll 16
        for (size_t i = 0; i < PLANES_AT_ONCE; i++) {
            ((position_bits *)dots)[i] += (rows[i] & 0xFFFF) << first_digit;
            ((position_bits *)dots)[PLANES_AT_ONCE + i] += rows[i] >> 16 << first_digit;
        }
    }
}

INLINED void sum_in_planes(const struct tile_sum *job, size_t first, size_t count, uint32_t *dots)
{
    _Alignas(CACHE_LINE) struct tile planes[SUM_DIGITS];
    unsigned used = job->digits > PLANES_AT_ONCE ? SUM_DIGITS : PLANES_AT_ONCE;
    memset(planes + job->digits, 0, (used - job->digits) * sizeof *planes);
    for (size_t tile = first; tile < first + count; tile++, dots += TILE_POSITIONS) {
        size_t carries = 0;
        for (unsigned digit = 0; digit < job->digits; digit++)
            carries = add_digit(job, digit, tile, carries, &planes[digit]);
        add_planes(planes, 0, dots);
        if (used > PLANES_AT_ONCE)
            add_planes(planes + PLANES_AT_ONCE, PLANES_AT_ONCE, dots);
    }
}

#endif
