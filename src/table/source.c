#include "source.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void add_flag(struct buffer *out, const struct source *source, const char *flag)
{
    const char *side = source->options->flag_side;
    buffer_printf(out, "--%s%s%s", side ? side : "", side ? "-" : "", flag);
}

void source_note(const struct source *source, const char *flag, const char *format, ...)
{
    struct buffer note = {0};
    buffer_printf(&note, "%s: ", source->name);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&note, format, arguments);
    va_end(arguments);
    if (flag && !source->is_key) {
        buffer_add_text(&note, "; override with ");
        add_flag(&note, source, flag);
    }
    PUSH(source->notes, text_printable(buffer_text(&note)));
    buffer_dispose(&note);
}

void source_suggest(const struct source *source, const char *flag, struct error *err)
{
    struct buffer message = {0};
    buffer_printf(&message, "%s; ", err->message);
    if (source->is_key) {
        buffer_add_text(&message, "save the key as a CSV file in UTF-8");
    } else {
        buffer_add_text(&message, "use ");
        add_flag(&message, source, flag);
    }
    error_set(err, err->kind, "%s", buffer_text(&message));
    buffer_dispose(&message);
}

bool source_starts_with(const struct source *source, const char *magic)
{
    return source->length >= strlen(magic) && memcmp(source->bytes, magic, strlen(magic)) == 0;
}

uint64_t source_number_at(const struct source *source, uint64_t offset, size_t size, bool big_endian)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size && offset + size <= source->length; i++)
        number = number << 8 | (unsigned char)source->bytes[offset + (big_endian ? i : size - 1 - i)];
    return number;
}

bool source_is_evidently_utf8(const struct source *source)
{
    size_t ascii = 0;
    while (ascii < source->length && (unsigned char)source->bytes[ascii] < 0x80)
        ascii++;
    return ascii < source->length && text_valid_length(source->bytes, source->length) == source->length;
}

struct excerpt excerpt_of(const char *text)
{
    struct excerpt excerpt;
    size_t length = text_prefix_length(text, 60);
    snprintf(excerpt.text, sizeof excerpt.text, "\"%.*s%s\"", (int)length, text, text[length] ? "..." : "");
    return excerpt;
}

struct excerpt counted(size_t count, const char *noun)
{
    struct excerpt excerpt;
    snprintf(excerpt.text, sizeof excerpt.text, "%s %s%s", figure_count((double)count).text, noun,
             count == 1 ? "" : "s");
    return excerpt;
}

struct excerpt size_text(size_t bytes)
{
    struct excerpt excerpt;
    bool large = bytes >= 1 << 30;
    snprintf(excerpt.text, sizeof excerpt.text, "%zu %s", bytes >> (large ? 30 : 20), large ? "GiB" : "MiB");
    return excerpt;
}

bool text_within_limit(size_t length, struct error *err)
{
    return length <= LIMIT_CELL_BYTES ||
           FAIL(err, ERROR_INPUT, "over the limit of %s of text; split or shorten it",
                size_text(LIMIT_CELL_BYTES).text);
}

bool nesting_within_limit(size_t depth, size_t limit, struct error *err)
{
    return depth <= limit ||
           FAIL(err, ERROR_INPUT, "nested over the limit of %s levels", figure_count((double)limit).text);
}

struct excerpt number_text(double number)
{
    struct excerpt excerpt;
    if (number == floor(number) && fabs(number) < 1e21)
        snprintf(excerpt.text, sizeof excerpt.text, "%.0f", number + 0.0);
    else
        snprintf(excerpt.text, sizeof excerpt.text, "%.15g", number);
    return excerpt;
}
