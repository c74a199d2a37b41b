#include "json_text.h"

#include "../source.h"

#include <stdlib.h>
#include <string.h>

/* The value of \uXXXX, or -1. */
static long escaped_unit(const char *at)
{
    char digits[5] = "";
    if (strncmp(at, "\\u", 2) != 0 || strnlen(at, 6) < 6)
        return -1;
    memcpy(digits, at + 2, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static const char *copy_escape(const char *at, struct buffer *out, size_t *damaged)
{
    long unit = escaped_unit(at);
    if (unit < 0 && at[1] == 'u') { /* cJSON would read it as a NUL, and cut the string there */
        buffer_add_text(out, "\\\\");
        return at + 1;
    }
    bool paired = unit >> 10 == 0xD800 >> 10 && escaped_unit(at + 6) >> 10 == 0xDC00 >> 10;
    if (unit == 0 || (!paired && unit >= 0xD800 && unit <= 0xDFFF)) {
        buffer_add_text(out, "\uFFFD");
        ++*damaged;
        return at + 6;
    }
    size_t length = paired ? 12 : strnlen(at, 2);
    buffer_add(out, at, length);
    return at + length;
}

static const char *copy_string(const char *at, struct buffer *out, size_t *damaged)
{
    buffer_add_char(out, *at++);
    for (;;) {
        size_t plain = strcspn(at, "\"\\");
        buffer_add(out, at, plain + (at[plain] == '"'));
        if (at[plain] != '\\')
            return at + plain + (at[plain] == '"');
        at = copy_escape(at + plain, out, damaged);
    }
}

static const char *copy_word(const char *at, struct buffer *out)
{
    size_t length = strcspn(at, " \t\n,:[]{}\"");
    const char *unsigned_part = at + (*at == '-');
    if (length == 3 && strncmp(at, "NaN", 3) == 0)
        buffer_add_text(out, "null");
    else if (strspn(unsigned_part, "0123456789") ? strspn(at, "0123456789+-.eE") == length
                                                 : strncmp(unsigned_part, "Infinity", 8) == 0)
        buffer_printf(out, "\"%.*s\"", (int)length, at);
    else /* Anything else but true, false and null is an error; cJSON would take the 12 of 12x for a value. */
        buffer_printf(out, "%s%.*s", strchr("-0123456789", *at) ? "?" : "", (int)length, at);
    return at + length;
}

bool json_prepare(const char *json, struct buffer *out, size_t *damaged, struct error *err)
{
    buffer_add(out, "", 0);
    long depth = 0;
    for (const char *at = json; *at;) {
        if (*at == '"') {
            at = copy_string(at, out, damaged);
        } else if (strncmp(at, "//", 2) == 0) {
            at = strchrnul(at, '\n');
        } else if (!strchr(" \t\n,:[]{}", *at)) {
            at = copy_word(at, out);
        } else {
            depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
            if (depth > LIMIT_NESTING)
                return FAIL(err, ERROR_INPUT, "the JSON is nested over the limit of %d levels; flatten it",
                            LIMIT_NESTING);
            /* A comma before the closing bracket is a common slip in files edited by hand. */
            const char *next = at + 1 + (*at == ',' ? strspn(at + 1, " \t\n") : 0);
            if (*at != ',' || (*next != ']' && *next != '}'))
                buffer_add_char(out, *at);
            at++;
        }
    }
    return true;
}
