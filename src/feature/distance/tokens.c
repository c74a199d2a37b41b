/* A word is a run of letters and digits. Words tied by one of - / . _ ' also count as if written solid, so
 * that "PS-LX350H" meets "PSLX350H". Scripts without spaces yield each character and each two in a row. */
#include "tokens.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

enum {
    LETTER_BITS = 21,
    EDGE = ' ',
};

enum role {
    ROLE_GAP,
    ROLE_TIE,
    ROLE_LETTER,
    ROLE_UNSPACED,
};

/* Thai, Lao, Tibetan, Burmese, Khmer, kana and Han. */
static bool is_unspaced(int32_t c)
{
    return (c >= 0xE00 && c <= 0x109F) || (c >= 0x1780 && c <= 0x17FF) || (c >= 0x3005 && c <= 0x30FF) ||
           (c >= 0x3400 && c <= 0x9FFF) || (c >= 0xF900 && c <= 0xFAFF) || (c >= 0x20000 && c <= 0x3FFFF);
}

static enum role role_beyond_ascii(int32_t c)
{
    utf8proc_category_t category = utf8proc_category(c);
    if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO)
        return is_unspaced(c) ? ROLE_UNSPACED : ROLE_LETTER;
    if (category == UTF8PROC_CATEGORY_SO && c >= 0x1F000) /* emoji */
        return ROLE_UNSPACED;
    return category == UTF8PROC_CATEGORY_PD || c == 0x2019 ? ROLE_TIE : ROLE_GAP;
}

bool tokens_is_tie(char c)
{
    return c == '-' || c == '/' || c == '.' || c == '_' || c == '\'';
}

static inline enum role read_character(const char *text, size_t length, size_t *at, int32_t *c)
{
    *c = (unsigned char)text[*at];
    if (*c >= 0x80) {
        *at += text_decode(text + *at, length - *at, c);
        return role_beyond_ascii(*c);
    }
    ++*at;
    if (((*c | 0x20) >= 'a' && (*c | 0x20) <= 'z') || (*c >= '0' && *c <= '9'))
        return ROLE_LETTER;
    return tokens_is_tie((char)*c) ? ROLE_TIE : ROLE_GAP;
}

static uint64_t gram_key(uint64_t a, uint64_t b, uint64_t c)
{
    return a << (2 * LETTER_BITS) | b << LETTER_BITS | c;
}

static uint64_t word_key(const uint32_t *letters, size_t count)
{
    uint64_t key = count;
    for (size_t i = 0; i < count; i++)
        key = random_mix(key + letters[i]);
    return key >> 1;
}

/* The grams of `letters`, with an edge before and after, that are centred on `first` .. `end` - 1. */
static void add_grams(struct tokens *tokens, const uint32_t *letters, size_t count, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        tokens->keys[tokens->count++] =
            gram_key(i > 0 ? letters[i - 1] : EDGE, letters[i], i + 1 < count ? letters[i + 1] : EDGE);
}

/* Each four characters of a word and its edges, which let "seizures" be found in "seizure". */
static void add_pieces(struct tokens *tokens, const uint32_t *letters, size_t count)
{
    for (size_t i = 0; count > 2 && i + 1 < count; i++) {
        uint64_t start = gram_key(i > 0 ? letters[i - 1] : EDGE, letters[i], letters[i + 1]);
        tokens->keys[tokens->count++] =
            (random_mix(start) + (i + 2 < count ? letters[i + 2] : EDGE)) & INT64_MAX;
    }
}

static void add_word(struct tokens *tokens, enum distance_kind kind, const uint32_t *letters, size_t count)
{
    if (kind == DISTANCE_GRAMS)
        add_grams(tokens, letters, count, 0, count);
    else
        tokens->keys[tokens->count++] = word_key(letters, count);
    if (kind == DISTANCE_CONTAINS)
        add_pieces(tokens, letters, count);
}

/* Adds a word and those tied to it, whose first letter stands at `*at`. */
static void add_compound(struct tokens *tokens, enum distance_kind kind, size_t *at)
{
    const char *text = tokens->folded.data;
    size_t length = tokens->folded.length;
    uint32_t *letters = tokens->letters;
    size_t count = 0;
    size_t words = 0;
    for (enum role role = ROLE_TIE; role == ROLE_TIE; words++) {
        size_t start = count;
        size_t next = *at;
        int32_t c = 0;
        while ((role = next < length ? read_character(text, length, &next, &c) : ROLE_GAP) == ROLE_LETTER) {
            letters[count++] = (uint32_t)c;
            *at = next;
        }
        if (count == start)
            break;
        add_word(tokens, kind, letters + start, count - start);
        if (start > 0 && kind == DISTANCE_GRAMS)
            add_grams(tokens, letters, count, start - 1, start + 1);
        if (role == ROLE_TIE)
            *at = next;
    }
    if (words > 1 && kind != DISTANCE_GRAMS)
        tokens->keys[tokens->count++] = word_key(letters, count);
}

void tokens_cut(struct tokens *tokens, enum distance_kind kind, const char *text, size_t length)
{
    buffer_truncate(&tokens->folded, 0);
    text_fold(&tokens->folded, text, length);
    length = tokens->folded.length;
    tokens->letters = xgrow(tokens->letters, &tokens->letter_capacity, length, sizeof *tokens->letters);
    tokens->keys = xgrow(tokens->keys, &tokens->capacity, 2 * length + 2, sizeof *tokens->keys);
    tokens->count = 0;
    int32_t previous = 0;
    for (size_t at = 0; at < length;) {
        size_t next = at;
        int32_t c = 0;
        enum role role = read_character(tokens->folded.data, length, &next, &c);
        if (role == ROLE_UNSPACED) {
            tokens->keys[tokens->count++] = gram_key(0, 0, (uint64_t)c);
            if (previous)
                tokens->keys[tokens->count++] = gram_key(0, (uint64_t)previous, (uint64_t)c);
        }
        previous = role == ROLE_UNSPACED ? c : 0;
        if (role == ROLE_LETTER)
            add_compound(tokens, kind, &at);
        else
            at = next;
    }
}

void tokens_dispose(struct tokens *tokens)
{
    free(tokens->keys);
    free(tokens->letters);
    buffer_dispose(&tokens->folded);
    *tokens = (struct tokens){0};
}

bool tokens_find_word(const char *text, size_t from, struct span *span)
{
    enum role first = ROLE_GAP;
    size_t characters = 0;
    for (size_t at = from; text[at];) {
        size_t start = at;
        int32_t c = 0;
        enum role role = read_character(text, at + strnlen(text + at, 4), &at, &c);
        if (characters > 0 && (role != first || (role == ROLE_UNSPACED && characters == 2)))
            break;
        if (role < ROLE_LETTER)
            continue;
        if (characters++ == 0)
            span->start = start;
        span->length = at - span->start;
        first = role;
    }
    return characters > 0;
}

bool tokens_exist(const char *text)
{
    struct span span = {0};
    return tokens_find_word(text, 0, &span);
}
