/* Lua's own matcher backtracks in C, where no hook can stop it. So its patterns are put into PCRE2's language
 * and run on the script's budget. */
#include "sandbox.h"

#include <string.h>

enum {
    BYTE_COUNT = 256,
};

struct byte_set {
    bool has[BYTE_COUNT];
};

struct reader {
    const unsigned char *at, *end;
    struct translation *out;
    struct buffer definitions; /* of the subroutines for %b, last so that captures keep their numbers */
    unsigned balances, open;
};

/* Pairs of first and last bytes, or NULL if the letter names no class. */
static const char *class_ranges(unsigned char letter)
{
    static const char *const ranges[] = {"AZaz",     "\1\x1F\x7F\x7F", "09", "!~",     "az",
                                         "!/:@[`{~", "\t\r  ",         "AZ", "09AZaz", "09AFaf"};
    static const char letters[] = "acdglpsuwx";
    const char *found = letter >= 'A' ? strchr(letters, letter | ' ') : NULL;
    return found ? ranges[found - letters] : NULL;
}

/* Adds what "%" and `letter` stand for. */
static void add_escaped(struct byte_set *set, unsigned char letter)
{
    const char *ranges = class_ranges(letter);
    if (!ranges) {
        set->has[letter] = true;
        return;
    }
    for (int byte = 0; byte < BYTE_COUNT; byte++) {
        bool inside = byte == 0 && (letter | ' ') == 'c';
        for (const char *range = ranges; *range; range += 2)
            inside |= byte >= range[0] && byte <= range[1];
        set->has[byte] |= inside == (letter >= 'a');
    }
}

static const char *read_bracketed_set(struct reader *reader, struct byte_set *set)
{
    bool negated = ++reader->at < reader->end && *reader->at == '^';
    const unsigned char *at = reader->at + negated;
    const unsigned char *close = at;
    do {
        if (close < reader->end && *close == '%')
            close++;
        if (reader->end - close < 2)
            return "a pattern lacks a ']'";
    } while (*++close != ']');
    for (; at < close; at++) {
        if (*at == '%') {
            add_escaped(set, *++at);
        } else if (at[1] == '-' && at + 2 < close) {
            for (int byte = at[0]; byte <= at[2]; byte++)
                set->has[byte] = true;
            at += 2;
        } else {
            set->has[*at] = true;
        }
    }
    for (int byte = 0; byte < BYTE_COUNT; byte++)
        set->has[byte] ^= negated;
    reader->at = close + 1;
    return NULL;
}

static const char *read_set(struct reader *reader, struct byte_set *set)
{
    if (*reader->at == '[')
        return read_bracketed_set(reader, set);
    unsigned char first = *reader->at++;
    if (first == '%' && reader->at == reader->end)
        return "a pattern ends with '%'";
    if (first == '%')
        add_escaped(set, *reader->at++);
    else if (first == '.')
        memset(set->has, true, sizeof set->has);
    else
        set->has[first] = true;
    return NULL;
}

/* Writes the class of the bytes whose membership is `wanted`. */
static void write_set(struct buffer *out, const struct byte_set *set, bool wanted)
{
    buffer_add_char(out, '[');
    size_t start = out->length;
    for (int first = 0; first < BYTE_COUNT; first++) {
        if (set->has[first] != wanted)
            continue;
        int last = first;
        while (last + 1 < BYTE_COUNT && set->has[last + 1] == wanted)
            last++;
        buffer_printf(out, last > first ? "\\x%02x-\\x%02x" : "\\x%02x", first, last);
        first = last;
    }
    buffer_add_text(out, out->length == start ? "^\\x00-\\xff]" : "]");
}

static const char *translate_item(struct reader *reader)
{
    struct byte_set set = {{false}};
    const char *problem = read_set(reader, &set);
    write_set(&reader->out->text, &set, true);
    if (!problem && reader->at < reader->end && *reader->at && strchr("*+?-", *reader->at)) {
        char repeat = (char)*reader->at++;
        buffer_add(&reader->out->text, repeat == '-' ? "*?" : &repeat, repeat == '-' ? 2 : 1);
    }
    return problem;
}

/* To Lua, a zero byte stands before and after the subject. */
static const char *translate_frontier(struct reader *reader)
{
    struct byte_set set = {{false}};
    if (reader->at == reader->end || *reader->at != '[')
        return "a pattern lacks a '[' after '%f'";
    const char *problem = read_set(reader, &set);
    struct buffer *text = &reader->out->text;
    buffer_add_text(text, set.has[0] ? "(?<=" : "(?<!");
    write_set(text, &set, !set.has[0]);
    buffer_add_text(text, set.has[0] ? ")(?!" : ")(?=");
    write_set(text, &set, !set.has[0]);
    buffer_add_char(text, ')');
    return problem;
}

static const char *translate_balance(struct reader *reader)
{
    if (reader->end - reader->at < 2)
        return "a pattern lacks two characters after '%b'";
    unsigned open = *reader->at++;
    unsigned close = *reader->at++;
    unsigned number = reader->balances++;
    buffer_printf(&reader->out->text, "(?&b%u)", number);
    buffer_printf(&reader->definitions,
                  "(?(DEFINE)(?<b%u>\\x%02x(?:[^\\x%02x\\x%02x]++|(?!\\x%02x)(?&b%u))*+\\x%02x))", number,
                  open, open, close, close, number, close);
    return NULL;
}

static const char *translate_bracket(struct reader *reader)
{
    struct translation *out = reader->out;
    char bracket = (char)*reader->at++;
    buffer_add_char(&out->text, bracket);
    if (bracket == ')')
        return reader->open-- == 0 ? "a pattern has a ')' too many" : NULL;
    if (out->captures == REGEX_MOST_GROUPS)
        return "a pattern has too many captures";
    if (reader->at < reader->end && *reader->at == ')')
        out->positions |= 1U << out->captures;
    out->captures++;
    reader->open++;
    return NULL;
}

static const char *translate_next(struct reader *reader)
{
    unsigned char first = *reader->at;
    bool last = reader->at + 1 == reader->end;
    if (first == '(' || first == ')')
        return translate_bracket(reader);
    if (first == '$' && last) {
        reader->at++;
        buffer_add_text(&reader->out->text, "\\z");
        return NULL;
    }
    unsigned char second = first == '%' && !last ? reader->at[1] : 0;
    if (!second || !strchr("bf0123456789", second))
        return translate_item(reader);
    reader->at += 2;
    if (second == 'b')
        return translate_balance(reader);
    if (second == 'f')
        return translate_frontier(reader);
    unsigned capture = second - (unsigned)'0';
    buffer_printf(&reader->out->text, "\\g{%u}", capture);
    return capture == 0 || capture > reader->out->captures ? "a pattern names a capture that it lacks" : NULL;
}

const char *lua_pattern_translate(const char *pattern, size_t length, bool may_anchor,
                                  struct translation *out)
{
    const unsigned char *start = (const unsigned char *)pattern;
    struct reader reader = {.at = start, .end = start + length, .out = out};
    if (may_anchor && length > 0 && *pattern == '^') {
        buffer_add_text(&out->text, "\\G");
        reader.at++;
    }
    const char *problem = NULL;
    while (!problem && reader.at < reader.end)
        problem = translate_next(&reader);
    buffer_add_text(&out->text, buffer_text(&reader.definitions));
    buffer_dispose(&reader.definitions);
    return problem || reader.open == 0 ? problem : "a pattern lacks a ')'";
}
