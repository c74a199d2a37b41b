/* Guesses a code page. uchardet knows the languages, but it needs much text, and a table of products may hold
 * three accents in all. So its verdict competes with the usual code pages on how odd the decoded text looks.
 */
#include "code_page.h"

#include "alphabets.h"
#include "convert.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <stdio.h>
#include <string.h>
#include <uchardet.h>
#include <utf8proc.h>

enum {
    SAMPLE_BYTES = 1 << 16,
    CONTEXT_BYTES = 40,
    ENOUGH_FOR_UCHARDET = 30, /* bytes beyond ASCII */
    UNREADABLE = 1 << 30,
    TRIAL_WORDS = 200,
};

#define WORD_ENDS " \t\r\n,;|\""

/* Gathers the stretches around bytes beyond ASCII, cut where no character can be split. Returns how many
 * such bytes stand beside a letter or each other. */
static size_t take_sample(struct buffer *sample, const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t in_words = 0;
    for (size_t at = 0, taken = 0; at < length && sample->length < SAMPLE_BYTES; at++) {
        if (bytes[at] < 0x80)
            continue;
        size_t start = at - LESSER(at - taken, CONTEXT_BYTES);
        for (size_t plain = 0; at < length && plain < CONTEXT_BYTES; at++) {
            plain = bytes[at] < 0x80 ? plain + 1 : 0;
            in_words += bytes[at] >= 0xC0;
            if (bytes[at] < '0' && sample->length + at - start > SAMPLE_BYTES)
                break;
        }
        buffer_add(sample, text + start, at - start);
        buffer_add_char(sample, '\n');
        taken = at--;
    }
    return in_words;
}

static struct excerpt ask_uchardet(const struct buffer *sample)
{
    uchardet_t detector = uchardet_new();
    uchardet_handle_data(detector, buffer_text(sample), sample->length);
    uchardet_data_end(detector);
    const char *name = uchardet_get_charset(detector);
    /* ISO-8859-15 differs in only eight characters, and is far rarer. */
    name = text_equal(name, "ISO-8859-15") ? "WINDOWS-1252" : encoding_extended(name);
    struct excerpt verdict;
    snprintf(verdict.text, sizeof verdict.text, "%s", name);
    uchardet_delete(detector);
    return verdict;
}

/* uchardet names these rare ones for much Western text, such as names in capitals. */
static bool is_usual(const char *encoding)
{
    return strncmp(encoding, "MAC-", 4) != 0 && strncmp(encoding, "ISO-8859-1", 10) != 0 &&
           !text_equal(encoding, "ISO-8859-3");
}

static bool is_letter(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MC;
}

static bool is_latin(int32_t character)
{
    return character < 0x250 && is_letter(character);
}

static bool is_among(int32_t character, const char *marks)
{
    uint8_t bytes[5] = {0};
    utf8proc_encode_char(character, bytes);
    return strstr(marks, (const char *)bytes);
}

static bool is_east_asian_mark(int32_t character)
{
    return (character >= 0x3000 && character < 0x3100) || (character >= 0xFF00 && character <= 0xFF60);
}

/* Letters that the bytes of other code pages' common characters often turn into. */
static bool is_rare_letter(int32_t character)
{
    static const int32_t rare[] = {0xAA, 0xD0, 0xDE, 0xF0, 0xFE, 0xFF, 0x178, 0x192, 0x2C6};
    for (size_t i = 0; i < COUNT_OF(rare); i++)
        if (character == rare[i])
            return true;
    return (character >= 0x402 && character <= 0x40F) || (character > 0xFF60 && character < 0xFFA0);
}

/* Of a character beyond ASCII, between its neighbours. */
static size_t oddness_of(int32_t before, int32_t character, int32_t after)
{
    utf8proc_category_t category = utf8proc_category(character);
    if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CO ||
        category == UTF8PROC_CATEGORY_CN)
        return 8;
    bool in_word = is_letter(before) && is_letter(after);
    if (!is_letter(character)) {
        if (is_among(character, "\u00A0’´–—…·®™") || is_east_asian_mark(character))
            return 0;
        if (is_among(character, "‘“”•©°€£«»²½¼×§¿¡"))
            return in_word ? 2 : 0;
        return in_word ? 5 : 1;
    }
    size_t oddness = is_rare_letter(character);
    if (category == UTF8PROC_CATEGORY_LU && utf8proc_category(before) == UTF8PROC_CATEGORY_LL)
        oddness += 3;
    if (!is_latin(character))
        return oddness + (is_latin(before) || is_latin(after) ? 3 : 0);
    return oddness + (in_word && before > 0x7F && after > 0x7F ? 3 : 0);
}

static size_t oddness(const char *encoding, const struct buffer *sample)
{
    struct buffer text = {0};
    bool valid =
        *encoding && encoding_convert(encoding, buffer_text(sample), sample->length, &text) == sample->length;
    size_t total = valid ? 0 : UNREADABLE;
    int32_t before = ' ', character = ' ';
    for (size_t at = 0; valid && at < text.length;) {
        int32_t after = 0;
        at += text_decode(text.data + at, text.length - at, &after);
        total += character > 0x7F ? oddness_of(before, character, after) : 0;
        before = character;
        character = after;
    }
    buffer_dispose(&text);
    return total;
}

static const char *const latin_pages[] = {"WINDOWS-1252", "WINDOWS-1250", "WINDOWS-1257", "WINDOWS-1254"};

static struct spelling spelling_in(const char *encoding, const struct buffer *sample)
{
    struct buffer text = {0};
    encoding_convert(encoding, buffer_text(sample), sample->length, &text);
    struct spelling spelling = alphabets_check(&text);
    buffer_dispose(&text);
    return spelling;
}

/* The Latin code pages turn each other's letters into letters, so a wrong one seldom looks odd. It mixes
 * alphabets, though, and gives way to one that spells everything in a single language. A list of names from
 * all over the West mixes them too, but never within a word. */
static const char *better_latin_page(const char *chosen, const struct buffer *sample)
{
    if (text_find(chosen, latin_pages, COUNT_OF(latin_pages)) < 0 && !text_equal(chosen, "ISO-8859-2"))
        return NULL;
    struct spelling present = spelling_in(chosen, sample);
    if (present.one_language || (text_equal(chosen, latin_pages[0]) && present.mixed_words == 0))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(latin_pages); i++)
        if (spelling_in(latin_pages[i], sample).one_language &&
            oddness(latin_pages[i], sample) <= oddness(chosen, sample))
            return latin_pages[i];
    return NULL;
}

struct excerpt code_page_guess(const char *bytes, size_t length)
{
    struct buffer sample = {0};
    bool trusted = take_sample(&sample, bytes, length) >= ENOUGH_FOR_UCHARDET;
    struct excerpt verdict = ask_uchardet(&sample), best = {""};
    bool usual = is_usual(verdict.text);
    const char *candidates[] = {trusted && usual ? verdict.text : "",
                                "WINDOWS-1252",
                                usual ? verdict.text : "",
                                "WINDOWS-1250",
                                "MACINTOSH",
                                "WINDOWS-1251",
                                "CP932",
                                "CP850",
                                "GB18030",
                                verdict.text};
    size_t least = UNREADABLE;
    for (size_t i = 0; i < COUNT_OF(candidates) && least > 0; i++) {
        size_t total = oddness(candidates[i], &sample);
        /* A less likely candidate must be clearly better. */
        if (total * 2 + 1 < least || (least == UNREADABLE && total < least)) {
            least = total;
            snprintf(best.text, sizeof best.text, "%s", candidates[i]);
        }
    }
    const char *latin = better_latin_page(best.text, &sample);
    if (latin)
        snprintf(best.text, sizeof best.text, "%s", latin);
    buffer_dispose(&sample);
    return best;
}

static size_t count_other_readings(const char *word, size_t length, const struct buffer *reading)
{
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(latin_pages); i++) {
        struct buffer other = {0};
        encoding_convert(latin_pages[i], word, length, &other);
        count += !text_equal(other.data, reading->data);
        buffer_dispose(&other);
    }
    return count;
}

struct excerpt code_page_telling_word(const char *encoding, const char *bytes, size_t length)
{
    struct buffer sample = {0}, reading = {0};
    struct excerpt best = {""};
    take_sample(&sample, bytes, length);
    const char *word = buffer_text(&sample);
    for (size_t tried = 0, most = 0; *(word += strspn(word, WORD_ENDS)) && tried < TRIAL_WORDS;) {
        size_t size = strcspn(word, WORD_ENDS);
        buffer_truncate(&reading, 0);
        bool whole = encoding_convert(encoding, word, size, &reading) == size;
        size_t differences = whole ? count_other_readings(word, size, &reading) : 0;
        if (differences > most)
            best = excerpt_of(reading.data);
        most = GREATER(most, differences);
        word += size;
        tried++;
    }
    buffer_dispose(&reading);
    buffer_dispose(&sample);
    return best;
}
