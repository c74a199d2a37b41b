/* Reads the text form of a definition, by recursive descent. */
#include "fdj/feature/spec.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <strings.h>

#define SPACES " \t\r\n"

enum {
    QUOTED_CONTEXT = 24,
};

struct parser {
    const char *text, *at;
    struct error *err;
};

static char peek(struct parser *parser)
{
    parser->at += strspn(parser->at, SPACES);
    return *parser->at;
}

static bool take_mark(struct parser *parser, char mark)
{
    if (peek(parser) != mark)
        return false;
    parser->at++;
    return true;
}

static bool expected(struct parser *parser, const char *what)
{
    if (!peek(parser))
        return FAIL(parser->err, ERROR_INPUT, "at the end of the definition: expected %s", what);
    size_t character = 1;
    for (const char *byte = parser->text; byte < parser->at; byte++)
        character += ((unsigned char)*byte & 0xC0) != 0x80;
    return FAIL(parser->err, ERROR_INPUT, "at character %zu, \"%.*s\": expected %s", character,
                (int)text_prefix_length(parser->at, QUOTED_CONTEXT), parser->at, what);
}

static bool take_word(struct parser *parser, const char *word)
{
    peek(parser);
    size_t length = strcspn(parser->at, SPACES "(),");
    if (length != strlen(word) || strncasecmp(parser->at, word, length) != 0)
        return false;
    parser->at += length;
    return true;
}

/* Takes `name` only together with the opening bracket after it. */
static bool take_call(struct parser *parser, const char *name)
{
    const char *start = parser->at;
    if (take_word(parser, name) && take_mark(parser, '('))
        return true;
    parser->at = start;
    return false;
}

/* The length of an opening [[, [=[, [==[ and so on, or 0. */
static size_t opener_length(const char *text)
{
    if (*text != '[')
        return 0;
    size_t level = strspn(text + 1, "=");
    return text[level + 1] == '[' ? level + 2 : 0;
}

static bool at_string(struct parser *parser)
{
    char first = peek(parser);
    return first == '"' || first == '\'' || opener_length(parser->at) > 0;
}

static bool parse_bracketed(struct parser *parser, struct buffer *out)
{
    size_t length = opener_length(parser->at);
    char *closer = xformat("]%.*s]", (int)length - 2, parser->at + 1);
    const char *end = strstr(parser->at + length, closer);
    free(closer);
    if (!end)
        return expected(parser, "closing square brackets to match these");
    buffer_add(out, parser->at + length, (size_t)(end - parser->at) - length);
    parser->at = end + length;
    return true;
}

/* A backslash is an ordinary character, so that patterns read as they do elsewhere. */
static bool parse_string(struct parser *parser, struct buffer *out)
{
    char quote = *parser->at;
    if (quote == '[')
        return parse_bracketed(parser, out);
    for (const char *at = parser->at + 1; *at; at++) {
        if (*at == quote && *++at != quote) {
            parser->at = at;
            return true;
        }
        buffer_add_char(out, *at);
    }
    return expected(parser, "a closing quote to match this one");
}

static bool parse_bare_name(struct parser *parser, struct buffer *out)
{
    size_t length = strcspn(parser->at, "(),\"");
    while (length > 0 && strchr(SPACES, parser->at[length - 1]))
        length--;
    if (length == 0)
        return expected(parser, "a column's name");
    buffer_add(out, parser->at, length);
    parser->at += length;
    return true;
}

static bool parse_column(struct parser *parser, struct strings *columns)
{
    struct buffer name = {0};
    bool ok = at_string(parser) ? parse_string(parser, &name) : parse_bare_name(parser, &name);
    PUSH(columns, buffer_take(&name));
    return ok;
}

static bool parse_source(struct parser *parser, struct extractor_spec *extractor)
{
    if (!at_string(parser))
        return expected(parser, "text in \"quotes\" or [[double square brackets]]");
    struct buffer source = {0};
    bool ok = parse_string(parser, &source);
    extractor->source = buffer_take(&source);
    return ok;
}

static bool parse_arguments(struct parser *parser, struct extractor_spec *extractor)
{
    bool has_source = extractor_has_source(extractor->kind);
    if (!has_source && take_mark(parser, ')'))
        return true;
    bool ok = has_source ? parse_source(parser, extractor) : parse_column(parser, &extractor->columns);
    while (ok && take_mark(parser, ','))
        ok = parse_column(parser, &extractor->columns);
    return ok && (take_mark(parser, ')') || expected(parser, "a comma or a closing bracket"));
}

static bool expected_one_of(struct parser *parser, struct buffer *choices)
{
    expected(parser, buffer_text(choices));
    buffer_dispose(choices);
    return false;
}

static bool parse_extractor(struct parser *parser, struct extractor_spec *extractor)
{
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++) {
        if (take_call(parser, extractor_name(kind))) {
            extractor->kind = kind;
            return parse_arguments(parser, extractor);
        }
    }
    if (at_string(parser))
        return parse_column(parser, &extractor->columns);
    const char *start = parser->at;
    if (take_word(parser, "record") && strchr(",)", peek(parser)))
        return true;
    parser->at = start;
    size_t length = strcspn(start, "(),");
    if (length > 0 && start[length] != '(')
        return parse_column(parser, &extractor->columns);

    struct buffer choices = {0};
    buffer_add_text(&choices, "a column's name or an extractor: record");
    for (enum extractor_kind kind = 0; kind < EXTRACTOR_COUNT; kind++)
        buffer_printf(&choices, ", %s()", extractor_name(kind));
    return expected_one_of(parser, &choices);
}

static bool parse_distance(struct parser *parser, struct feature_spec *spec)
{
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++) {
        if (take_word(parser, distance_name(kind))) {
            spec->distance = kind;
            return take_mark(parser, '(') || expected(parser, "an opening bracket, as in grams(record)");
        }
    }
    struct buffer choices = {0};
    for (enum distance_kind kind = 0; kind < DISTANCE_COUNT; kind++)
        buffer_printf(&choices, "%s%s", kind == 0 ? "a distance: " : ", ", distance_name(kind));
    return expected_one_of(parser, &choices);
}

static bool parse_sides(struct parser *parser, struct feature_spec *spec)
{
    if (!parse_extractor(parser, &spec->side[LEFT]))
        return false;
    if (!take_mark(parser, ','))
        spec->side[RIGHT] = extractor_spec_copy(&spec->side[LEFT]);
    else if (!parse_extractor(parser, &spec->side[RIGHT]))
        return false;
    return take_mark(parser, ')') || expected(parser, "a closing bracket after one or two extractors");
}

static bool take_respelling(struct parser *parser, struct feature_spec *spec)
{
    for (enum respelling kind = RESPELL_PLAIN; spec->respelling == RESPELL_NONE && kind < RESPELLING_COUNT;
         kind++) {
        if (take_word(parser, respelling_name(kind))) {
            spec->respelling = kind;
            return true;
        }
    }
    return false;
}

static bool parse_stems(struct parser *parser, struct feature_spec *spec)
{
    struct buffer choices = {0};
    buffer_add_text(&choices, "stems, or stems- and one of:");
    for (const char *const *language = stem_languages(); *language && !spec->stems; language++) {
        char *word = xformat("stems-%s", *language);
        if (take_word(parser, word) || (text_equal(*language, "english") && take_word(parser, "stems")))
            spec->stems = *language;
        buffer_printf(&choices, " %s", *language);
        free(word);
    }
    if (!spec->stems)
        return expected_one_of(parser, &choices);
    buffer_dispose(&choices);
    return true;
}

static bool parse_options(struct parser *parser, struct feature_spec *spec)
{
    while (peek(parser)) {
        if (!spec->stems && strncasecmp(parser->at, "stems", strlen("stems")) == 0) {
            if (!parse_stems(parser, spec))
                return false;
        } else if (spec->rank == RANK_NONE && take_word(parser, "rank"))
            spec->rank = RANK_LEFT;
        else if (spec->rank == RANK_NONE && take_word(parser, "rank-right"))
            spec->rank = RANK_RIGHT;
        else if (!spec->missing_passes && take_word(parser, "missing-passes"))
            spec->missing_passes = true;
        else if (!take_respelling(parser, spec))
            return expected(parser, "at most one of rank and rank-right, one of plain, by-look and by-sound, "
                                    "stems, and missing-passes");
    }
    return true;
}

bool feature_spec_parse(const char *text, struct feature_spec *spec, struct error *err)
{
    struct parser parser = {text, text, err};
    *spec = (struct feature_spec){0};
    if (parse_distance(&parser, spec) && parse_sides(&parser, spec) && parse_options(&parser, spec))
        return true;
    feature_spec_dispose(spec);
    return false;
}
