/* The probe is a grid, random left rows by random right rows, because a rank costs one scan for each row
 * and a paid extractor one call. Sealing thins it for the scaffold search: a pair that is close under some
 * feature is kept, and a distant one stands in, with a larger weight, for many like it. */
#include "measurements.h"

#include "fdj/base/memory.h"

#include <inttypes.h>
#include <stdio.h>

#define PROBE_PAIRS 250000.0
#define SMALL_PROBE_PAIRS 30000.0
#define FEWEST_PROBE_ROWS 160.0

/* Each feature's closest so many probe pairs are all kept. */
#define KEPT_IN_FULL 400.0

/* Against one question to the judge, which reads two records. */
#define COST_OF_EXTRACTING 0.7
#define COST_OF_EMBEDDING 0.05

struct digest survey_ground(const struct pair_list *matches, uint64_t seed, bool small)
{
    char probe[32];
    snprintf(probe, sizeof probe, "%" PRIu64 "/%d", seed, small);
    struct digest pairs = digest_bytes(matches->items, matches->count * sizeof *matches->items);
    return digest_texts((const char *[]){probe, pairs.hex}, 2);
}

/* The same fraction of each side, where that leaves enough rows of both. */
static void choose_probe_rows(struct survey *survey, double wanted)
{
    struct pair_space space = tables_space(survey->tables);
    double rows[2] = {space.rows[LEFT], space.rows[RIGHT]};
    enum side shorter = rows[LEFT] <= rows[RIGHT] ? LEFT : RIGHT;
    double even = rows[shorter] * sqrt(wanted / (rows[LEFT] * rows[RIGHT]));
    survey->row_counts[shorter] = (size_t)fmin(fmax(even, FEWEST_PROBE_ROWS), rows[shorter]);
    survey->row_counts[!shorter] = (size_t)fmin(wanted / (double)survey->row_counts[shorter], rows[!shorter]);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct random random = random_stream(survey->seed, "probe", side);
        survey->rows[side] = random_permutation(&random, space.rows[side]);
    }
}

/* A self-join has no pair of a row with itself. */
static bool is_probe_cell(const struct survey *survey, size_t left, size_t right)
{
    return !tables_space(survey->tables).self || survey->rows[LEFT][left] != survey->rows[RIGHT][right];
}

static void mark_probe_matches(struct survey *survey)
{
    struct pair_space space = tables_space(survey->tables);
    bool *has_match = xcalloc(space.rows[LEFT], sizeof *has_match);
    for (size_t i = 0; i < survey->matches.count; i++)
        has_match[pair_row(survey->matches.items[i], LEFT)] = true;
    survey->probe_is_match = xcalloc(survey->row_counts[LEFT] * survey->row_counts[RIGHT], sizeof(bool));
    for (size_t left = 0; left < survey->row_counts[LEFT]; left++) {
        for (size_t right = 0; right < survey->row_counts[RIGHT]; right++) {
            pair_id pair = pair_in(space, survey->rows[LEFT][left], survey->rows[RIGHT][right]);
            if (is_probe_cell(survey, left, right))
                survey->probe_is_match[survey->probe_count++] =
                    has_match[pair_row(pair, LEFT)] && pair_list_holds(&survey->matches, pair);
        }
    }
    free(has_match);
}

static void mark_sampled_rows(struct survey *survey)
{
    struct pair_space space = tables_space(survey->tables);
    survey->sampled[LEFT] = xcalloc(space.rows[LEFT], sizeof(bool));
    survey->sampled[RIGHT] = space.self ? survey->sampled[LEFT] : xcalloc(space.rows[RIGHT], sizeof(bool));
    for (enum side side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < survey->row_counts[side]; i++)
            survey->sampled[side][survey->rows[side][i]] = true;
        for (size_t i = 0; i < survey->matches.count; i++)
            survey->sampled[side][pair_row(survey->matches.items[i], side)] = true;
    }
}

struct survey *survey_new(struct tables tables, const struct pair_list *matches, uint64_t seed, bool small)
{
    struct survey *survey = xcalloc(1, sizeof *survey);
    survey->tables = tables;
    survey->seed = seed;
    survey->ground = survey_ground(matches, seed, small);
    survey->matches = (struct pair_list){xmemdup(matches->items, matches->count, sizeof(pair_id)),
                                         matches->count, matches->count};
    choose_probe_rows(survey, small ? SMALL_PROBE_PAIRS : PROBE_PAIRS);
    mark_probe_matches(survey);
    mark_sampled_rows(survey);
    return survey;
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

static void unseal(struct survey *survey)
{
    struct evidence *evidence = &survey->evidence;
    if (evidence->probe.shares)
        free((void *)evidence->probe.shares[0]);
    free((void *)evidence->probe.shares);
    free((void *)evidence->probe.weights);
    free((void *)evidence->matches.shares);
    free((void *)evidence->extraction);
    *evidence = (struct evidence){0};
}

void survey_free(struct survey *survey)
{
    if (!survey)
        return;
    unseal(survey);
    for (size_t i = 0; i < survey->measures.count; i++)
        measure_release(survey->measures.items[i]);
    free(survey->measures.items);
    pair_list_dispose(&survey->matches);
    if (survey->sampled[RIGHT] != survey->sampled[LEFT])
        free(survey->sampled[RIGHT]);
    free(survey->sampled[LEFT]);
    free(survey->rows[LEFT]);
    free(survey->rows[RIGHT]);
    free(survey->probe_is_match);
    free(survey);
}

static struct measure *measure_new(const struct survey *survey, const char *definition)
{
    struct measure *measure = xcalloc(1, sizeof *measure);
    measure->users = 1;
    measure->definition = xstrdup(definition);
    measure->probe_shares = xcalloc(survey->row_counts[LEFT] * survey->row_counts[RIGHT], sizeof(float));
    measure->match_shares = xcalloc(survey->matches.count, sizeof(float));
    measure->cover = xcalloc(survey->matches.count, sizeof(double));
    return measure;
}

/* Turns the values that the measure holds so far into shares, and files it. */
static void add_measure(struct survey *survey, struct measure *measure, const struct scale *scale)
{
    cost_to_cover(measure->match_shares, survey->matches.count, measure->probe_shares, survey->probe_is_match,
                  survey->probe_count, (double)pair_space_size(tables_space(survey->tables)), measure->cover);
    measure->scale = scale ? scale_copy(scale) : scale_fit(measure->probe_shares, survey->probe_count);
    for (size_t i = 0; i < survey->probe_count; i++)
        measure->probe_shares[i] = scale_selectivity(&measure->scale, measure->probe_shares[i]);
    for (size_t i = 0; i < survey->matches.count; i++)
        measure->match_shares[i] = scale_selectivity(&measure->scale, measure->match_shares[i]);
    PUSH(&survey->measures, measure);
}

static double extraction_cost(const struct feature_spec *spec, struct pair_space space)
{
    double calls = 0;
    for (enum side side = LEFT; side <= (space.self ? LEFT : RIGHT); side++)
        calls += space.rows[side] * ((spec->side[side].kind == EXTRACT_MODEL ? COST_OF_EXTRACTING : 0) +
                                     (spec->distance == DISTANCE_SEMANTIC ? COST_OF_EMBEDDING : 0));
    return calls / fmax((double)pair_space_size(space), 1);
}

bool survey_measure(struct survey *survey, const char *definition, struct feature *feature,
                    const struct scale *scale, const struct progress *progress, struct error *err)
{
    struct measure *measure = measure_new(survey, definition);
    measure->feature = feature;
    measure->extraction = extraction_cost(feature_spec(feature), tables_space(survey->tables));
    float *grid = measure->probe_shares;
    if (!feature_grid(feature, (struct row_set){survey->rows[LEFT], survey->row_counts[LEFT]},
                      (struct row_set){survey->rows[RIGHT], survey->row_counts[RIGHT]}, grid, progress) ||
        !feature_values(feature, survey->matches.items, survey->matches.count, measure->match_shares,
                        progress)) {
        measure_release(measure);
        return progress_stopped(err);
    }
    size_t kept = 0;
    for (size_t left = 0; left < survey->row_counts[LEFT]; left++)
        for (size_t right = 0; right < survey->row_counts[RIGHT]; right++)
            if (is_probe_cell(survey, left, right))
                grid[kept++] = grid[left * survey->row_counts[RIGHT] + right];
    struct feature_health health = feature_health(feature);
    if (health.failed > 0)
        measure->problem = xformat("failed on %u of %u records: %s", health.failed, health.records,
                                   health.problem ? health.problem : "no reason given");
    else if (health.missing == health.records)
        measure->problem = xstrdup("finds nothing in any record");
    add_measure(survey, measure, scale);
    return true;
}

void survey_add_failure(struct survey *survey, const char *definition, const char *problem)
{
    struct measure *measure = measure_new(survey, definition);
    measure->problem = xstrdup(problem);
    for (size_t i = 0; i < survey->probe_count; i++)
        measure->probe_shares[i] = VALUE_MISSING;
    for (size_t i = 0; i < survey->matches.count; i++)
        measure->match_shares[i] = VALUE_MISSING;
    add_measure(survey, measure, NULL);
}

int survey_find(const struct survey *survey, const char *definition)
{
    for (size_t i = 0; survey && i < survey->measures.count; i++)
        if (text_equal(survey->measures.items[i]->definition, definition))
            return (int)i;
    return -1;
}

const struct measure *survey_measure_of(const struct survey *survey, const char *definition)
{
    int place = survey_find(survey, definition);
    return place < 0 ? NULL : survey->measures.items[place];
}

bool survey_borrow(struct survey *survey, const struct survey *from, const char *definition)
{
    int place = survey_find(from, definition);
    if (place < 0 || !text_equal(from->ground.hex, survey->ground.hex))
        return false;
    from->measures.items[place]->users++;
    PUSH(&survey->measures, from->measures.items[place]);
    return true;
}

void survey_keep_only(struct survey *survey, const struct strings *definitions)
{
    size_t kept = 0;
    for (size_t i = 0; i < survey->measures.count; i++) {
        struct measure *measure = survey->measures.items[i];
        if (strings_contain(definitions, measure->definition))
            survey->measures.items[kept++] = measure;
        else
            measure_release(measure);
    }
    survey->measures.count = kept;
}

/* Fills `kept` and `weights`, and returns how many pairs were kept. */
static size_t thin_probe(const struct survey *survey, size_t *kept, float *weights)
{
    struct random random = random_stream(survey->seed, "thinning", 0);
    double count = (double)survey->probe_count;
    size_t size = 0;
    for (size_t i = 0; i < survey->probe_count; i++) {
        float closest = 1;
        for (size_t f = 0; f < survey->measures.count; f++)
            closest = LESSER(closest, survey->measures.items[f]->probe_shares[i]);
        double chance = closest * count > KEPT_IN_FULL ? KEPT_IN_FULL / (closest * count) : 1;
        if (random_unit(&random) < chance) {
            kept[size] = i;
            weights[size++] = (float)(1 / (chance * count));
        }
    }
    return size;
}

void survey_seal(struct survey *survey)
{
    unseal(survey);
    size_t features = survey->measures.count;
    size_t *kept = xcalloc(survey->probe_count, sizeof *kept);
    float *weights = xcalloc(survey->probe_count, sizeof *weights);
    size_t size = thin_probe(survey, kept, weights);
    const float **probe = xcalloc(features + 1, sizeof *probe);
    const float **matches = xcalloc(features, sizeof *matches);
    double *extraction = xcalloc(features, sizeof *extraction);
    float *thinned = xcalloc(features * size, sizeof *thinned);
    probe[0] = thinned;
    for (size_t f = 0; f < features; f++) {
        const struct measure *measure = survey->measures.items[f];
        for (size_t i = 0; i < size; i++)
            thinned[f * size + i] = measure->probe_shares[kept[i]];
        probe[f] = thinned + f * size;
        matches[f] = measure->match_shares;
        extraction[f] = measure->extraction;
    }
    free(kept);
    survey->evidence = (struct evidence){.matches = {matches, NULL, survey->matches.count},
                                         .probe = {probe, weights, size},
                                         .extraction = extraction,
                                         .pairs = (double)pair_space_size(tables_space(survey->tables))};
}
