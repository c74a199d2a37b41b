#include "fdj/feature/scan.h"

#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

enum letter {
    LETTER_NONE,
    LETTER_UPPER,
    LETTER_LOWER,
    LETTER_CASELESS,
    LETTER_WIDE, /* Chinese, Japanese or Korean */
    LETTER_DIGIT,
};

enum {
    LONGEST_ABBREVIATION = 4,
};

struct character {
    enum letter letter;
    char mark; /* as ASCII, or 0 */
    size_t size;
};

static struct character wide_character(const char *text)
{
    int32_t code = 0;
    struct character character = {.size = text_decode(text, strnlen(text, 4), &code)};
    utf8proc_category_t category = utf8proc_category(code);
    if (category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LT)
        character.letter = LETTER_UPPER;
    else if (category == UTF8PROC_CATEGORY_LL)
        character.letter = LETTER_LOWER;
    else if (category >= UTF8PROC_CATEGORY_LM && category <= UTF8PROC_CATEGORY_ME)
        character.letter = utf8proc_charwidth(code) == 2 ? LETTER_WIDE : LETTER_CASELESS;
    else if (category == UTF8PROC_CATEGORY_ND)
        character.letter = LETTER_DIGIT;
    else if (code >= 0x2010 && code <= 0x2013)
        character.mark = '-';
    else if (code == 0x2019)
        character.mark = '\'';
    return character;
}

static inline struct character character_at(const char *text)
{
    char byte = *text;
    if ((unsigned char)byte >= 0x80)
        return wide_character(text);
    if (byte >= 'a' && byte <= 'z')
        return (struct character){LETTER_LOWER, 0, 1};
    if (byte >= 'A' && byte <= 'Z')
        return (struct character){LETTER_UPPER, 0, 1};
    return (struct character){byte >= '0' && byte <= '9' ? LETTER_DIGIT : LETTER_NONE, byte, 1};
}

static bool is_narrow_letter(struct character character)
{
    return character.letter != LETTER_NONE && character.letter != LETTER_WIDE;
}

/* Most of any word is small ASCII letters, which this takes faster than word_find's own loop. */
static void take_small_letters(const char *text, struct word *word)
{
    size_t end = word->end;
    while (text[end] >= 'a' && text[end] <= 'z')
        end++;
    word->lower += (unsigned)(end - word->end);
    word->characters += (unsigned)(end - word->end);
    word->end = end;
}

bool word_find(const char *text, size_t from, const char *joiners, struct word *word)
{
    struct character character = character_at(text + from);
    for (; character.letter == LETTER_NONE; character = character_at(text + from)) {
        if (!text[from])
            return false;
        from += character.size;
    }
    *word = (struct word){.start = from, .end = from, .capitalised = character.letter == LETTER_UPPER};
    if (character.letter == LETTER_WIDE) {
        struct character second = character_at(text + from + character.size);
        word->characters = second.letter == LETTER_WIDE ? 2 : 1;
        word->end += character.size + (second.letter == LETTER_WIDE ? second.size : 0);
        return true;
    }
    for (;; character = character_at(text + word->end)) {
        if (character.letter == LETTER_LOWER && character.size == 1) {
            take_small_letters(text, word);
            continue;
        }
        if (!is_narrow_letter(character) &&
            (!character.mark || !strchr(joiners, character.mark) ||
             !is_narrow_letter(character_at(text + word->end + character.size))))
            return true;
        word->upper += character.letter == LETTER_UPPER;
        word->lower += character.letter == LETTER_LOWER;
        word->digits += character.letter == LETTER_DIGIT;
        word->characters += character.letter != LETTER_NONE;
        word->end += character.size;
    }
}

/* An initial, or a short capitalised word without vowels after its first letter: "J.", "Mr.", "Ofc.". */
static bool is_abbreviation(const char *text, const struct word *word)
{
    if (word->digits > 0 || word->characters > LONGEST_ABBREVIATION)
        return false;
    if (word->characters == 1)
        return true;
    return word->capitalised && word->upper == 1 &&
           strcspn(text + word->start + 1, "aeiouy.") == word->end - word->start - 1;
}

/* Any mark that ends a sentence, other than the full stop. */
static bool has_stop(const char *gap, size_t length)
{
    int32_t code = 0;
    for (size_t at = 0; at < length;) {
        at += text_decode(gap + at, length - at, &code);
        if (code == '!' || code == '?' || code == L'\u3002' || code == L'\uFF01' || code == L'\uFF1F' ||
            code == L'\u0964' || code == L'\u061F')
            return true;
    }
    return false;
}

bool sentence_ends(const char *text, const struct word *word, size_t next)
{
    const char *gap = text + word->end;
    size_t length = next - word->end;
    if (length == 0 || (length == 1 && *gap != '\n'))
        return false;
    if (has_stop(gap, length))
        return true;
    const char *line_end = memchr(gap, '\n', length);
    if (line_end) /* prose that was wrapped goes on in lower case */
        return character_at(text + next).letter != LETTER_LOWER || memchr(gap, '.', length) ||
               memchr(line_end + 1, '\n', (size_t)(text + next - line_end - 1));
    return memchr(gap, '.', length) && !(*gap == '.' && is_abbreviation(text, word));
}

bool date_cursor_covers(struct date_cursor *cursor, size_t start, size_t end)
{
    struct span *span = &cursor->span;
    int32_t day = 0;
    while (!cursor->done && span->start + span->length <= start)
        cursor->done = !date_find(cursor->text, span->start + span->length, cursor->notation, span, &day);
    return !cursor->done && span->start < end;
}
