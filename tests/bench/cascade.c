#include "bench/cascade.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

enum {
    SAMPLED_MATCHES = 250,
    BLOCK_PAIRS = 1 << 23,
};

static int compare_places(const void *a, const void *b)
{
    return ORDER(*(const uint64_t *)a, *(const uint64_t *)b);
}

/* The first threshold that admits `value`, or `count`. */
static size_t first_admitting(const float *thresholds, size_t count, float value)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (thresholds[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* For each threshold, the pairs that it is the first to admit. The caller frees the counts. */
static uint64_t *count_newly_admitted(const struct feature *feature, struct pair_space space,
                                      const float *thresholds, size_t count)
{
    uint32_t width = space.rows[RIGHT], most_rows = GREATER(space.rows[LEFT], width);
    uint32_t block = CLAMP(BLOCK_PAIRS / width, 1, space.rows[LEFT]);
    uint32_t *rows = xcalloc(most_rows, sizeof *rows);
    float *values = xcalloc((size_t)block * width, sizeof *values);
    uint64_t *counts = xcalloc(count + 1, sizeof *counts);
    for (uint32_t row = 0; row < most_rows; row++)
        rows[row] = row;
    for (uint32_t first = 0; first < space.rows[LEFT]; first += block) {
        struct row_set left = {rows + first, LESSER(block, space.rows[LEFT] - first)};
        feature_grid(feature, left, (struct row_set){rows, width}, values, NULL);
        for (size_t i = 0; i < left.count; i++)
            for (size_t j = space.self ? first + i + 1 : 0; j < width; j++)
                counts[first_admitting(thresholds, count, values[i * width + j])]++;
    }
    free(rows);
    free(values);
    return counts;
}

struct feature *whole_record_grams(const struct dataset *set)
{
    struct extract_context context = {.tables = dataset_tables(set)};
    struct feature_spec spec;
    struct error err;
    must(feature_spec_parse("grams(record)", &spec, &err), &err);
    struct feature *feature = feature_build(&spec, &context, &err);
    must(feature != NULL, &err);
    feature_spec_dispose(&spec);
    return feature;
}

struct cascade cascade_measure(const struct dataset *set)
{
    struct feature *feature = whole_record_grams(set);
    struct pair_space space = tables_space(dataset_tables(set));
    size_t count = set->matches.count;
    float *thresholds = xcalloc(count, sizeof *thresholds);
    feature_values(feature, set->matches.items, count, thresholds, NULL);
    sort_floats(thresholds, count);
    uint64_t *newly = count_newly_admitted(feature, space, thresholds, count), pairs = 0;
    struct cascade cascade = {pair_space_size(space), count, xcalloc(count, sizeof *cascade.at)};
    for (size_t i = 0, matches = 0; i < count; i++) {
        while (matches < count && thresholds[matches] <= thresholds[i])
            matches++;
        pairs += newly[i];
        cascade.at[i] = (struct admitted){matches, pairs - matches};
    }
    free(newly);
    free(thresholds);
    feature_free(feature);
    return cascade;
}

void cascade_dispose(struct cascade *cascade)
{
    free(cascade->at);
}

static uint64_t count_set(const uint8_t *bits, uint64_t from, uint64_t to)
{
    uint64_t count = 0;
    for (uint64_t place = from; place < to; place++)
        count += bits[place / 8] >> place % 8 & 1;
    return count;
}

/* Uniform draws do not care how pairs are numbered. With the matches first and the others after them, each
 * in order of distance, a threshold admits two runs of numbers, and no pair has to be measured again. */
struct outcome cascade_sampled(const struct cascade *cascade, uint64_t seed)
{
    struct random random = random_stream(seed, "cascade", 0);
    uint8_t *judged = xcalloc(cascade->pairs / 8 + 1, 1);
    uint64_t sample[SAMPLED_MATCHES], count = cascade->count, drawn = 0;
    for (size_t found = 0; found < SAMPLED_MATCHES;) {
        uint64_t place = random_below(&random, cascade->pairs);
        drawn += !count_set(judged, place, place + 1);
        judged[place / 8] |= (uint8_t)(1U << place % 8);
        if (place < count)
            sample[found++] = place;
    }
    sort_items(sample, SAMPLED_MATCHES, sizeof *sample, compare_places);
    unsigned misses = (unsigned)adjusted_misses(SAMPLED_MATCHES, 1, TARGET_RECALL, TARGET_DELTA);
    struct admitted admitted = cascade->at[sample[SAMPLED_MATCHES - 1 - misses]];
    uint64_t confirmed = admitted.matches + admitted.others - count_set(judged, 0, admitted.matches) -
                         count_set(judged, count, count + admitted.others);
    struct outcome outcome = {
        .calls = (double)(drawn + confirmed),
        .calls_in = {[ASKED_CALIBRATION] = (double)drawn, [ASKED_JOIN] = (double)confirmed},
        .recall = (double)(admitted.matches + count_set(judged, admitted.matches, count)) / (double)count,
        .filter_recall = (double)admitted.matches / (double)count,
        .precision = 1,
        .certified = true,
        .rung = {SAMPLED_MATCHES, misses},
    };
    free(judged);
    return outcome;
}

struct outcome cascade_optimal(const struct cascade *cascade)
{
    const struct admitted *admitted = cascade->at;
    while (falls_short((double)admitted->matches / (double)cascade->count, TARGET_RECALL))
        admitted++;
    double calls = (double)(admitted->matches + admitted->others);
    double recall = (double)admitted->matches / (double)cascade->count;
    return (struct outcome){calls,          {[ASKED_JOIN] = calls}, .recall = recall, .filter_recall = recall,
                            .precision = 1, .certified = true};
}
