/* Words of any script in plain Latin letters, by ICU. If ICU cannot handle a word, it is left as it is. */
#include "steps.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/feature/respell.h"

#include <ctype.h>
#include <string.h>
#include <unicode/uchar.h>
#include <unicode/uscript.h>
#include <unicode/uspoof.h>
#include <unicode/ustring.h>
#include <unicode/utrans.h>

enum {
    ASCII_END = 0x80,
    MOST_GROWTH = 24, /* one Arabic ligature stands for 18 letters */
    ARABIC_DECIMAL_POINT = 0x66B,
    ARABIC_THOUSANDS_MARK = 0x66C,
};

static bool is_other_script(int32_t character)
{
    UErrorCode status = U_ZERO_ERROR;
    return character >= ASCII_END && u_isalpha(character) &&
           uscript_getScript(character, &status) > USCRIPT_INHERITED &&
           !uscript_hasScript(character, USCRIPT_LATIN);
}

bool has_other_script(const char *text)
{
    int32_t character = 0;
    for (size_t at = 0, length = strlen(text); at < length && !is_other_script(character);)
        at += text_decode(text + at, length - at, &character);
    return is_other_script(character);
}

struct utf16 {
    UChar *units;
    int32_t length, capacity;
};

static struct utf16 utf16_of(const char *text, size_t growth, UErrorCode *status)
{
    struct utf16 wide = {.capacity = (int32_t)((strlen(text) + 1) * growth)};
    wide.units = xcalloc((size_t)wide.capacity, sizeof *wide.units);
    u_strFromUTF8(wide.units, wide.capacity, &wide.length, text, -1, status);
    return wide;
}

static UTransliterator *open_rules(const char *text)
{
    UErrorCode status = U_ZERO_ERROR;
    struct utf16 rules = utf16_of(text, 1, &status);
    UTransliterator *opened =
        utrans_openU(u"fdj", -1, UTRANS_FORWARD, rules.units, rules.length, NULL, &status);
    free(rules.units);
    return opened;
}

static void transliterate(const UTransliterator *rules, const char *word, struct buffer *out)
{
    UErrorCode status = U_ZERO_ERROR;
    struct utf16 wide = utf16_of(word, MOST_GROWTH, &status);
    int32_t limit = wide.length;
    utrans_transUChars(rules, wide.units, &wide.length, wide.capacity, 0, &limit, &status);
    int32_t room = 3 * wide.length + 1;
    char *narrow = xcalloc((size_t)room, 1);
    u_strToUTF8(narrow, room, NULL, wide.units, wide.length, &status);
    buffer_add_text(out, U_SUCCESS(status) ? narrow : word);
    free(narrow);
    free(wide.units);
}

bool add_with_plain_digits(const char *word, struct buffer *out)
{
    bool ascii = true;
    for (size_t at = 0, length = strlen(word); at < length;) {
        int32_t character = 0;
        at += text_decode(word + at, length - at, &character);
        if (u_isdigit(character))
            character = '0' + u_charDigitValue(character);
        else if (character == ARABIC_DECIMAL_POINT || character == ARABIC_THOUSANDS_MARK)
            character = character == ARABIC_DECIMAL_POINT ? '.' : ',';
        else if (u_charType(character) == U_FORMAT_CHAR)
            continue;
        ascii &= character < ASCII_END;
        text_add_character(out, character);
    }
    return ascii;
}

void romanise(struct romaniser *romaniser, const char *word, struct buffer *out)
{
    struct buffer text = {0};
    if (add_with_plain_digits(word, &text)) {
        buffer_add_text(out, buffer_text(&text));
    } else if (has_other_script(text.data)) {
        if (!romaniser->other_scripts)
            romaniser->other_scripts = open_rules(asset_text("src/feature/assets/romanise.txt"));
        transliterate(romaniser->other_scripts, text.data, out);
    } else {
        if (!romaniser->latin)
            romaniser->latin = open_rules("::NFKC; ::[^[:S:]] Latin-ASCII;");
        transliterate(romaniser->latin, text.data, out);
    }
    buffer_dispose(&text);
}

/* The ASCII letter or digit that Unicode lists as confusable with `character`, or 0. */
static char ascii_lookalike(const USpoofChecker *checker, int32_t character)
{
    struct buffer text = {0};
    text_add_character(&text, character);
    char skeleton[2] = {0};
    UErrorCode status = U_ZERO_ERROR;
    int32_t length = uspoof_getSkeletonUTF8(checker, 0, text.data, -1, skeleton, sizeof skeleton, &status);
    buffer_dispose(&text);
    if (U_FAILURE(status) || length != 1 || !isalnum((unsigned char)*skeleton))
        return 0;
    /* Unicode files every upright stroke under the small L. */
    return (char)(*skeleton == 'l' && u_isupper(character) ? 'I' : *skeleton);
}

void replace_lookalikes(struct romaniser *romaniser, const char *word, struct buffer *out)
{
    UErrorCode status = U_ZERO_ERROR;
    if (!romaniser->lookalikes)
        romaniser->lookalikes = uspoof_open(&status);
    for (size_t at = 0, length = strlen(word); at < length;) {
        int32_t character = 0;
        at += text_decode(word + at, length - at, &character);
        int32_t latin = 0;
        if (is_other_script(character))
            latin = (unsigned char)ascii_lookalike(romaniser->lookalikes, character);
        /* A code that was typed in capitals may since have been put in lower case. */
        if (!latin && is_other_script(character))
            latin = tolower(ascii_lookalike(romaniser->lookalikes, u_toupper(character)));
        text_add_character(out, latin ? latin : character);
    }
}

void romaniser_dispose(struct romaniser *romaniser)
{
    utrans_close(romaniser->latin);
    utrans_close(romaniser->other_scripts);
    uspoof_close(romaniser->lookalikes);
}
