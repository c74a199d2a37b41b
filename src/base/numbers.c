#include "fdj/base/numbers.h"

#include "fdj/base/memory.h"

/* Below every distance, yet above the -1 of a pair that passes whatever the cutoff. */
#define NONE_HOLDS (-0.5F)

static int compare_floats(const void *a, const void *b)
{
    return ORDER(*(const float *)a, *(const float *)b);
}

void sort_floats(float *values, size_t count)
{
    sort_items(values, count, sizeof *values, compare_floats);
}

static int compare_doubles(const void *a, const void *b)
{
    return ORDER(*(const double *)a, *(const double *)b);
}

void sort_doubles(double *values, size_t count)
{
    sort_items(values, count, sizeof *values, compare_doubles);
}

static int compare_keyed(const void *first, const void *second)
{
    const struct keyed *a = first, *b = second;
    return a->key != b->key ? ORDER(a->key, b->key) : ORDER(a->id, b->id);
}

void sort_keyed(struct keyed *items, size_t count)
{
    sort_items(items, count, sizeof *items, compare_keyed);
}

size_t doubles_below(const double *values, size_t count, double value)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (values[middle] < value)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

float largest_float(float limit, bool (*holds)(const void *context, float value), const void *context)
{
    if (!holds(context, 0))
        return NONE_HOLDS;
    uint32_t low = 0;
    uint32_t high = bits_of(limit);
    while (low < high) {
        uint32_t middle = low + (high - low + 1) / 2;
        if (holds(context, float_of(middle)))
            low = middle;
        else
            high = middle - 1;
    }
    return float_of(low);
}
