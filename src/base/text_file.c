/* Files that people type, such as scripts and settings, as their editors save them. Unlike a table's, their
 * encoding is never guessed: they are too short for that, and decide what is asked and of whom. */
#include "fdj/base/file.h"
#include "fdj/base/text.h"

#include <string.h>

static int32_t unit_at(const struct buffer *bytes, size_t at, bool big_endian)
{
    const unsigned char *data = (const unsigned char *)bytes->data;
    return at + 1 < bytes->length ? data[at + !big_endian] << 8 | data[at + big_endian] : 0;
}

/* Half a character becomes a NUL, and is refused as that. */
static void decode_utf16(struct buffer *bytes, bool big_endian)
{
    struct buffer text = {0};
    for (size_t at = 0; at < bytes->length; at += 2) {
        int32_t unit = unit_at(bytes, at, big_endian), next = unit_at(bytes, at + 2, big_endian);
        if (unit >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            unit = 0x10000 + ((unit & 0x3FF) << 10 | (next & 0x3FF));
            at += 2;
        }
        text_add_character(&text, unit >> 11 == 0xD800 >> 11 ? 0 : unit);
    }
    buffer_dispose(bytes);
    *bytes = text;
}

/* Returns the first line that is not text, or 0. A comment may be in any code page. */
static size_t add_lines(struct buffer *out, const char *bytes, size_t length)
{
    size_t line = 1;
    int32_t first = 0, previous = 0, character = 0;
    for (size_t at = 0; at < length; previous = character) {
        size_t size = text_decode(bytes + at, length - at, &character);
        at += size;
        if (character == 0 || (character == 0xFFFD && size == 1 && first != '#'))
            return line;
        if ((character == 0xFEFF && !first) || (character == '\n' && previous == '\r'))
            continue;
        bool ends = character == '\n' || character == '\r';
        text_add_character(out, ends ? '\n' : character);
        line += ends;
        if (ends || !first)
            first = character > ' ' ? character : 0;
    }
    return 0;
}

bool file_read_text(const char *path, size_t limit, struct buffer *out, struct error *err)
{
    struct buffer bytes = {0};
    bool ok = file_read(path, limit, &bytes, err);
    bool big_endian = unit_at(&bytes, 0, true) == 0xFEFF;
    if (big_endian || unit_at(&bytes, 0, false) == 0xFEFF)
        decode_utf16(&bytes, big_endian);
    size_t bad_line = ok ? add_lines(out, bytes.data, bytes.length) : 0;
    buffer_dispose(&bytes);
    return ok &&
           (bad_line == 0 ||
            FAIL(err, ERROR_INPUT, "%s, line %zu is not UTF-8 text; save the file as UTF-8", path, bad_line));
}

bool file_read_settings(const char *path, size_t limit, struct buffer *out, struct error *err)
{
    if (!file_read_text(path, limit, out, err))
        return false;
    for (char *at = out->data; at && (at = strstr(at, "\u00A0"));)
        at[0] = at[1] = ' ';
    return true;
}
