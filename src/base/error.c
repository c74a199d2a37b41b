#include "fdj/base/error.h"

#include "fdj/base/text.h"

#include <string.h>

static void keep_message(struct error *err, const char *text)
{
    struct buffer line = {0};
    text_add_printable(&line, text);
    size_t length = text_prefix_length(buffer_text(&line), sizeof err->message - 1);
    memcpy(err->message, buffer_text(&line), length);
    err->message[length] = '\0';
    buffer_dispose(&line);
}

void error_set(struct error *err, enum error_kind kind, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    err->kind = kind;
    keep_message(err, buffer_text(&text));
    buffer_dispose(&text);
}

void error_prefix(struct error *err, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    buffer_printf(&text, ": %s", err->message);
    keep_message(err, buffer_text(&text));
    buffer_dispose(&text);
}
