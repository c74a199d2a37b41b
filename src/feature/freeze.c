/* A frozen feature, in the numbers and texts of wire.h:
 *
 *     the version, the definition, and the first failure or ""
 *     for the left side, and the right unless it is the same:
 *         the number of rows
 *         for each row, 4 * items + state; then, for a script or a model, its values and its failure or ""
 *     the distance's own data
 *     a checksum
 *
 * It holds what values are computed from rather than the texts, so that no later change to an extractor, to
 * folding or to weighting can move a pair across a certified threshold. */
#include "core.h"

#include "fdj/base/memory.h"

enum {
    VERSION = 1,
    STATE_BITS = 2,
};

static void freeze_extraction(const struct extraction *extraction, struct buffer *out)
{
    wire_add_number(out, extraction->values.count);
    for (size_t i = 0; i < extraction->values.count; i++)
        wire_add_text(out, extraction->values.items[i]);
    wire_add_text(out, extraction->problem ? extraction->problem : "");
}

void feature_freeze(const struct feature *feature, struct buffer *out)
{
    const struct core *core = feature->core;
    size_t start = out->length;
    char *definition = feature_spec_format(&feature->spec);
    wire_add_number(out, VERSION);
    wire_add_text(out, definition);
    wire_add_text(out, core->problem ? core->problem : "");
    free(definition);
    for (unsigned side = 0; side < extracted_sides(core); side++) {
        const struct row_items *items_by_row = &core->items_by_row[side];
        wire_add_number(out, core->space.rows[side]);
        for (uint32_t row = 0; row < core->space.rows[side]; row++) {
            wire_add_number(out, (uint64_t)item_count(items_by_row, row) << STATE_BITS |
                                     items_by_row->states[row]);
            if (items_by_row->kept)
                freeze_extraction(&items_by_row->kept[row], out);
        }
    }
    core->distance->freeze(core->data, out);
    wire_seal(out, start);
}

static char *thaw_problem(struct wire *in)
{
    char *problem = wire_text(in);
    if (*problem)
        return problem;
    free(problem);
    return NULL;
}

static void thaw_extraction(struct wire *in, struct extraction *extraction)
{
    for (uint32_t count = wire_count(in); count > 0 && !in->damaged; count--) {
        char *value = wire_text(in);
        PUSH(&extraction->values, value);
    }
    extraction->problem = thaw_problem(in);
}

/* Numbers the items from `items` on, and returns the next number. */
static uint32_t thaw_row_items(struct wire *in, struct row_items *items_by_row, uint32_t rows, uint32_t items)
{
    in->damaged |= wire_number(in, UINT32_MAX) != rows;
    items_by_row->first[0] = items;
    for (uint32_t row = 0; row < rows; row++) {
        uint64_t entry = wire_number(in, (uint64_t)(INT32_MAX - items) << STATE_BITS);
        items_by_row->states[row] = entry & ((1U << STATE_BITS) - 1);
        in->damaged |= items_by_row->states[row] > EXTRACTION_SKIPPED;
        items += (uint32_t)(entry >> STATE_BITS);
        items_by_row->first[row + 1] = items;
        if (items_by_row->kept)
            thaw_extraction(in, &items_by_row->kept[row]);
    }
    return items;
}

static struct feature *thaw_definition(struct wire *in, struct tables tables)
{
    char *definition = wire_text(in);
    struct feature_spec spec = {0};
    struct feature *feature = NULL;
    struct error ignored;
    if (!in->damaged && feature_spec_parse(definition, &spec, &ignored)) {
        feature = feature_start(&spec, tables);
        feature_spec_dispose(&spec);
    }
    free(definition);
    return feature;
}

static bool thaw_contents(struct wire *in, struct feature *feature)
{
    struct core *core = feature->core;
    core->problem = thaw_problem(in);
    uint32_t items = 0;
    for (unsigned side = 0; side < extracted_sides(core); side++)
        items = thaw_row_items(in, &core->items_by_row[side], core->space.rows[side], items);
    if (!wire_holds(in, items))
        return false;
    core->data = core->distance->thaw(feature->spec.distance, items, in);
    return !in->damaged && in->at == in->end;
}

struct feature *feature_thaw(const char *bytes, size_t length, struct tables tables, struct error *err)
{
    struct wire in = wire_open(bytes, length);
    if (wire_number(&in, UINT64_MAX) > VERSION) {
        error_set(err, ERROR_INPUT, "a locked feature was saved by a newer fdj; upgrade to open it");
        return NULL;
    }
    struct feature *feature = thaw_definition(&in, tables);
    if (!feature || !thaw_contents(&in, feature)) {
        feature_free(feature);
        error_set(err, ERROR_INPUT,
                  "a locked feature is damaged or belongs to other tables; restore the session from a copy");
        return NULL;
    }
    feature_finish(feature);
    return feature;
}
