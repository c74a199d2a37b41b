/* With several values on a side the closest two count, so one letterhead or form date would make every pair
 * of records as close as can be. A value is boilerplate if it is in more than 10 records, and either in more
 * than half of them, or in more than a twentieth and four times as many as the median value. The median
 * spares a table in which all values are common, such as reports from one week. */
#include "extractor.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    FEWEST_RECORDS = 10,
    SHARE_DIVISOR = 20,
    MEDIAN_FACTOR = 4,
};

static uint64_t key_of(const char *value)
{
    return hash_bytes(value, strlen(value));
}

static size_t median_count(const struct map *counts, size_t records)
{
    size_t *histogram = xcalloc(records + 1, sizeof *histogram);
    for (size_t i = 0; i < counts->capacity; i++)
        histogram[LESSER(counts->values[i], records)]++;
    size_t median = 0;
    for (size_t seen = 0; 2 * seen < counts->count;)
        seen += histogram[++median];
    free(histogram);
    return median;
}

void drop_boilerplate(struct extraction *rows, size_t count)
{
    struct map counts = {0};
    for (size_t row = 0; row < count; row++)
        for (size_t i = 0; i < rows[row].values.count; i++)
            ++*map_slot(&counts, key_of(rows[row].values.items[i]));
    size_t unusual = MEDIAN_FACTOR * median_count(&counts, count);
    size_t most = GREATER(FEWEST_RECORDS, CLAMP(unusual, count / SHARE_DIVISOR, count / 2));
    for (size_t row = 0; row < count; row++) {
        struct strings *values = &rows[row].values;
        size_t kept = 0;
        for (size_t i = 0; i < values->count; i++) {
            if (map_get(&counts, key_of(values->items[i])) > most)
                free(values->items[i]);
            else
                values->items[kept++] = values->items[i];
        }
        values->count = kept;
    }
    map_dispose(&counts);
}
