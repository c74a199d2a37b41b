/* Names and plain descriptions for the built-in proposer's features. */
#include "candidates.h"
#include "proposals.h"

#include "fdj/base/memory.h"

enum {
    LONGEST_SUBJECT = 12,
};

/* The side that says more about what is compared. */
static const struct extractor_spec *telling_side(const struct feature_spec *spec)
{
    const struct extractor_spec *left = &spec->side[LEFT];
    const struct extractor_spec *right = &spec->side[RIGHT];
    if (left->columns.count == 0 && (right->columns.count > 0 || left->kind == EXTRACT_COLUMN))
        return right;
    return left;
}

static char *name_of(const struct feature_spec *spec)
{
    static const char *const manners[DISTANCE_COUNT] = {
        [DISTANCE_WORDS] = "_words",    [DISTANCE_GRAMS] = "_grams", [DISTANCE_CONTAINS] = "_within",
        [DISTANCE_EXACT] = "_same",     [DISTANCE_EDIT] = "_edit",   [DISTANCE_NUMBER] = "_gap",
        [DISTANCE_RELATIVE] = "_ratio", [DISTANCE_DATE] = "_gap",    [DISTANCE_SEMANTIC] = "_meaning",
    };
    const struct extractor_spec *side = telling_side(spec);
    struct buffer name = {0};
    if (side->columns.count > 0)
        add_slug(&name, side->columns.count == 1 ? side->columns.items[0] : "fields", LONGEST_SUBJECT);
    if (side->kind != EXTRACT_COLUMN)
        buffer_printf(&name, "%s%s", name.length ? "_" : "", extractor_name(side->kind));
    if (name.length == 0)
        buffer_add_text(&name, side->columns.count > 0 ? "column" : "record");
    buffer_add_text(&name, manners[spec->distance]);
    if (spec->missing_passes)
        buffer_add_text(&name, "_opt");
    return buffer_take(&name);
}

static void describe_side(struct buffer *out, const struct extractor_spec *side)
{
    if (side->kind != EXTRACT_COLUMN)
        buffer_printf(out, "the %s %s ", extractor_name(side->kind),
                      side->kind == EXTRACT_LEAD ? "of" : "in");
    if (side->columns.count == 0)
        buffer_add_text(out, side->kind == EXTRACT_COLUMN ? "the whole record" : "the record");
    for (size_t i = 0; i < side->columns.count; i++) {
        buffer_add_text(out, i > 0 ? " + " : "");
        text_add_printable(out, side->columns.items[i]);
    }
}

static char *description_of(const struct feature_spec *spec)
{
    struct buffer out = {0};
    buffer_add_text(&out, "Compares ");
    describe_side(&out, &spec->side[LEFT]);
    if (!extractor_spec_equal(&spec->side[LEFT], &spec->side[RIGHT])) {
        buffer_add_text(&out, " with ");
        describe_side(&out, &spec->side[RIGHT]);
    }
    buffer_printf(&out, ": %s.%s", distance_summary(spec->distance),
                  spec->missing_passes ? " A record without a value passes." : "");
    return buffer_take(&out);
}

void propose_candidate(const struct feature_spec *spec, struct proposals *out)
{
    PUSH(out, (struct proposal){name_of(spec), feature_spec_format(spec), description_of(spec), NULL});
}
