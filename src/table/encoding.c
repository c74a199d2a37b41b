#include "encoding.h"

#include "code_page.h"
#include "convert.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "unicode.h"

#include <stdio.h>
#include <string.h>

enum {
    WIDE_SAMPLE = 4096,
    DOS_END_OF_FILE = 0x1A,
};

static const char *marked_encoding(const struct source *source)
{
    static const struct {
        const char *mark, *encoding;
        size_t length;
    } marks[] = {{"\xEF\xBB\xBF", "UTF-8", 3},
                 {"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2}};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (source->length >= marks[i].length && memcmp(source->bytes, marks[i].mark, marks[i].length) == 0)
            return marks[i].encoding;
    return NULL;
}

/* Without a mark, UTF-16 and UTF-32 show in where their zero bytes stand. */
static const char *wide_encoding(const struct source *source)
{
    size_t length = LESSER(source->length, WIDE_SAMPLE), zeros[4] = {0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 4] += source->bytes[i] == '\0';
    if (length >= 4 && length % 4 == 0 && (zeros[0] == length / 4) != (zeros[3] == length / 4) &&
        zeros[1] + zeros[2] > length / 4)
        return zeros[3] == length / 4 ? "UTF-32LE" : "UTF-32BE";
    size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    if (length % 2 != 0 || GREATER(even, odd) < GREATER(2, length / 50) ||
        GREATER(even, odd) < 3 * LESSER(even, odd))
        return NULL;
    return odd > even ? "UTF-16LE" : "UTF-16BE";
}

/* True for UTF-8 with a few bytes of another encoding pasted in. In a code page, valid sequences are rare
 * accidents. */
static bool is_mostly_utf8(const char *bytes, size_t length)
{
    size_t good = 0, bad = 0;
    for (size_t at = 0; at < length;) {
        int32_t character = 0;
        size_t size = text_decode(bytes + at, length - at, &character);
        /* Two-byte East Asian encodings stumble into other scripts often, but seldom into these. */
        good += size > 2 || (size == 2 && character < 0x500);
        bad += size == 1 && character > 0x7F;
        at += size;
    }
    return good >= bad;
}

static void add_mixed(struct buffer *out, const char *bytes, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        size_t valid = text_valid_length(bytes + at, length - at);
        buffer_add(out, bytes + at, valid);
        at += valid;
        if (at < length && !encoding_convert("WINDOWS-1252", bytes + at, 1, out))
            text_add_character(out, 0xFFFD);
    }
}

static size_t line_at(const struct buffer *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text->data[i] == '\n';
    return line;
}

static bool require_known(const struct source *source, const char *encoding, struct error *err)
{
    return encoding_is_known(encoding) ||
           FAIL_WITH_FLAG(source, "encoding with a name from `iconv -l`, such as windows-1252", err,
                          "the encoding %s is unknown", excerpt_of(encoding).text);
}

bool encoding_check(const struct source *source, struct error *err)
{
    return !source->options->encoding || require_known(source, source->options->encoding, err);
}

static bool convert_all(const struct source *source, const char *encoding, struct buffer *out,
                        struct error *err)
{
    if (!require_known(source, encoding, err))
        return false;
    if (encoding_convert(encoding, source->bytes, source->length, out) == source->length)
        return true;
    return FAIL_WITH_FLAG(source, "encoding NAME", err, "line %zu is not valid %s", line_at(out, out->length),
                          encoding);
}

static bool refuse_binary(const struct source *source, size_t line, struct error *err)
{
    return FAIL_WITH_FLAG(source, "encoding NAME if it is text, or save it as CSV", err,
                          "this is not a text file, as line %zu holds a zero byte", line);
}

/* Fixed-width exports pad text with zero bytes. Binary data has other control bytes too, or zeros between
 * the letters of a word. */
static bool zeros_are_padding(const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte ? byte < ' ' && !strchr("\t\n\f\r\x1A\x1B", byte)
                 : i + 1 < length && !strchr("\t\n\r \",;|", bytes[i + 1]))
            return false;
    }
    return true;
}

static void remove_zeros(struct buffer *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->length; i++)
        if (text->data[i])
            text->data[kept++] = text->data[i];
    buffer_truncate(text, kept);
}

static bool to_utf8(const struct source *source, struct buffer *out, struct excerpt *guess, struct error *err)
{
    const char *marked = marked_encoding(source);
    /* A mark outranks the flag, which may be meant for the other side or the rest of a folder. */
    const char *known = marked ? marked : source->options->encoding;
    if (known && !text_equal(marked, "UTF-8"))
        return convert_all(source, known, out, err);
    const char *wide = marked ? NULL : wide_encoding(source);
    /* Binary data is passed on as it is, to be refused for its zero bytes. */
    bool binary =
        memchr(source->bytes, '\0', source->length) && !zeros_are_padding(source->bytes, source->length);
    if (!wide && (binary || text_valid_length(source->bytes, source->length) == source->length)) {
        buffer_add(out, source->bytes, source->length);
        return true;
    }
    if (!wide && (marked || is_mostly_utf8(source->bytes, source->length))) {
        *guess = (struct excerpt){"UTF-8 mixed with WINDOWS-1252"};
        add_mixed(out, source->bytes, source->length);
        return true;
    }
    if (wide)
        snprintf(guess->text, sizeof guess->text, "%s", wide);
    else
        *guess = code_page_guess(source->bytes, source->length);
    if (!*guess->text)
        return FAIL_WITH_FLAG(source, "encoding NAME", err,
                              "the text is not UTF-8, and no usual encoding fits");
    return convert_all(source, guess->text, out, err);
}

bool encoding_decode(const struct source *source, struct buffer *out, struct excerpt *guess,
                     struct error *err)
{
    *guess = (struct excerpt){""};
    buffer_add(out, "", 0);
    if (!to_utf8(source, out, guess, err))
        return false;
    size_t start = 0, end = out->length;
    while (strncmp(out->data + start, "\uFEFF", 3) == 0)
        start += 3;
    while (end > start && (out->data[end - 1] == DOS_END_OF_FILE || out->data[end - 1] == '\0'))
        end--;
    memmove(out->data, out->data + start, end - start);
    buffer_truncate(out, end - start);
    if (strlen(out->data) < out->length && zeros_are_padding(out->data, out->length))
        remove_zeros(out);
    unicode_unify_line_ends(out, 0);
    size_t text_length = strlen(out->data);
    return text_length == out->length || refuse_binary(source, line_at(out, text_length), err);
}
