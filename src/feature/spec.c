/* The names of extractors and distances, and the canonical text of a definition. */
#include "fdj/feature/spec.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

/* Against one question to the judge, which reads two records. */
#define COST_OF_EXTRACTING 0.7
#define COST_OF_EMBEDDING 0.05

struct term {
    const char *name, *summary;
};

static const struct term extractor_terms[EXTRACTOR_COUNT] = {
    [EXTRACT_COLUMN] = {"column", "the text of the columns, as one value"},
    [EXTRACT_DATES] = {"dates", "each date in the text, however it is spelt"},
    [EXTRACT_NUMBERS] = {"numbers", "each number in the text that is not part of a date"},
    [EXTRACT_CODES] = {"codes", "each model, case or serial number, without case or punctuation"},
    [EXTRACT_NAMES] = {"names", "each capitalised name of a person, place or thing"},
    [EXTRACT_KEYWORDS] = {"keywords", "all names, codes, dates and numbers together, as one value"},
    [EXTRACT_LEAD] = {"lead", "the opening sentence or two"},
    [EXTRACT_SENTENCES] = {"sentences", "each sentence, with long ones cut into windows"},
    [EXTRACT_ITEMS] = {"items", "each entry of a cell that holds a list"},
    [EXTRACT_ACRONYMS] = {"acronyms", "the initials of a name, and each acronym as it is written"},
    [EXTRACT_PATTERN] = {"pattern", "each match of a PCRE2 pattern, or of its first group"},
    [EXTRACT_SCRIPT] = {"script", "what a sandboxed Lua script returns"},
    [EXTRACT_MODEL] = {"model", "what a model finds when asked about each record (paid)"},
};

static const struct term distance_terms[DISTANCE_COUNT] = {
    [DISTANCE_WORDS] = {"words", "shared words, the rare ones counting most"},
    [DISTANCE_GRAMS] = {"grams", "shared runs of three letters, which forgives spelling and spacing"},
    [DISTANCE_CONTAINS] = {"contains", "how much of the shorter side appears in the longer"},
    [DISTANCE_EXACT] = {"exact", "equal or not, for codes and categories"},
    [DISTANCE_EDIT] = {"edit", "letters to change, for short names that may be misspelt"},
    [DISTANCE_NUMBER] = {"number", "the difference of two numbers"},
    [DISTANCE_RELATIVE] = {"relative", "the difference of two numbers as a share of the larger"},
    [DISTANCE_DATE] = {"date", "days apart"},
    [DISTANCE_TIME] = {"time", "seconds apart, for timestamps in any zone"},
    [DISTANCE_SEMANTIC] = {"semantic", "likeness of meaning, from a model's embeddings (paid)"},
};

const char *extractor_name(enum extractor_kind kind)
{
    return extractor_terms[kind].name;
}

const char *extractor_summary(enum extractor_kind kind)
{
    return extractor_terms[kind].summary;
}

const char *distance_name(enum distance_kind kind)
{
    return distance_terms[kind].name;
}

const char *distance_summary(enum distance_kind kind)
{
    return distance_terms[kind].summary;
}

bool extractor_has_source(enum extractor_kind kind)
{
    return kind == EXTRACT_PATTERN || kind == EXTRACT_SCRIPT || kind == EXTRACT_MODEL;
}

bool extractor_spec_equal(const struct extractor_spec *a, const struct extractor_spec *b)
{
    if (a->kind != b->kind || a->columns.count != b->columns.count || !text_equal(a->source, b->source))
        return false;
    for (size_t i = 0; i < a->columns.count; i++)
        if (!text_equal(a->columns.items[i], b->columns.items[i]))
            return false;
    return true;
}

bool feature_spec_akin(const struct feature_spec *a, const struct feature_spec *b)
{
    return extractor_spec_equal(&a->side[LEFT], &b->side[LEFT]) &&
           extractor_spec_equal(&a->side[RIGHT], &b->side[RIGHT]);
}

bool feature_spec_alike(const struct feature_spec *a, const struct feature_spec *b)
{
    return a->distance == b->distance && a->missing_passes == b->missing_passes &&
           a->respelling == b->respelling && text_equal(a->stems, b->stems) && feature_spec_akin(a, b);
}

static void add_quoted(struct buffer *out, const char *text)
{
    buffer_add_char(out, '"');
    for (; *text; text++) {
        if (*text == '"')
            buffer_add_char(out, '"');
        buffer_add_char(out, *text);
    }
    buffer_add_char(out, '"');
}

/* Uses as few equals signs as keep the text, and the closer's own first bracket, from closing it early. */
static void add_bracketed(struct buffer *out, const char *text)
{
    char *padded = xformat("%s]", text);
    struct buffer closer = {0};
    buffer_add_text(&closer, "]]");
    while (strstr(padded, buffer_text(&closer))) {
        buffer_truncate(&closer, closer.length - 1);
        buffer_add_text(&closer, "=]");
    }
    buffer_printf(out, "[%.*s[%s%s", (int)closer.length - 2, closer.data + 1, text, closer.data);
    buffer_dispose(&closer);
    free(padded);
}

static void add_column(struct buffer *out, const char *name)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (*name && name[strspn(name, plain)] == '\0')
        buffer_add_text(out, name);
    else
        add_quoted(out, name);
}

static void add_extractor(struct buffer *out, const struct extractor_spec *extractor)
{
    if (extractor->kind == EXTRACT_COLUMN && extractor->columns.count == 0) {
        buffer_add_text(out, "record");
        return;
    }
    buffer_printf(out, "%s(", extractor_name(extractor->kind));
    bool has_source = extractor_has_source(extractor->kind);
    if (has_source) {
        const char *source = extractor->source ? extractor->source : "";
        bool bracketed = extractor->kind == EXTRACT_SCRIPT || strpbrk(source, "\"\n");
        (bracketed ? add_bracketed : add_quoted)(out, source);
    }
    for (size_t i = 0; i < extractor->columns.count; i++) {
        buffer_add_text(out, i > 0 || has_source ? ", " : "");
        add_column(out, extractor->columns.items[i]);
    }
    buffer_add_char(out, ')');
}

char *feature_spec_format(const struct feature_spec *spec)
{
    struct buffer out = {0};
    buffer_printf(&out, "%s(", distance_name(spec->distance));
    add_extractor(&out, &spec->side[LEFT]);
    if (!extractor_spec_equal(&spec->side[LEFT], &spec->side[RIGHT])) {
        buffer_add_text(&out, ", ");
        add_extractor(&out, &spec->side[RIGHT]);
    }
    buffer_add_char(&out, ')');
    if (spec->respelling != RESPELL_NONE)
        buffer_printf(&out, " %s", respelling_name(spec->respelling));
    if (text_equal(spec->stems, "english"))
        buffer_add_text(&out, " stems");
    else if (spec->stems)
        buffer_printf(&out, " stems-%s", spec->stems);
    if (spec->rank != RANK_NONE)
        buffer_add_text(&out, spec->rank == RANK_LEFT ? " rank" : " rank-right");
    if (spec->missing_passes)
        buffer_add_text(&out, " missing-passes");
    return buffer_take(&out);
}

bool feature_spec_respells(const struct feature_spec *spec)
{
    return spec->respelling != RESPELL_NONE || spec->stems;
}

bool feature_spec_is_paid(const struct feature_spec *spec)
{
    return spec->distance == DISTANCE_SEMANTIC || spec->side[LEFT].kind == EXTRACT_MODEL ||
           spec->side[RIGHT].kind == EXTRACT_MODEL;
}

double feature_spec_price(const struct feature_spec *spec, struct pair_space space)
{
    double calls = 0;
    for (enum side side = LEFT; side <= (space.self ? LEFT : RIGHT); side++)
        calls += space.rows[side] * ((spec->side[side].kind == EXTRACT_MODEL ? COST_OF_EXTRACTING : 0) +
                                     (spec->distance == DISTANCE_SEMANTIC ? COST_OF_EMBEDDING : 0));
    return calls;
}

struct extractor_spec extractor_spec_copy(const struct extractor_spec *spec)
{
    return (struct extractor_spec){spec->kind, strings_copy(&spec->columns), xstrdup(spec->source)};
}

void extractor_spec_dispose(struct extractor_spec *spec)
{
    strings_dispose(&spec->columns);
    free(spec->source);
    *spec = (struct extractor_spec){0};
}

struct feature_spec feature_spec_copy(const struct feature_spec *spec)
{
    struct feature_spec copy = *spec;
    for (enum side side = LEFT; side <= RIGHT; side++)
        copy.side[side] = extractor_spec_copy(&spec->side[side]);
    return copy;
}

void feature_spec_dispose(struct feature_spec *spec)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        extractor_spec_dispose(&spec->side[side]);
    *spec = (struct feature_spec){0};
}
