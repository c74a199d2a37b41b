/* Sorting and searching floating-point numbers, none of which may be NAN. */
#ifndef FDJ_BASE_NUMBERS_H
#define FDJ_BASE_NUMBERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The bits of floats that are not negative, read as whole numbers, sort as the floats do. */
static inline uint32_t bits_of(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_of(uint32_t bits)
{
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void sort_floats(float *values, size_t count);
void sort_doubles(double *values, size_t count);

/* A row, a pair or the like, with the number that it is sorted by. */
struct keyed {
    double key;
    uint64_t id;
};

/* Lowest key first, and ties by id. */
void sort_keyed(struct keyed *items, size_t count);

/* How many of the rising `values` are below `value`. */
size_t doubles_below(const double *values, size_t count, double value);

/* The largest float in [0, limit] for which `holds`, which must never turn true as its argument rises.
 * Negative if there is none. */
float largest_float(float limit, bool (*holds)(const void *context, float value), const void *context);

#endif
