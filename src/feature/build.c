#include "core.h"

#include "fdj/base/memory.h"

struct texts {
    const char **items;
    size_t count, capacity;
};

/* Embedding is paid work even where extracting is free. */
static bool is_left_out(const struct feature_spec *spec, const struct extract_context *context,
                        enum side side, uint32_t row)
{
    return spec->distance == DISTANCE_SEMANTIC && context->sampled[side] && !context->sampled[side][row];
}

static bool extract_side(const struct feature_spec *spec, enum side side,
                         const struct extract_context *context, struct extraction *found, struct error *err)
{
    uint32_t rows = context->tables.side[side]->row_count;
    if (!extract_rows(spec, side, NULL, rows, context, found, err))
        return false;
    for (uint32_t row = 0; row < rows; row++) {
        if (is_left_out(spec, context, side, row)) {
            extraction_dispose(&found[row]);
            found[row] = (struct extraction){.state = EXTRACTION_SKIPPED};
        }
    }
    return true;
}

/* Numbers the usable values. A row that defeated an extractor has none, in a crossed join from neither. */
static void number_items(struct core *core, enum side side, const struct extraction *found,
                         const struct extraction *others, struct texts *texts)
{
    struct row_items *items_by_row = &core->items_by_row[side];
    items_by_row->first[0] = (uint32_t)texts->count;
    for (uint32_t row = 0; row < core->space.rows[side]; row++) {
        const struct extraction *one = &found[row];
        items_by_row->states[row] = (uint8_t)one->state;
        if (one->state == EXTRACTION_FAILED && !core->problem)
            core->problem = xstrdup(one->problem);
        bool usable = one->state == EXTRACTION_DONE &&
                      !(core->crossed && others && others[row].state == EXTRACTION_FAILED);
        for (size_t i = 0; usable && i < one->values.count; i++)
            if (core->distance->accepts(one->values.items[i]))
                PUSH(texts, one->values.items[i]);
        items_by_row->first[row + 1] = (uint32_t)texts->count;
    }
}

static bool prepare(struct feature *feature, struct extraction *const found[2],
                    const struct extract_context *context, struct error *err)
{
    struct core *core = feature->core;
    struct texts texts = {0};
    number_items(core, LEFT, found[LEFT], found[RIGHT], &texts);
    uint32_t left_items = (uint32_t)texts.count;
    if (found[RIGHT])
        number_items(core, RIGHT, found[RIGHT], found[LEFT], &texts);
    struct corpus corpus = {
        .kind = feature->spec.distance,
        .texts = texts.items,
        .count = (uint32_t)texts.count,
        .left_end = left_items,
        .right_start = core->mirrored ? 0 : left_items,
        .context = context,
    };
    if (texts.count > INT32_MAX)
        error_set(err, ERROR_INPUT, "the extractors find too many values; choose a narrower one");
    else
        core->data = core->distance->prepare(&corpus, err);
    free(texts.items);
    return core->data != NULL;
}

struct feature *feature_build(const struct feature_spec *spec, const struct extract_context *context,
                              struct error *err)
{
    struct feature *feature = feature_start(spec, context->tables);
    struct core *core = feature->core;
    struct extraction *found[2] = {NULL, NULL};
    bool ok = true;
    for (unsigned side = 0; side < extracted_sides(core); side++) {
        struct extraction *kept = core->items_by_row[side].kept;
        found[side] = kept ? kept : xcalloc(core->space.rows[side], sizeof *kept);
        ok = ok && extract_side(spec, side, context, found[side], err);
    }
    ok = ok && prepare(feature, found, context, err);
    for (unsigned side = 0; side < 2; side++)
        if (found[side] != core->items_by_row[side].kept)
            extractions_free(found[side], core->space.rows[side]);
    if (!ok) {
        feature_free(feature);
        return NULL;
    }
    feature_finish(feature);
    return feature;
}
