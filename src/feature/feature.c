#include "core.h"

#include "fdj/base/memory.h"

#include <stdio.h>

/* True if an extractor's results are kept with the feature. */
static bool extractor_is_kept(const struct extractor_spec *extractor)
{
    return extractor->kind == EXTRACT_SCRIPT || extractor->kind == EXTRACT_MODEL;
}

struct feature *feature_start(const struct feature_spec *spec, struct tables tables)
{
    struct core *core = xcalloc(1, sizeof *core);
    atomic_init(&core->users, 1);
    pthread_mutex_init(&core->lock, NULL);
    core->tables = tables;
    core->space = tables_space(tables);
    core->distance = distance_of(spec->distance);
    core->mirrored = core->space.self && extractor_spec_equal(&spec->side[LEFT], &spec->side[RIGHT]);
    core->crossed = core->space.self && !core->mirrored;
    for (unsigned side = 0; side < extracted_sides(core); side++) {
        struct row_items *items_by_row = &core->items_by_row[side];
        size_t rows = core->space.rows[side];
        items_by_row->first = xcalloc(rows + 1, sizeof *items_by_row->first);
        items_by_row->states = xcalloc(rows, sizeof *items_by_row->states);
        if (extractor_is_kept(&spec->side[side]))
            items_by_row->kept = xcalloc(rows, sizeof *items_by_row->kept);
    }
    struct feature *feature = xcalloc(1, sizeof *feature);
    *feature = (struct feature){feature_spec_copy(spec), core};
    return feature;
}

static bool is_complete(const struct core *core, enum side side, uint32_t row)
{
    return item_count(&core->items_by_row[side], row) > 0 &&
           (!core->crossed || item_count(&core->items_by_row[other_side(side)], row) > 0);
}

void feature_finish(struct feature *feature)
{
    struct core *core = feature->core;
    for (unsigned side = 0; side < extracted_sides(core); side++) {
        struct row_items *items_by_row = &core->items_by_row[side];
        for (uint32_t row = 0; row < core->space.rows[side]; row++) {
            items_by_row->unskipped += items_by_row->states[row] != EXTRACTION_SKIPPED;
            core->health.failed += items_by_row->states[row] == EXTRACTION_FAILED;
            core->health.missing +=
                items_by_row->states[row] == EXTRACTION_DONE && item_count(items_by_row, row) == 0;
        }
        core->health.records += items_by_row->unskipped;
    }
    core->health.problem = core->problem;
    if (core->mirrored)
        core->items_by_row[RIGHT] = core->items_by_row[LEFT];
    for (uint32_t row = 0; row < core->space.rows[RIGHT]; row++)
        if (!is_complete(core, RIGHT, row))
            PUSH(&core->incomplete, row);
}

struct feature *feature_with_rank(const struct feature *feature, enum rank_mode rank)
{
    struct feature *copy = xcalloc(1, sizeof *copy);
    *copy = (struct feature){feature_spec_copy(&feature->spec), feature->core};
    copy->spec.rank = rank;
    atomic_fetch_add(&copy->core->users, 1);
    return copy;
}

static void core_free(struct core *core)
{
    for (unsigned side = 0; side < extracted_sides(core); side++) {
        struct row_items *items_by_row = &core->items_by_row[side];
        extractions_free(items_by_row->kept, core->space.rows[side]);
        extractions_free(core->recalled[side], core->space.rows[side]);
        free(items_by_row->states);
        free(items_by_row->first);
    }
    targets_free(core, core->whole[LEFT]);
    targets_free(core, core->whole[RIGHT]);
    if (core->data)
        core->distance->release(core->data);
    pthread_mutex_destroy(&core->lock);
    free(core->incomplete.items);
    free(core->problem);
    free(core);
}

void feature_free(struct feature *feature)
{
    if (!feature)
        return;
    if (atomic_fetch_sub(&feature->core->users, 1) == 1)
        core_free(feature->core);
    feature_spec_dispose(&feature->spec);
    free(feature);
}

const struct feature_spec *feature_spec(const struct feature *feature)
{
    return &feature->spec;
}

struct feature_health feature_health(const struct feature *feature)
{
    return feature->core->health;
}

static bool both_have_items(const struct core *core, uint32_t left, uint32_t right)
{
    return item_count(&core->items_by_row[LEFT], left) > 0 &&
           item_count(&core->items_by_row[RIGHT], right) > 0;
}

static bool either_failed(const struct core *core, uint32_t left, uint32_t right)
{
    return core->items_by_row[LEFT].states[left] == EXTRACTION_FAILED ||
           core->items_by_row[RIGHT].states[right] == EXTRACTION_FAILED;
}

bool feature_waives(const struct feature *feature, uint32_t left, uint32_t right)
{
    const struct core *core = feature->core;
    if (both_have_items(core, left, right) || (core->space.self && left == right) ||
        (core->crossed && both_have_items(core, right, left)))
        return false;
    return feature->spec.missing_passes || either_failed(core, left, right) ||
           (core->crossed && either_failed(core, right, left));
}

void feature_waived_rows(const struct feature *feature, uint32_t left, struct rows *out)
{
    const struct core *core = feature->core;
    out->count = 0;
    if (!feature->spec.missing_passes && core->health.failed == 0)
        return;
    bool complete = is_complete(core, LEFT, left);
    size_t count = complete ? core->incomplete.count : core->space.rows[RIGHT];
    uint32_t *rows = rows_resize(out, count);
    out->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t right = complete ? core->incomplete.items[i] : i;
        if (feature_waives(feature, left, right))
            rows[out->count++] = right;
    }
}

float rank_from_count(const struct core *core, enum side from, size_t closer)
{
    enum side side = core->space.self ? RIGHT : other_side(from);
    uint64_t known = GREATER(core->items_by_row[side].unskipped, 1);
    uint64_t scaled =
        known == core->space.rows[side] ? closer : closer * (uint64_t)core->space.rows[side] / known;
    return (float)(scaled + 1);
}

size_t feature_rank_depth(const struct feature *feature, enum side from, float cutoff)
{
    size_t low = 0;
    size_t high = feature->core->space.rows[other_side(from)];
    if (cutoff >= (float)high)
        return high;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (rank_from_count(feature->core, from, middle) <= cutoff)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct effort feature_effort(const struct feature *feature)
{
    const struct core *core = feature->core;
    struct effort effort = core->distance->effort;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct row_items *items_by_row = &core->items_by_row[side];
        uint32_t rows = core->space.rows[side];
        double items_a_row = (double)(items_by_row->first[rows] - items_by_row->first[0]) / GREATER(rows, 1);
        effort.measure *= items_a_row;
        effort.scan *= items_a_row;
    }
    return effort;
}

bool feature_is_whole(const struct feature *feature)
{
    return feature->spec.rank != RANK_NONE || feature->core->distance->whole;
}

struct figure feature_describe(const struct feature *feature, float value)
{
    if (value == VALUE_MISSING)
        return (struct figure){"missing"};
    if (value < 0)
        return (struct figure){"no value"};
    struct figure figure;
    if (feature->spec.rank != RANK_NONE)
        snprintf(figure.text, sizeof figure.text, "rank %s", figure_count(floorf(value)).text);
    else if (feature->core->distance->describe)
        figure = feature->core->distance->describe(value);
    else if (value >= 100 && value < 1e15F)
        figure = figure_count(value);
    else
        snprintf(figure.text, sizeof figure.text, "%.3g", value);
    return figure;
}

static bool extract_again(const struct feature *feature, enum side side, struct row_set rows,
                          struct extraction *out, struct error *err)
{
    /* Without its distance the definition is free, so that no model is needed. */
    struct feature_spec spec = feature->spec;
    spec.side[other_side(side)] = spec.side[side];
    spec.distance = spec.distance == DISTANCE_SEMANTIC ? DISTANCE_WORDS : spec.distance;
    struct extract_context context = {.tables = feature->core->tables};
    return extract_rows(&spec, side, rows.rows, rows.count, &context, out, err);
}

/* The others go through the whole table first: for its boilerplate, its ordinary words, or to respell it. */
static bool reads_one_row(const struct feature_spec *spec, enum side side)
{
    enum extractor_kind kind = spec->side[side].kind;
    return spec->respelling == RESPELL_NONE && (kind == EXTRACT_COLUMN || kind == EXTRACT_LEAD ||
                                                kind == EXTRACT_ITEMS || kind == EXTRACT_PATTERN);
}

/* Every row's values, extracted on first use; NULL if that fails. */
static const struct extraction *recall_side(const struct feature *feature, enum side side, struct error *err)
{
    struct core *core = feature->core;
    struct extraction **recalled = &core->recalled[core->mirrored ? LEFT : side];
    pthread_mutex_lock(&core->lock);
    if (!*recalled) {
        *recalled = xcalloc(core->space.rows[side], sizeof **recalled);
        if (!extract_again(feature, side, (struct row_set){NULL, core->space.rows[side]}, *recalled, err)) {
            free(*recalled);
            *recalled = NULL;
        }
    }
    const struct extraction *rows = *recalled;
    pthread_mutex_unlock(&core->lock);
    return rows;
}

void feature_prepare_to_show(const struct feature *feature)
{
    struct error ignored; /* feature_extraction meets it again, and reports it */
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (!feature->core->items_by_row[side].kept && !reads_one_row(&feature->spec, side))
            recall_side(feature, side, &ignored);
}

struct extraction feature_extraction(const struct feature *feature, enum side side, uint32_t row)
{
    const struct row_items *items_by_row = &feature->core->items_by_row[side];
    struct extraction found = {.state = items_by_row->states[row]};
    const struct extraction *known = items_by_row->kept;
    struct error err;
    if (!known && found.state == EXTRACTION_SKIPPED)
        return found;
    if (!known && !reads_one_row(&feature->spec, side))
        known = recall_side(feature, side, &err);
    if (known) {
        found.values = strings_copy(&known[row].values);
        found.problem = xstrdup(known[row].problem);
    } else if (!extract_again(feature, side, (struct row_set){&row, 1}, &found, &err)) {
        found = (struct extraction){.state = EXTRACTION_FAILED, .problem = xstrdup(err.message)};
    }
    return found;
}
