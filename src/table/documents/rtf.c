/* Rich Text Format: groups in braces, \control words with an optional number, and text. A group inherits the
 * state of the one around it, and its first word may send its text elsewhere, as for the table of fonts. Text
 * is bytes in the current font's code page, or \uN followed by a stand-in for older readers. Debian's
 * converter, unrtf, turns most text beyond ASCII into question marks, which is why the format is read here.
 */
#include "../convert.h"
#include "../document.h"
#include "../prose.h"
#include "../scan.h"
#include "../unicode.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>

enum {
    LONGEST_WORD = 32,
    LONGEST_PREFIX = 16, /* of blank lines or a byte-order mark, before the first group */
    WESTERN_CODE_PAGE = 1252,
    MAC_CODE_PAGE = 10000,
};

enum destination {
    TO_BODY,
    TO_MARGIN,
    TO_FONTS,
    TO_NOWHERE,
};

struct group {
    enum destination destination;
    uint32_t font;
    long stand_in_length; /* after each \uN */
    bool deleted;
};

struct reading {
    const char *at, *end;
    struct group groups[LIMIT_NESTING + 1];
    size_t depth;
    struct prose prose;
    uint32_t code_page, default_font;
    struct map font_code_pages;
    struct buffer bytes;  /* not yet converted, as a character may take two */
    int32_t pending_unit; /* see unicode_add_unit */
    long to_skip;         /* what is left of a stand-in */
    bool in_utf8;         /* a script or an editor wrote the text as it is, against the format */
    bool optional;        /* the word before was \*, so an unknown word's group is passed over */
};

struct word {
    char name[LONGEST_WORD + 1];
    long number;
    bool has_number;
};

static struct group *current(struct reading *reading)
{
    return &reading->groups[reading->depth];
}

/* Where the current group's text goes; NULL if it is not read. */
static struct buffer *output(struct reading *reading)
{
    const struct group *group = current(reading);
    reading->prose.in_margin = group->destination == TO_MARGIN;
    return group->destination <= TO_MARGIN && !group->deleted ? prose_out(&reading->prose) : NULL;
}

/* Comes before anything else is written, and before the group's state changes. */
static void convert_bytes(struct reading *reading)
{
    struct buffer *bytes = &reading->bytes, *out = output(reading);
    if (out && bytes->length) {
        uint32_t page = map_get(&reading->font_code_pages, current(reading)->font);
        page = page ? page : reading->code_page;
        char name[16];
        snprintf(name, sizeof name, "CP%u", page);
        unicode_end_units(out, &reading->pending_unit);
        encoding_convert_all(page == MAC_CODE_PAGE ? "MACINTOSH" : name, bytes->data, bytes->length, out);
    }
    buffer_truncate(bytes, 0);
}

static void add_byte(struct reading *reading, char byte)
{
    if (reading->to_skip > 0)
        reading->to_skip--;
    else if (byte && output(reading))
        buffer_add_char(&reading->bytes, byte);
}

static void add_literal(struct reading *reading, char byte)
{
    struct buffer *out = output(reading);
    if (!out || !reading->in_utf8 || (unsigned char)byte < 0x80) {
        add_byte(reading, byte);
        return;
    }
    convert_bytes(reading);
    buffer_add_char(out, byte);
}

/* 0 for the document's own. */
static uint32_t code_page_of_charset(long charset)
{
    static const uint32_t pages[][2] = {{0, 1252},   {77, 10000}, {128, 932},  {129, 949},  {130, 1361},
                                        {134, 936},  {136, 950},  {161, 1253}, {162, 1254}, {163, 1258},
                                        {177, 1255}, {178, 1256}, {186, 1257}, {204, 1251}, {222, 874},
                                        {238, 1250}, {254, 437},  {255, 850}};
    for (size_t i = 0; i < COUNT_OF(pages); i++)
        if (charset == (long)pages[i][0])
            return pages[i][1];
    return 0;
}

static bool set_encoding(struct reading *reading, const struct word *word)
{
    struct group *group = current(reading);
    uint32_t number = (uint32_t)word->number;
    if (text_equal(word->name, "f"))
        group->font = number;
    else if (text_equal(word->name, "plain"))
        *group = (struct group){group->destination, reading->default_font, group->stand_in_length, false};
    else if (text_equal(word->name, "deff"))
        group->font = reading->default_font = number;
    else if (text_equal(word->name, "ansicpg") && number)
        reading->code_page = number;
    else if (text_equal(word->name, "mac"))
        reading->code_page = MAC_CODE_PAGE;
    else if (text_equal(word->name, "pc") || text_equal(word->name, "pca"))
        reading->code_page = word->name[2] ? 850 : 437;
    else if (text_equal(word->name, "uc"))
        group->stand_in_length = word->number;
    else if (text_equal(word->name, "fcharset") && group->destination == TO_FONTS)
        *map_slot(&reading->font_code_pages, group->font) = code_page_of_charset(word->number);
    else
        return false;
    return true;
}

static bool set_destination(struct reading *reading, const struct word *word, bool optional)
{
    static const char *const margins[] = {"footnote", "header",  "headerl", "headerr", "headerf",
                                          "footer",   "footerl", "footerr", "footerf"};
    static const char *const unread[] = {
        "colortbl", "stylesheet", "info",    "pict", "fldinst", "listtext",   "pntext", "nonshppict",
        "sp",       "shprslt",    "objdata", "xe",   "tc",      "annotation", "revtbl", "nonesttables"};
    /* A text box, and the end of a row in a nested table. */
    static const char *const read_anyway[] = {"shpinst", "nesttableprops"};
    enum destination *destination = &current(reading)->destination;
    if (*destination == TO_NOWHERE)
        return true;
    if (text_find(word->name, margins, COUNT_OF(margins)) >= 0) {
        *destination = TO_MARGIN;
        buffer_add_char(&reading->prose.margins, '\n');
    } else if (text_equal(word->name, "fonttbl")) {
        *destination = TO_FONTS;
    } else if (optional ? text_find(word->name, read_anyway, COUNT_OF(read_anyway)) < 0
                        : text_find(word->name, unread, COUNT_OF(unread)) >= 0) {
        *destination = TO_NOWHERE;
    } else {
        return false;
    }
    return true;
}

static void write_word(struct reading *reading, const struct word *word, struct buffer *out)
{
    static const char *const texts[][2] = {
        {"par", "\n"},      {"\n", "\n"},     {"\r", "\n"},     {"line", "\n"},    {"page", "\n"},
        {"sect", "\n"},     {"tab", "\t"},    {"~", "\u00A0"},  {"_", "-"},        {"emdash", "—"},
        {"endash", "–"},    {"bullet", "•"},  {"lquote", "‘"},  {"rquote", "’"},   {"ldblquote", "“"},
        {"rdblquote", "”"}, {"emspace", " "}, {"enspace", " "}, {"zwj", "\u200D"}, {"zwnj", "\u200C"}};
    if (text_equal(word->name, "u"))
        unicode_add_unit(out, (int32_t)((unsigned long)word->number & 0xFFFF), &reading->pending_unit);
    else if (text_equal(word->name, "cell") || text_equal(word->name, "nestcell"))
        prose_end_cell(&reading->prose, false);
    else if (text_equal(word->name, "row") || text_equal(word->name, "nestrow"))
        prose_end_row(&reading->prose);
    else if (text_equal(word->name, "shptxt"))
        prose_break(&reading->prose);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (text_equal(word->name, texts[i][0]))
            buffer_add_text(out, texts[i][1]);
}

static void obey(struct reading *reading, const struct word *word)
{
    convert_bytes(reading);
    bool optional = reading->optional;
    reading->optional = text_equal(word->name, "*");
    reading->to_skip = text_equal(word->name, "u") ? current(reading)->stand_in_length : 0;
    if (text_equal(word->name, "bin"))
        reading->at += CLAMP(word->number, 0, reading->end - reading->at);
    else if (text_equal(word->name, "deleted"))
        current(reading)->deleted = !word->has_number || word->number;
    else if (!reading->optional && !set_destination(reading, word, optional) &&
             !set_encoding(reading, word)) {
        struct buffer *out = output(reading);
        if (out)
            write_word(reading, word, out);
    }
}

/* Letters, a number and one space; or any other single character. */
static struct word scan_word(struct reading *reading)
{
    struct word word = {.name = {*reading->at++}};
    if (!is_ascii_letter(word.name[0]))
        return word;
    for (size_t length = 1; reading->at < reading->end && is_ascii_letter(*reading->at); reading->at++)
        if (length < LONGEST_WORD)
            word.name[length++] = *reading->at;
    bool negative = reading->end - reading->at > 1 && *reading->at == '-' && is_ascii_digit(reading->at[1]);
    for (reading->at += negative; reading->at < reading->end && is_ascii_digit(*reading->at); reading->at++) {
        word.number = LESSER(word.number, 200000000) * 10 + (*reading->at - '0');
        word.has_number = true;
    }
    word.number = negative ? -word.number : word.number;
    reading->at += reading->at < reading->end && *reading->at == ' ';
    return word;
}

static void read_control(struct reading *reading)
{
    struct word word = scan_word(reading);
    if (word.name[0] == '\'' && reading->end - reading->at >= 2) {
        char digits[] = {reading->at[0], reading->at[1], '\0'};
        reading->at += 2;
        add_byte(reading, (char)strtoul(digits, NULL, 16));
    } else if (strchr("\\{}", word.name[0])) {
        add_byte(reading, word.name[0]);
    } else {
        obey(reading, &word);
    }
}

static bool change_group(struct reading *reading, bool opens, struct error *err)
{
    convert_bytes(reading);
    reading->to_skip = 0;
    if (opens && !nesting_within_limit(reading->depth + 1, LIMIT_NESTING, err))
        return false;
    if (opens)
        reading->groups[reading->depth + 1] = *current(reading);
    reading->depth = opens ? reading->depth + 1 : reading->depth - 1;
    return true;
}

/* Starts at the outermost group's brace. */
static bool read_groups(struct reading *reading, struct error *err)
{
    bool ok = true;
    do {
        char byte = *reading->at++;
        if (byte == '{' || byte == '}')
            ok = change_group(reading, byte == '{', err);
        else if (byte == '\\' && reading->at < reading->end)
            read_control(reading);
        else if (byte != '\r' && byte != '\n')
            add_literal(reading, byte);
        ok = ok && prose_within_limit(&reading->prose, err) && text_within_limit(reading->bytes.length, err);
    } while (ok && reading->depth > 0 && reading->at < reading->end);
    convert_bytes(reading);
    return ok;
}

static bool read_rtf(const struct source *source, struct document *document, struct error *err)
{
    const char *start = memmem(source->bytes, LESSER(source->length, LONGEST_PREFIX), "{\\rtf", 5);
    if (!start)
        return FAIL(err, ERROR_INPUT, "not an RTF document");
    struct reading reading = {.at = start,
                              .end = source->bytes + source->length,
                              .groups = {{.stand_in_length = 1}},
                              .code_page = WESTERN_CODE_PAGE,
                              .in_utf8 = source_is_evidently_utf8(source)};
    bool ok = read_groups(&reading, err);
    if (reading.depth > 0)
        document_remark(document, REMARK_PARTLY_READ, "it is cut short");
    prose_finish(&reading.prose, document_add_text(document));
    map_dispose(&reading.font_code_pages);
    buffer_dispose(&reading.bytes);
    return ok;
}

const struct document_reader rtf_document = {{".rtf"}, LIMIT_DOCUMENT_BYTES, read_rtf};
