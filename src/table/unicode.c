#include "unicode.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

enum {
    REPLACEMENT = 0xFFFD,
    MOST_MARKS = 64,             /* on one letter; putting them in order takes quadratic time */
    FIRST_COMBINING_LEAD = 0xCC, /* text whose bytes are all below this is already composed */
};

/* `text` is valid UTF-8. */
static void add_mapped(struct buffer *out, const char *text, size_t length, utf8proc_option_t options)
{
    uint8_t *mapped = NULL;
    utf8proc_ssize_t size = utf8proc_map((const uint8_t *)text, (utf8proc_ssize_t)length, &mapped,
                                         UTF8PROC_STABLE | UTF8PROC_COMPOSE | options);
    if (size >= 0)
        buffer_add(out, mapped, (size_t)size);
    else
        buffer_add(out, text, length);
    free(mapped);
}

/* No language piles up so many marks, so a longer pile is composed in pieces. */
static void add_in_pieces(struct buffer *out, const char *text, size_t length)
{
    size_t start = 0;
    for (size_t at = 0, marks = 0; at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        utf8proc_category_t category = utf8proc_category(character);
        marks = category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ? marks + 1 : 0;
        if (at == length || (marks && marks % MOST_MARKS == 0)) {
            add_mapped(out, text + start, at - start, 0);
            start = at;
        }
    }
}

bool unicode_add_composed(struct buffer *out, const char *text, size_t length)
{
    for (bool whole = true;; whole = false) {
        size_t valid = 0;
        bool may_combine = false;
        while (valid < length && text[valid]) {
            if ((unsigned char)text[valid] < 0x80) {
                valid++;
                continue;
            }
            int32_t character = 0;
            size_t size = text_decode(text + valid, length - valid, &character);
            if (size == 1)
                break;
            may_combine |= (unsigned char)text[valid] >= FIRST_COMBINING_LEAD;
            valid += size;
        }
        if (may_combine)
            add_in_pieces(out, text, valid);
        else
            buffer_add(out, text, valid);
        if (valid == length)
            return whole;
        text_add_character(out, REPLACEMENT);
        text += valid + 1;
        length -= valid + 1;
    }
}

void unicode_end_units(struct buffer *out, int32_t *pending)
{
    if (*pending)
        text_add_character(out, REPLACEMENT);
    *pending = 0;
}

void unicode_add_unit(struct buffer *out, int32_t unit, int32_t *pending)
{
    bool first_half = unit >= 0xD800 && unit < 0xDC00, second_half = unit >= 0xDC00 && unit < 0xE000;
    if (second_half && *pending) {
        text_add_character(out, 0x10000 + ((*pending - 0xD800) << 10) + (unit - 0xDC00));
        *pending = 0;
        return;
    }
    unicode_end_units(out, pending);
    if (first_half)
        *pending = unit;
    else
        text_add_character(out, unit == 0 || second_half ? REPLACEMENT : unit);
}

static bool is_blank(int32_t character)
{
    if (character < 0x80)
        return character == ' ' || (character >= '\t' && character <= '\r');
    return character == 0x200B || character == 0xFEFF || utf8proc_category(character) == UTF8PROC_CATEGORY_ZS;
}

void unicode_trim(const char **text, size_t *length)
{
    int32_t character = 0;
    while (*length > 0) {
        size_t size = text_decode(*text, *length, &character);
        if (!is_blank(character))
            break;
        *text += size;
        *length -= size;
    }
    while (*length > 0) {
        size_t size = 1;
        while (size < LESSER(*length, 4) && ((unsigned char)(*text)[*length - size] & 0xC0) == 0x80)
            size++;
        if (text_decode(*text + *length - size, size, &character) != size || !is_blank(character))
            break;
        *length -= size;
    }
}

void unicode_unify_line_ends(struct buffer *text, size_t from)
{
    char *kept = from < text->length ? memchr(text->data + from, '\r', text->length - from) : NULL;
    if (!kept)
        return;
    for (const char *at = kept; at < text->data + text->length; at++) {
        bool before_feed = *at == '\r' && (at[1] == '\n' || (at[1] == '\r' && at[2] == '\n'));
        if (!before_feed)
            *kept++ = (char)(*at == '\r' ? '\n' : *at);
    }
    buffer_truncate(text, (size_t)(kept - text->data));
}

bool unicode_same_name(const char *a, const char *b)
{
    const char *names[2] = {a, b};
    struct buffer folded[2] = {{0}};
    for (size_t i = 0; i < 2; i++) {
        size_t length = strlen(names[i]);
        unicode_trim(&names[i], &length);
        add_mapped(&folded[i], names[i], length, UTF8PROC_CASEFOLD);
    }
    bool same = text_equal(folded[0].data, folded[1].data);
    buffer_dispose(&folded[0]);
    buffer_dispose(&folded[1]);
    return same;
}
