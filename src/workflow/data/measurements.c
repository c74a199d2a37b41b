/* The probe is a grid, random left rows by random right rows, because a rank costs one scan for each row
 * and a paid extractor one call. Sealing thins it for the scaffold search: a pair that is close under some
 * feature is kept, and a distant one stands in, with a larger weight, for many like it. */
#include "measurements.h"

#include "fdj/base/memory.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#define PROBE_PAIRS 250000.0
#define SMALL_PROBE_PAIRS 30000.0
#define FEWEST_PROBE_ROWS 160.0

/* Each feature's closest so many probe pairs are all kept. */
#define KEPT_IN_FULL 400.0

struct digest sample_digest(const struct pair_list *matches, uint64_t seed, bool small)
{
    char probe[32];
    snprintf(probe, sizeof probe, "%" PRIu64 "/%d", seed, small);
    struct digest pairs = digest_bytes(matches->items, matches->count * sizeof *matches->items);
    return digest_texts((const char *[]){probe, pairs.hex}, 2);
}

/* The same fraction of each side, where that leaves enough rows of both. */
static void choose_probe_rows(struct measurements *measurements, double wanted)
{
    struct pair_space space = tables_space(measurements->tables);
    double rows[2] = {space.rows[LEFT], space.rows[RIGHT]};
    enum side shorter = rows[LEFT] <= rows[RIGHT] ? LEFT : RIGHT;
    double even = rows[shorter] * sqrt(wanted / (rows[LEFT] * rows[RIGHT]));
    measurements->row_counts[shorter] = (size_t)fmin(fmax(even, FEWEST_PROBE_ROWS), rows[shorter]);
    measurements->row_counts[!shorter] =
        (size_t)fmin(wanted / (double)measurements->row_counts[shorter], rows[!shorter]);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct random random = random_stream(measurements->seed, "probe", side);
        measurements->rows[side] = random_permutation(&random, space.rows[side]);
    }
}

/* A self-join has no pair of a row with itself. */
static bool is_probe_cell(const struct measurements *measurements, size_t left, size_t right)
{
    return !tables_space(measurements->tables).self ||
           measurements->rows[LEFT][left] != measurements->rows[RIGHT][right];
}

static void mark_probe_matches(struct measurements *measurements)
{
    struct pair_space space = tables_space(measurements->tables);
    bool *has_match = xcalloc(space.rows[LEFT], sizeof *has_match);
    for (size_t i = 0; i < measurements->matches.count; i++)
        has_match[pair_row(measurements->matches.items[i], LEFT)] = true;
    measurements->probe_is_match =
        xcalloc(measurements->row_counts[LEFT] * measurements->row_counts[RIGHT], sizeof(bool));
    for (size_t left = 0; left < measurements->row_counts[LEFT]; left++) {
        for (size_t right = 0; right < measurements->row_counts[RIGHT]; right++) {
            pair_id pair = pair_in(space, measurements->rows[LEFT][left], measurements->rows[RIGHT][right]);
            if (is_probe_cell(measurements, left, right))
                measurements->probe_is_match[measurements->probe_count++] =
                    has_match[pair_row(pair, LEFT)] && pair_list_holds(&measurements->matches, pair);
        }
    }
    free(has_match);
}

static void mark_sampled_rows(struct measurements *measurements)
{
    struct pair_space space = tables_space(measurements->tables);
    measurements->sampled[LEFT] = xcalloc(space.rows[LEFT], sizeof(bool));
    measurements->sampled[RIGHT] =
        space.self ? measurements->sampled[LEFT] : xcalloc(space.rows[RIGHT], sizeof(bool));
    for (enum side side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < measurements->row_counts[side]; i++)
            measurements->sampled[side][measurements->rows[side][i]] = true;
        for (size_t i = 0; i < measurements->matches.count; i++)
            measurements->sampled[side][pair_row(measurements->matches.items[i], side)] = true;
    }
}

struct measurements *measurements_new(struct tables tables, const struct pair_list *matches, uint64_t seed,
                                      bool small)
{
    struct measurements *measurements = xcalloc(1, sizeof *measurements);
    measurements->tables = tables;
    measurements->seed = seed;
    measurements->sample_digest = sample_digest(matches, seed, small);
    measurements->matches = (struct pair_list){xmemdup(matches->items, matches->count, sizeof(pair_id)),
                                               matches->count, matches->count};
    choose_probe_rows(measurements, small ? SMALL_PROBE_PAIRS : PROBE_PAIRS);
    mark_probe_matches(measurements);
    mark_sampled_rows(measurements);
    return measurements;
}

static void measure_release(struct measure *measure)
{
    if (--measure->users > 0)
        return;
    feature_free(measure->feature);
    scale_dispose(&measure->scale);
    free(measure->definition);
    free(measure->problem);
    free(measure->probe_shares);
    free(measure->match_shares);
    free(measure->cover);
    free(measure);
}

static void unseal(struct measurements *measurements)
{
    struct evidence *evidence = &measurements->evidence;
    if (evidence->probe.shares)
        free((void *)evidence->probe.shares[0]);
    free((void *)evidence->probe.shares);
    free((void *)evidence->probe.weights);
    free((void *)evidence->matches.shares);
    free((void *)evidence->extraction);
    *evidence = (struct evidence){0};
}

void measurements_free(struct measurements *measurements)
{
    if (!measurements)
        return;
    unseal(measurements);
    for (size_t i = 0; i < measurements->measures.count; i++)
        measure_release(measurements->measures.items[i]);
    free(measurements->measures.items);
    pair_list_dispose(&measurements->matches);
    if (measurements->sampled[RIGHT] != measurements->sampled[LEFT])
        free(measurements->sampled[RIGHT]);
    free(measurements->sampled[LEFT]);
    free(measurements->rows[LEFT]);
    free(measurements->rows[RIGHT]);
    free(measurements->probe_is_match);
    free(measurements);
}

static struct measure *measure_new(const struct measurements *measurements, const char *definition)
{
    struct measure *measure = xcalloc(1, sizeof *measure);
    measure->users = 1;
    measure->definition = xstrdup(definition);
    measure->probe_shares =
        xcalloc(measurements->row_counts[LEFT] * measurements->row_counts[RIGHT], sizeof(float));
    measure->match_shares = xcalloc(measurements->matches.count, sizeof(float));
    measure->cover = xcalloc(measurements->matches.count, sizeof(double));
    return measure;
}

/* Turns the values that the measure holds so far into shares, and files it. */
static void add_measure(struct measurements *measurements, struct measure *measure, const struct scale *scale)
{
    cost_to_cover(measure->match_shares, measurements->matches.count, measure->probe_shares,
                  measurements->probe_is_match, measurements->probe_count,
                  (double)pair_space_size(tables_space(measurements->tables)), measure->cover);
    measure->scale = scale ? scale_copy(scale) : scale_fit(measure->probe_shares, measurements->probe_count);
    for (size_t i = 0; i < measurements->probe_count; i++)
        measure->probe_shares[i] = scale_selectivity(&measure->scale, measure->probe_shares[i]);
    for (size_t i = 0; i < measurements->matches.count; i++)
        measure->match_shares[i] = scale_selectivity(&measure->scale, measure->match_shares[i]);
    PUSH(&measurements->measures, measure);
}

bool measurements_add(struct measurements *measurements, const char *definition, struct feature *feature,
                      const struct scale *scale, const struct progress *progress, struct error *err)
{
    struct measure *measure = measure_new(measurements, definition);
    measure->feature = feature;
    struct pair_space space = tables_space(measurements->tables);
    measure->extraction =
        feature_spec_price(feature_spec(feature), space) / fmax((double)pair_space_size(space), 1);
    float *grid = measure->probe_shares;
    if (!feature_grid(feature, (struct row_set){measurements->rows[LEFT], measurements->row_counts[LEFT]},
                      (struct row_set){measurements->rows[RIGHT], measurements->row_counts[RIGHT]}, grid,
                      progress) ||
        !feature_values(feature, measurements->matches.items, measurements->matches.count,
                        measure->match_shares, progress)) {
        measure_release(measure);
        return progress_stopped(err);
    }
    size_t kept = 0;
    for (size_t left = 0; left < measurements->row_counts[LEFT]; left++)
        for (size_t right = 0; right < measurements->row_counts[RIGHT]; right++)
            if (is_probe_cell(measurements, left, right))
                grid[kept++] = grid[left * measurements->row_counts[RIGHT] + right];
    struct feature_health health = feature_health(feature);
    if (health.failed > 0)
        measure->problem = xformat("failed on %u of %u records: %s", health.failed, health.records,
                                   health.problem ? health.problem : "no reason given");
    else if (health.missing == health.records)
        measure->problem = xstrdup("finds nothing in any record");
    add_measure(measurements, measure, scale);
    return true;
}

void measurements_add_failure(struct measurements *measurements, const char *definition, const char *problem)
{
    struct measure *measure = measure_new(measurements, definition);
    measure->problem = xstrdup(problem);
    for (size_t i = 0; i < measurements->probe_count; i++)
        measure->probe_shares[i] = VALUE_MISSING;
    for (size_t i = 0; i < measurements->matches.count; i++)
        measure->match_shares[i] = VALUE_MISSING;
    add_measure(measurements, measure, NULL);
}

int measurements_find(const struct measurements *measurements, const char *definition)
{
    for (size_t i = 0; measurements && i < measurements->measures.count; i++)
        if (text_equal(measurements->measures.items[i]->definition, definition))
            return (int)i;
    return -1;
}

size_t measurements_index(const struct measurements *measurements, const char *definition)
{
    int index = measurements_find(measurements, definition);
    assert(index >= 0);
    return (size_t)index;
}

const struct measure *measurements_get(const struct measurements *measurements, const char *definition)
{
    int index = measurements_find(measurements, definition);
    return index < 0 ? NULL : measurements->measures.items[index];
}

bool measurements_borrow(struct measurements *measurements, const struct measurements *from,
                         const char *definition)
{
    int index = measurements_find(from, definition);
    if (index < 0 || !text_equal(from->sample_digest.hex, measurements->sample_digest.hex))
        return false;
    from->measures.items[index]->users++;
    PUSH(&measurements->measures, from->measures.items[index]);
    return true;
}

void measurements_keep_only(struct measurements *measurements, const struct strings *definitions)
{
    size_t kept = 0;
    for (size_t i = 0; i < measurements->measures.count; i++) {
        struct measure *measure = measurements->measures.items[i];
        if (strings_contain(definitions, measure->definition))
            measurements->measures.items[kept++] = measure;
        else
            measure_release(measure);
    }
    measurements->measures.count = kept;
}

/* Fills `kept` and `weights`, and returns how many pairs were kept. */
static size_t thin_probe(const struct measurements *measurements, size_t *kept, float *weights)
{
    struct random random = random_stream(measurements->seed, "thinning", 0);
    double count = (double)measurements->probe_count;
    size_t size = 0;
    for (size_t i = 0; i < measurements->probe_count; i++) {
        float closest = 1;
        for (size_t f = 0; f < measurements->measures.count; f++)
            closest = LESSER(closest, measurements->measures.items[f]->probe_shares[i]);
        double chance = closest * count > KEPT_IN_FULL ? KEPT_IN_FULL / (closest * count) : 1;
        if (random_unit(&random) < chance) {
            kept[size] = i;
            weights[size++] = (float)(1 / (chance * count));
        }
    }
    return size;
}

void measurements_seal(struct measurements *measurements)
{
    unseal(measurements);
    size_t features = measurements->measures.count;
    size_t *kept = xcalloc(measurements->probe_count, sizeof *kept);
    float *weights = xcalloc(measurements->probe_count, sizeof *weights);
    size_t size = thin_probe(measurements, kept, weights);
    const float **probe = xcalloc(features + 1, sizeof *probe);
    const float **matches = xcalloc(features, sizeof *matches);
    double *extraction = xcalloc(features, sizeof *extraction);
    float *thinned = xcalloc(features * size, sizeof *thinned);
    probe[0] = thinned;
    for (size_t f = 0; f < features; f++) {
        const struct measure *measure = measurements->measures.items[f];
        for (size_t i = 0; i < size; i++)
            thinned[f * size + i] = measure->probe_shares[kept[i]];
        probe[f] = thinned + f * size;
        matches[f] = measure->match_shares;
        extraction[f] = measure->extraction;
    }
    free(kept);
    measurements->evidence =
        (struct evidence){.matches = {matches, NULL, measurements->matches.count},
                          .probe = {probe, weights, size},
                          .extraction = extraction,
                          .pairs = (double)pair_space_size(tables_space(measurements->tables))};
}
