#include "xls_records.h"

#include "../unicode.h"

#include "fdj/base/memory.h"

enum {
    RECORD_CONTINUE = 0x3C,
    RECORD_HEADER_BYTES = 4,
};

/* The flags before a string's characters. */
enum {
    STRING_WIDE = 1,     /* two bytes a character; otherwise Latin-1 */
    STRING_PHONETIC = 4, /* a guide follows the characters */
    STRING_RICH = 8,     /* runs of styles follow them, of 4 bytes each */
};

static unsigned two_bytes_at(const struct buffer *stream, size_t at)
{
    return (unsigned char)stream->data[at] | (unsigned)(unsigned char)stream->data[at + 1] << 8;
}

bool cursor_next_record(struct cursor *cursor)
{
    const struct buffer *stream = cursor->stream;
    size_t start = cursor->end + RECORD_HEADER_BYTES;
    if (start > stream->length || start + two_bytes_at(stream, start - 2) > stream->length)
        return false;
    cursor->type = two_bytes_at(stream, cursor->end);
    cursor->at = start;
    cursor->end = start + two_bytes_at(stream, start - 2);
    return true;
}

uint64_t cursor_number(struct cursor *cursor, size_t size)
{
    uint64_t number = 0;
    cursor->overrun |= cursor->end - cursor->at < size;
    for (size_t i = 0; i < size && !cursor->overrun; i++)
        number |= (uint64_t)(unsigned char)cursor->stream->data[cursor->at++] << 8 * i;
    return number;
}

/* At a record's end, moves into the one that continues it. True if it did. */
static bool continue_record(struct cursor *cursor)
{
    if (cursor->at < cursor->end)
        return false;
    cursor->overrun |= !cursor_next_record(cursor) || cursor->type != RECORD_CONTINUE;
    return true;
}

static void skip(struct cursor *cursor, uint64_t length)
{
    while (length > 0 && !cursor->overrun) {
        continue_record(cursor);
        size_t step = (size_t)LESSER(length, cursor->end - cursor->at);
        cursor->at += step;
        length -= step;
    }
}

void cursor_string(struct cursor *cursor, size_t length_size, struct buffer *out)
{
    continue_record(cursor);
    uint64_t length = cursor_number(cursor, length_size);
    uint64_t flags = length || cursor->at < cursor->end ? cursor_number(cursor, 1) : 0;
    uint64_t extras = flags & STRING_RICH ? 4 * cursor_number(cursor, 2) : 0;
    extras += flags & STRING_PHONETIC ? cursor_number(cursor, 4) : 0;
    int32_t pending = 0;
    for (; length > 0 && !cursor->overrun; length--) {
        /* Each record says anew how wide its characters are. */
        if (continue_record(cursor))
            flags = cursor_number(cursor, 1);
        unicode_add_unit(out, (int32_t)cursor_number(cursor, flags & STRING_WIDE ? 2 : 1), &pending);
    }
    unicode_end_units(out, &pending);
    skip(cursor, extras);
}
