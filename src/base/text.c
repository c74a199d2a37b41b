#include "fdj/base/text.h"

#include "fdj/base/memory.h"

#include <string.h>
#include <utf8proc.h>

enum {
    REPLACEMENT = 0xFFFD,
    LONGEST_DECOMPOSITION = 32,
};

size_t text_decode(const char *text, size_t length, int32_t *character)
{
    utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)LESSER(length, 4), character);
    if (size > 0)
        return (size_t)size;
    *character = REPLACEMENT;
    return 1;
}

void text_add_character(struct buffer *out, int32_t character)
{
    uint8_t bytes[4];
    buffer_add(out, bytes, (size_t)utf8proc_encode_char(character, bytes));
}

size_t text_valid_length(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length) {
        int32_t character = 0;
        size_t size = (unsigned char)text[at] < 0x80 ? 1 : text_decode(text + at, length - at, &character);
        if (size == 1 && character == REPLACEMENT)
            break;
        at += size;
    }
    return at;
}

void text_add_valid(struct buffer *out, const char *text, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        size_t valid = text_valid_length(text + at, length - at);
        buffer_add(out, text + at, valid);
        at += valid;
        if (at < length)
            text_add_character(out, REPLACEMENT);
    }
}

/* Only the accents of Latin, Greek and Cyrillic: in Indic scripts and kana a mark changes the word. */
static bool is_accent(int32_t character)
{
    return character >= 0x300 && character <= 0x36F;
}

static void fold_character(struct buffer *out, int32_t character)
{
    int32_t parts[LONGEST_DECOMPOSITION];
    int boundary = 0;
    utf8proc_ssize_t count = utf8proc_decompose_char(
        character, parts, LONGEST_DECOMPOSITION,
        UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE, &boundary);
    for (utf8proc_ssize_t i = 0; i < LESSER(count, LONGEST_DECOMPOSITION); i++)
        if (!is_accent(parts[i]))
            text_add_character(out, parts[i]);
}

void text_fold(struct buffer *out, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t run = 0;
        while (at + run < length && (unsigned char)text[at + run] < 0x80)
            run++;
        buffer_add(out, text + at, run);
        for (char *byte = out->data + out->length - run; byte < out->data + out->length; byte++)
            *byte = (char)(*byte >= 'A' && *byte <= 'Z' ? *byte + ('a' - 'A') : *byte);
        at += run;
        if (at < length) {
            int32_t character = 0;
            at += text_decode(text + at, length - at, &character);
            fold_character(out, character);
        }
    }
}

bool text_is_unsafe(int32_t character)
{
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2028 && character <= 0x202E) || (character >= 0x2066 && character <= 0x2069);
}

void text_add_printable(struct buffer *out, const char *text)
{
    size_t length = strlen(text);
    for (size_t at = 0; at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        if (character >= '\t' && character <= '\r')
            character = ' ';
        text_add_character(out, text_is_unsafe(character) ? REPLACEMENT : character);
    }
}

char *text_printable(const char *text)
{
    struct buffer line = {0};
    text_add_printable(&line, text);
    return buffer_take(&line);
}

char *text_vprintable(const char *format, va_list arguments)
{
    char *text = xvformat(format, arguments);
    char *line = text_printable(text);
    free(text);
    return line;
}

size_t text_prefix_length(const char *text, size_t limit)
{
    size_t length = strnlen(text, limit);
    while (length > 0 && ((unsigned char)text[length] & 0xC0) == 0x80)
        length--;
    return length;
}

size_t text_shared_length(const char *a, const char *b)
{
    size_t length = 0;
    while (a[length] && a[length] == b[length])
        length++;
    return length;
}

bool text_equal(const char *a, const char *b)
{
    return strcmp(a ? a : "", b ? b : "") == 0;
}

int text_find(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (text_equal(name, names[i]))
            return (int)i;
    return -1;
}
