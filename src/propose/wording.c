/* Names and plain descriptions for the built-in proposer's features. */
#include "candidates.h"
#include "proposals.h"

#include "fdj/base/memory.h"

enum {
    LONGEST_SUBJECT = 12,
};

static const struct {
    const char *ending, *remark;
} respellings[RESPELLING_COUNT] = {
    [RESPELL_NONE] = {"", ""},
    [RESPELL_PLAIN] = {"_plain", " Text is first put in plain Latin letters."},
    [RESPELL_BY_LOOK] = {"_look", " Letters that look alike count as the same."},
    [RESPELL_BY_SOUND] = {"_sound", " Words that sound alike count as the same."},
};

static const char *noun_for(enum extractor_kind kind)
{
    static const char *const singular[EXTRACTOR_COUNT] = {
        [EXTRACT_DATES] = "date",       [EXTRACT_NUMBERS] = "number",     [EXTRACT_CODES] = "code",
        [EXTRACT_NAMES] = "name",       [EXTRACT_SENTENCES] = "sentence", [EXTRACT_ITEMS] = "item",
        [EXTRACT_ACRONYMS] = "acronym",
    };
    return singular[kind] ? singular[kind] : extractor_name(kind);
}

/* What one side compares: "title", "title_code", "code", "officer". The caller frees it. */
static char *subject_of(const struct candidate *candidate, enum side side)
{
    const struct extractor_spec *extractor = &candidate->spec.side[side];
    const struct profile *field = candidate->field[side];
    bool as_it_is = extractor->kind == EXTRACT_COLUMN || extractor->kind == EXTRACT_PATTERN;
    struct buffer subject = {0};
    if (field && field->name && (as_it_is || extractor->columns.count > 0))
        add_slug(&subject, field->name, LONGEST_SUBJECT);
    else if (extractor->columns.count > 0)
        add_slug(&subject, extractor->columns.count == 1 ? extractor->columns.items[0] : "fields",
                 LONGEST_SUBJECT);
    if (!as_it_is)
        buffer_printf(&subject, "%s%s", subject.length ? "_" : "", noun_for(extractor->kind));
    if (subject.length == 0)
        buffer_add_text(&subject, extractor->columns.count > 0 || extractor->source ? "field" : "record");
    return buffer_take(&subject);
}

/* True if one side is looked for in the other. */
static bool is_lopsided(const struct feature_spec *spec, const struct profile *const *fields)
{
    bool one_is_cut = (spec->side[LEFT].kind == EXTRACT_COLUMN || fields[LEFT]->gloss) !=
                      (spec->side[RIGHT].kind == EXTRACT_COLUMN || fields[RIGHT]->gloss);
    return one_is_cut ||
           (spec->distance == DISTANCE_CONTAINS && !text_equal(fields[LEFT]->name, fields[RIGHT]->name));
}

static char *name_of(const struct candidate *candidate)
{
    static const char *const manners[DISTANCE_COUNT][2] = {
        [DISTANCE_WORDS] = {"", "_words"},     [DISTANCE_GRAMS] = {"", "_grams"},
        [DISTANCE_CONTAINS] = {"", "_within"}, [DISTANCE_EXACT] = {"same_", ""},
        [DISTANCE_EDIT] = {"similar_", ""},    [DISTANCE_NUMBER] = {"close_", ""},
        [DISTANCE_RELATIVE] = {"", "_ratio"},  [DISTANCE_DATE] = {"close_", ""},
        [DISTANCE_TIME] = {"close_", "_time"},
    };
    const struct feature_spec *spec = &candidate->spec;
    const struct profile *const *fields = candidate->field;
    bool lopsided = fields[LEFT] && fields[RIGHT] && is_lopsided(spec, fields);
    enum side sought = lopsided && fields[RIGHT]->words < fields[LEFT]->words ? RIGHT : LEFT;
    char *subjects[2] = {subject_of(candidate, sought), subject_of(candidate, !sought)};
    const char *const *manner = manners[spec->distance];
    char *ending = xformat("%s%s%s", respellings[spec->respelling].ending, spec->stems ? "_stems" : "",
                           spec->missing_passes ? "_if_any" : "");
    char *name = lopsided && (spec->distance == DISTANCE_CONTAINS || spec->distance == DISTANCE_GRAMS)
                     ? xformat("%s_in_%s%s", subjects[0], subjects[1], ending)
                     : xformat("%s%s%s%s", manner[0], subjects[0], manner[1], ending);
    free(ending);
    free(subjects[0]);
    free(subjects[1]);
    return name;
}

static void describe_side(struct buffer *out, const struct candidate *candidate, enum side side)
{
    const struct extractor_spec *extractor = &candidate->spec.side[side];
    if (extractor->kind == EXTRACT_PATTERN)
        buffer_printf(out, "%s in ", candidate->field[side]->gloss);
    else if (extractor->kind != EXTRACT_COLUMN)
        buffer_printf(out, "the %s %s ", extractor_name(extractor->kind),
                      extractor->kind == EXTRACT_LEAD ? "of" : "in");
    if (extractor->columns.count == 0)
        buffer_add_text(out, extractor->kind == EXTRACT_COLUMN ? "the whole record" : "the record");
    for (size_t i = 0; i < extractor->columns.count; i++) {
        buffer_add_text(out, i > 0 ? " + " : "");
        text_add_printable(out, extractor->columns.items[i]);
    }
}

static char *description_of(const struct candidate *candidate)
{
    const struct feature_spec *spec = &candidate->spec;
    struct buffer out = {0};
    buffer_add_text(&out, "Compares ");
    describe_side(&out, candidate, LEFT);
    if (!extractor_spec_equal(&spec->side[LEFT], &spec->side[RIGHT])) {
        buffer_add_text(&out, " with ");
        describe_side(&out, candidate, RIGHT);
    }
    buffer_printf(&out, ": %s.%s%s%s", distance_summary(spec->distance), respellings[spec->respelling].remark,
                  spec->stems ? " Words count without their endings." : "",
                  spec->missing_passes ? " A record without a value passes." : "");
    return buffer_take(&out);
}

void propose_candidate(const struct candidate *candidate, struct proposals *out)
{
    PUSH(out, (struct proposal){name_of(candidate), feature_spec_format(&candidate->spec),
                                description_of(candidate), NULL});
}
