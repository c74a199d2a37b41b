#include "xls_records.h"

#include "../unicode.h"

#include "fdj/base/memory.h"

#include <gsf/gsf.h>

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

/* libgsf writes to the terminal about damaged input, of which the user hears from us. */
static void ignore_message(const char *domain, GLogLevelFlags level, const char *message, void *context)
{
    (void)domain, (void)level, (void)message, (void)context;
}

static bool has_child(GsfInfile *container, const char *name)
{
    for (int i = 0, count = LESSER(gsf_infile_num_children(container), 100); i < count; i++)
        if (g_strcmp0(gsf_infile_name_by_index(container, i), name) == 0)
            return true;
    return false;
}

static bool refuse(GsfInfile *container, struct error *err)
{
    if (container && has_child(container, "EncryptedPackage"))
        return FAIL(err, ERROR_INPUT, "the workbook has a password; save it as .xlsx without a password");
    if (container && has_child(container, "Book"))
        return FAIL(err, ERROR_INPUT, "the workbook is older than Excel 97; open it and save it as .xlsx");
    return FAIL(err, ERROR_INPUT,
                "this is an old Office file, but damaged or not a workbook; open it and save it as .xlsx");
}

static bool copy_stream(GsfInput *input, size_t most, struct buffer *stream)
{
    if (gsf_input_size(input) > (gsf_off_t)most)
        return false;
    for (gsf_off_t left; (left = gsf_input_remaining(input)) > 0;) {
        guint8 block[1 << 14];
        size_t size = LESSER((size_t)left, sizeof block);
        if (!gsf_input_read(input, size, block))
            return false;
        buffer_add(stream, block, size);
    }
    return true;
}

bool xls_unpack(const struct source *source, struct buffer *stream, struct error *err)
{
    g_log_set_default_handler(ignore_message, NULL);
    GsfInput *file = gsf_input_memory_new((const guint8 *)source->bytes, (gsf_off_t)source->length, FALSE);
    GsfInfile *container = gsf_infile_msole_new(file, NULL);
    GsfInput *workbook = container ? gsf_infile_child_by_name(container, "Workbook") : NULL;
    if (container && !workbook)
        workbook = gsf_infile_child_by_name(container, "WORKBOOK");
    bool ok = (workbook && copy_stream(workbook, source->length, stream)) || refuse(container, err);
    if (workbook)
        g_object_unref(workbook);
    if (container)
        g_object_unref(container);
    g_object_unref(file);
    return ok;
}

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
