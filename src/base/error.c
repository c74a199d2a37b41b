#include "fdj/base/error.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

void error_set(struct error *err, enum error_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *line = text_vprintable(format, arguments);
    va_end(arguments);
    size_t length = text_prefix_length(line, sizeof err->message - 1);
    err->kind = kind;
    memcpy(err->message, line, length);
    err->message[length] = '\0';
    free(line);
}

void error_prefix(struct error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *context = xvformat(format, arguments);
    va_end(arguments);
    error_set(err, err->kind, "%s: %s", context, err->message);
    free(context);
}
