/* Order statistics of a line of distances, without sorting it. */
#ifndef FDJ_FEATURE_RANK_H
#define FDJ_FEATURE_RANK_H

#include <stddef.h>
#include <stdint.h>

void sort_numbers(uint32_t *numbers, size_t count);

/* Sorts the numbers, drops repeats, and returns how many are left. */
size_t sort_distinct(uint32_t *numbers, size_t count);

/* closer[i] is how many of `line` are less than asked[i], or 0 where that is INFINITY. */
void count_closer(const float *line, size_t length, const float *asked, size_t count, uint32_t *closer);

/* The value that would stand at `index` if the values were sorted. */
float nth_smallest(const float *values, size_t count, size_t index);

/* A finite cutoff that `wanted` of the line meet, if so many are finite, and usually not many more. */
float cutoff_for_closest(const float *line, size_t length, size_t wanted);

#endif
