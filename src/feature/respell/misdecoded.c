/* Repairs text that some earlier program decoded in the wrong encoding, such as "MÃ¼ller" for "Müller".
 *
 * The text is turned back into bytes in each common 8-bit encoding. Sound text almost never gives valid UTF-8
 * that way, so bytes that do are taken as the original. One short character can arise by chance, and must
 * also fit among the letters around it. */
#include "steps.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <ctype.h>
#include <string.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>

enum {
    UPPER_HALF = 0x80,
    CONTROLS_END = 0xA0,
    ACCENTED_START = 0xC0,
    LATIN_1_END = 0x100,
    LATIN_END = 0x250,
    TWO_BYTES_END = 0x800,
    CYRILLIC_PAGE = 1,
    FEWEST_CYRILLIC_LETTERS = 4,
};

static const char *const page_names[] = {
    "windows-1252", "windows-1251", "windows-1250", "macintosh",    "ibm-437",
    "ibm-850",      "koi8-r",       "windows-1253", "windows-1254", "windows-1255",
    "windows-1256", "windows-1257", "iso-8859-2",   "iso-8859-15",
};

static uint64_t key_of(size_t page, int32_t character)
{
    return (uint64_t)page << 32 | (uint32_t)character;
}

static void load_page(struct code_pages *pages, size_t page)
{
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter = ucnv_open(page_names[page], &status);
    for (uint32_t byte = UPPER_HALF; converter && byte < LATIN_1_END; byte++) {
        UChar decoded[2] = {0};
        status = U_ZERO_ERROR;
        ucnv_toUChars(converter, decoded, COUNT_OF(decoded), &(char){(char)byte}, 1, &status);
        *map_slot(&pages->bytes, key_of(page, decoded[0])) = byte;
        if (page == CYRILLIC_PAGE)
            pages->cyrillic[byte - UPPER_HALF] = decoded[0];
    }
    ucnv_close(converter);
}

/* A byte that an encoding leaves undefined usually survives as the control character of that number. */
static bool encode(const struct code_pages *pages, size_t page, const char *text, struct buffer *bytes)
{
    uint32_t previous = 0;
    for (size_t at = 0, length = strlen(text); at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        uint32_t byte =
            character < CONTROLS_END ? (uint32_t)character : map_get(&pages->bytes, key_of(page, character));
        /* Most sound text fails here, at its first accent: in UTF-8, lead bytes and continuations go
         * together. */
        bool continues = byte >= UPPER_HALF && byte < ACCENTED_START;
        if (byte == 0 || (continues ? previous < UPPER_HALF : previous >= ACCENTED_START))
            return false;
        previous = byte;
        buffer_add_char(bytes, (char)byte);
    }
    return text_valid_length(bytes->data, bytes->length) == bytes->length;
}

static bool is_plausible(const struct buffer *repaired)
{
    size_t wide = 0;
    int32_t last_wide = 0;
    bool has_ascii = false;
    for (size_t at = 0; at < repaired->length;) {
        int32_t character = 0;
        at += text_decode(repaired->data + at, repaired->length - at, &character);
        if (character < UPPER_HALF) {
            has_ascii |= isalnum(character) != 0;
        } else if (u_isdefined(character)) {
            wide++;
            last_wide = character;
        } else {
            return false;
        }
    }
    return wide > 1 || last_wide >= TWO_BYTES_END || (wide == 1 && has_ascii && last_wide < LATIN_END);
}

/* Windows-1251 read as Latin-1, as in "Èâàíîâ": no language has words of accented letters alone. */
static bool repair_cyrillic(const struct code_pages *pages, const char *text, struct buffer *repaired)
{
    size_t letters = 0;
    for (size_t at = 0, length = strlen(text); at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        if (character >= LATIN_1_END || (character < UPPER_HALF && isalpha(character)))
            return false;
        letters += character >= ACCENTED_START;
        text_add_character(repaired,
                           character < UPPER_HALF ? character : pages->cyrillic[character - UPPER_HALF]);
    }
    return letters >= FEWEST_CYRILLIC_LETTERS;
}

bool repair_misdecoded(struct code_pages *pages, const char *text, struct buffer *out)
{
    if (pages->bytes.count == 0)
        for (size_t page = 0; page < COUNT_OF(page_names); page++)
            load_page(pages, page);
    size_t ascii = 0; /* this much is the same in every encoding */
    while (text[ascii] && (unsigned char)text[ascii] < UPPER_HALF)
        ascii++;
    struct buffer repaired = {0};
    buffer_add(&repaired, text, ascii);
    bool found = false;
    for (size_t page = 0; !found && page < COUNT_OF(page_names); page++) {
        buffer_truncate(&repaired, ascii);
        found = encode(pages, page, text + ascii, &repaired) && is_plausible(&repaired);
    }
    if (!found) {
        buffer_truncate(&repaired, 0);
        found = repair_cyrillic(pages, text, &repaired);
    }
    if (found)
        buffer_add(out, repaired.data, repaired.length);
    buffer_dispose(&repaired);
    return found;
}

void code_pages_dispose(struct code_pages *pages)
{
    map_dispose(&pages->bytes);
}
