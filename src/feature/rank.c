#include "rank.h"

#include "distance/kernels.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SHORT_LIST = 40,
    FEW_ASKED = 12,
    BUCKETS_PER_STEP = 16,
    MOST_BUCKETS = 1 << 16,
};

static void insertion_sort(uint32_t *numbers, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint32_t number = numbers[i];
        size_t index = i;
        for (; index > 0 && numbers[index - 1] > number; index--)
            numbers[index] = numbers[index - 1];
        numbers[index] = number;
    }
}

static void radix_sort(uint32_t *numbers, size_t count)
{
    uint32_t varying = 0;
    bool sorted = true;
    for (size_t i = 1; i < count; i++) {
        varying |= numbers[i] ^ numbers[0];
        sorted &= numbers[i - 1] <= numbers[i];
    }
    if (sorted)
        return;
    uint32_t *spare = xrealloc(NULL, count, sizeof *spare);
    for (unsigned shift = 0; shift < 32; shift += 8) {
        if ((varying >> shift & 0xFF) == 0)
            continue;
        uint32_t starts[257] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(numbers[i] >> shift & 0xFF) + 1]++;
        for (size_t digit = 1; digit < 256; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++)
            spare[starts[numbers[i] >> shift & 0xFF]++] = numbers[i];
        memcpy(numbers, spare, count * sizeof *spare);
    }
    free(spare);
}

void sort_numbers(uint32_t *numbers, size_t count)
{
    if (count <= SHORT_LIST)
        insertion_sort(numbers, count);
    else
        radix_sort(numbers, count);
}

size_t sort_distinct(uint32_t *numbers, size_t count)
{
    sort_numbers(numbers, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || numbers[i] != numbers[kept - 1])
            numbers[kept++] = numbers[i];
    return kept;
}

/* The distinct values that were asked about, with a table that finds a value's index among them. */
struct steps {
    uint32_t *bits;
    size_t count;
    uint32_t *starts; /* the first step in each bucket of equal width */
    unsigned shift;
};

static void add_buckets(struct steps *steps)
{
    uint32_t range = steps->bits[steps->count - 1] - steps->bits[0];
    while (range >> steps->shift >= LESSER(steps->count * BUCKETS_PER_STEP, MOST_BUCKETS))
        steps->shift++;
    size_t buckets = (range >> steps->shift) + 1;
    steps->starts = xcalloc(buckets + 1, sizeof *steps->starts);
    for (size_t i = 0; i < steps->count; i++)
        steps->starts[((steps->bits[i] - steps->bits[0]) >> steps->shift) + 1]++;
    for (size_t i = 0; i < buckets; i++)
        steps->starts[i + 1] += steps->starts[i];
}

static inline size_t steps_up_to(const struct steps *steps, uint32_t bits)
{
    uint32_t inside = CLAMP(bits, steps->bits[0], steps->bits[steps->count - 1]);
    const uint32_t *bucket = &steps->starts[(inside - steps->bits[0]) >> steps->shift];
    size_t low = bucket[0];
    for (size_t span = bucket[1] - low; span > 1; span -= span / 2)
        low += steps->bits[low + span / 2] <= bits ? span / 2 : 0;
    return low + (steps->bits[low] <= bits);
}

static void count_in_one_pass(const float *line, size_t length, const float *asked, size_t count,
                              uint32_t *closer)
{
    struct steps steps = {.bits = xrealloc(NULL, count, sizeof *steps.bits)};
    for (size_t i = 0; i < count; i++)
        if (asked[i] < INFINITY)
            steps.bits[steps.count++] = bits_of(asked[i]);
    steps.count = sort_distinct(steps.bits, steps.count);
    uint32_t *below = xcalloc(steps.count + 1, sizeof *below);
    if (steps.count > 0) {
        add_buckets(&steps);
        for (size_t i = 0; i < length; i++)
            below[steps_up_to(&steps, bits_of(line[i]))]++;
        for (size_t i = 1; i < steps.count; i++)
            below[i] += below[i - 1];
    }
    for (size_t i = 0; i < count; i++)
        closer[i] =
            steps.count && asked[i] < INFINITY ? below[steps_up_to(&steps, bits_of(asked[i])) - 1] : 0;
    free(below);
    free(steps.starts);
    free(steps.bits);
}

void count_closer(const float *line, size_t length, const float *asked, size_t count, uint32_t *closer)
{
    if (count > FEW_ASKED) {
        count_in_one_pass(line, length, asked, count, closer);
        return;
    }
    for (size_t i = 0; i < count; i++)
        closer[i] = asked[i] < INFINITY ? (uint32_t)kernels()->count_below(line, length, asked[i]) : 0;
}

/* Settles one byte of the answer at a time, so that no input is slow. */
float nth_smallest(const float *values, size_t count, size_t index)
{
    uint32_t *bits = xmemdup(values, count, sizeof *bits);
    for (int shift = 24; shift >= 0 && count > SHORT_LIST; shift -= 8) {
        uint32_t counts[256] = {0};
        for (size_t i = 0; i < count; i++)
            counts[bits[i] >> shift & 0xFF]++;
        uint32_t digit = 0;
        while (index >= counts[digit])
            index -= counts[digit++];
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            bits[kept] = bits[i];
            kept += (bits[i] >> shift & 0xFF) == digit;
        }
        count = kept;
    }
    insertion_sort(bits, count);
    float value = float_of(bits[index]);
    free(bits);
    return value;
}

/* Splits the line into groups and takes each group's least value. These are different entries of the line, so
 * the `wanted`-th smallest of them is a cutoff that at least `wanted` entries meet. */
float cutoff_for_closest(const float *line, size_t length, size_t wanted)
{
    size_t groups = (4 * wanted + KERNEL_GROUP - 1) / KERNEL_GROUP * KERNEL_GROUP;
    if (groups > length / 2)
        return FLT_MAX;
    float *least = xmemdup(line, groups, sizeof *least);
    kernels()->keep_least(least, groups, line, length / groups);
    float cutoff = nth_smallest(least, groups, wanted - 1);
    free(least);
    return LESSER(cutoff, FLT_MAX);
}
