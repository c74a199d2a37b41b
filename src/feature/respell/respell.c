/* ICU takes microseconds for each letter, so text is respelt word by word, and each word only once. */
#include "fdj/feature/respell.h"

#include "steps.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/feature/moment.h"
#include "fdj/feature/scan.h"
#include "fdj/table/entities.h"

#include <ctype.h>
#include <libstemmer.h>
#include <string.h>
#include <unicode/uchar.h>

#define SPACES " \t\r\n"

enum {
    MOST_REMEMBERED = 1 << 18,
    LONGEST_WORD = 400, /* bytes; a longer run without spaces is respelt in pieces */
    LONGEST_TIME = 64,  /* bytes after a date */
    MOST_LAYERS = 3,    /* of escaping or wrong decoding, one upon another */
};

/* What one step made of each word. */
struct memo {
    struct dictionary words;
    struct strings results;
};

struct respeller {
    enum respelling respelling;
    struct sb_stemmer *stemmer;
    struct code_pages pages;
    struct romaniser romaniser;
    struct memo repaired, romanised, reduced;
};

typedef void word_step(struct respeller *respeller, const char *word, struct buffer *out);

const char *respelling_name(enum respelling respelling)
{
    static const char *const names[RESPELLING_COUNT] = {"", "plain", "by-look", "by-sound"};
    return names[respelling];
}

const char *const *stem_languages(void)
{
    return sb_stemmer_list();
}

struct respeller *respeller_new(enum respelling respelling, const char *stems)
{
    struct respeller *respeller = xcalloc(1, sizeof *respeller);
    respeller->respelling = respelling;
    respeller->stemmer = stems ? sb_stemmer_new(stems, NULL) : NULL;
    return respeller;
}

static void memo_dispose(struct memo *memo)
{
    dictionary_dispose(&memo->words);
    strings_dispose(&memo->results);
    *memo = (struct memo){0};
}

void respeller_free(struct respeller *respeller)
{
    if (!respeller)
        return;
    sb_stemmer_delete(respeller->stemmer);
    code_pages_dispose(&respeller->pages);
    romaniser_dispose(&respeller->romaniser);
    memo_dispose(&respeller->repaired);
    memo_dispose(&respeller->romanised);
    memo_dispose(&respeller->reduced);
    free(respeller);
}

static void apply(struct respeller *respeller, word_step *step, struct memo *memo, const char *word,
                  size_t length, struct buffer *out)
{
    if (memo->results.count == MOST_REMEMBERED)
        memo_dispose(memo);
    uint32_t number = dictionary_add(&memo->words, word, length);
    if (number == memo->results.count) {
        struct buffer result = {0};
        step(respeller, dictionary_text(&memo->words, number), &result);
        PUSH(&memo->results, buffer_take(&result));
    }
    buffer_add_text(out, memo->results.items[number]);
}

static bool may_change(const char *text, size_t length)
{
    for (size_t at = 0; at < length; at++)
        if ((unsigned char)text[at] >= 0x80 || (text[at] == '&' && entity_length(text + at) > 0))
            return true;
    return false;
}

bool respell_may_change(const char *cell)
{
    return may_change(cell, strlen(cell));
}

static void repair_word(struct respeller *respeller, const char *word, struct buffer *out)
{
    char *text = xstrdup(word);
    for (int layer = 0; layer < MOST_LAYERS && respell_may_change(text); layer++) {
        struct buffer next = {0};
        if (!repair_misdecoded(&respeller->pages, text, &next))
            entities_decode(text, &next);
        free(text);
        text = buffer_take(&next);
    }
    buffer_add_text(out, text);
    free(text);
}

/* The whole cell is tried first, since a word of one letter is too short to tell whether it is garbled. */
static void repair_cell(struct respeller *respeller, const char *cell, struct buffer *out)
{
    struct buffer whole = {0};
    const char *text = repair_misdecoded(&respeller->pages, cell, &whole) ? whole.data : cell;
    while (*text) {
        size_t length = GREATER(strcspn(text, SPACES), 1);
        if (may_change(text, length))
            apply(respeller, repair_word, &respeller->repaired, text, length, out);
        else
            buffer_add(out, text, length);
        text += length;
    }
    buffer_dispose(&whole);
}

static void romanise_word(struct respeller *respeller, const char *word, struct buffer *out)
{
    struct buffer latin = {0};
    if (respeller->respelling == RESPELL_BY_LOOK)
        replace_lookalikes(&respeller->romaniser, word, &latin);
    romanise(&respeller->romaniser, latin.data ? latin.data : word, out);
    buffer_dispose(&latin);
}

/* The size of the Chinese character that `text` starts with, or 0. */
static size_t ideograph_size(const char *text)
{
    int32_t character = 0;
    size_t size = (unsigned char)*text < 0x80 ? 0 : text_decode(text, strnlen(text, 4), &character);
    return u_hasBinaryProperty(character, UCHAR_IDEOGRAPHIC) ? size : 0;
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (!strchr(SPACES, text[length]) && !ideograph_size(text + length) && length < LONGEST_WORD)
        length += text_decode(text + length, strnlen(text + length, 4), &(int32_t){0});
    return GREATER(length, 1);
}

/* Chinese has no spaces, so each character is a word. Hyphens tie them, which lets them match both "Xiao
 * Ming" and "Xiaoming". */
static void romanise_words(struct respeller *respeller, const char *text, struct buffer *out)
{
    while (*text) {
        size_t ideograph = ideograph_size(text);
        size_t length = ideograph ? ideograph : word_length(text);
        if (may_change(text, length))
            apply(respeller, romanise_word, &respeller->romanised, text, length, out);
        else
            buffer_add(out, text, length);
        bool spaced = strchr(SPACES, *text) || strchr(SPACES, text[length]);
        text += length;
        if (!spaced && (ideograph || ideograph_size(text)))
            buffer_add_char(out, ideograph && ideograph_size(text) ? '-' : ' ');
    }
}

/* The next date, together with its time of day if it has one. */
static bool find_date_or_moment(const char *text, size_t from, struct span *span)
{
    if (!date_find(text, from, (struct notation){0}, span, &(int32_t){0}))
        return false;
    char *rest = xstrndup(text + span->start, span->length + LONGEST_TIME);
    struct span moment;
    if (moment_find(rest, 0, (struct notation){0}, &moment, &(int64_t){0}) && moment.start == 0)
        span->length = moment.length;
    free(rest);
    return true;
}

/* Dates keep their own script, since "2024年1月2日" and "2 января 2024" could not be read in another. */
static void romanise_cell(struct respeller *respeller, const char *text, struct buffer *out)
{
    size_t done = 0;
    for (struct span date; find_date_or_moment(text, done, &date); done = date.start + date.length) {
        char *before = xstrndup(text + done, date.start - done);
        char *written = xstrndup(text + date.start, date.length);
        romanise_words(respeller, before, out);
        if (out->length > 0 && isalpha((unsigned char)out->data[out->length - 1]))
            buffer_add_char(out, ' ');
        add_with_plain_digits(written, out);
        free(before);
        free(written);
    }
    romanise_words(respeller, text + done, out);
}

void respell_cell(struct respeller *respeller, const char *cell, struct buffer *out)
{
    if (respeller->respelling == RESPELL_NONE || !respell_may_change(cell)) {
        buffer_add_text(out, cell);
        return;
    }
    struct buffer repaired = {0};
    repair_cell(respeller, cell, &repaired);
    romanise_cell(respeller, buffer_text(&repaired), out);
    buffer_dispose(&repaired);
}

/* Stemmers expect lower case with its accents, which text_fold would remove. */
static void add_lower_case(const char *word, struct buffer *out)
{
    for (size_t at = 0, length = strlen(word); at < length;) {
        int32_t character = 0;
        at += text_decode(word + at, length - at, &character);
        text_add_character(out, u_tolower(character));
    }
}

static void reduce_word(struct respeller *respeller, const char *word, struct buffer *out)
{
    struct buffer lower = {0};
    add_lower_case(word, &lower);
    const char *stem = NULL;
    if (respeller->stemmer && lower.length <= LONGEST_WORD)
        stem = (const char *)sb_stemmer_stem(respeller->stemmer, (sb_symbol *)lower.data, (int)lower.length);
    if (!stem || !*stem)
        stem = buffer_text(&lower);
    if (respeller->respelling == RESPELL_BY_SOUND)
        add_consonants(stem, out);
    else
        buffer_add_text(out, stem);
    buffer_dispose(&lower);
}

void respell_value(struct respeller *respeller, const char *value, struct buffer *out)
{
    bool reduces = respeller->stemmer || respeller->respelling == RESPELL_BY_SOUND;
    size_t done = 0;
    for (struct word word; reduces && word_find(value, done, "", &word); done = word.end) {
        buffer_add(out, value + done, word.start - done);
        apply(respeller, reduce_word, &respeller->reduced, value + word.start, word.end - word.start, out);
    }
    buffer_add_text(out, value + done);
}
