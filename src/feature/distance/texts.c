/* Folding a value, and finding it in a cell: what the distances over whole texts share. */
#include "distance.h"

#include "fdj/base/memory.h"

#include <ctype.h>
#include <string.h>

void distance_fold(struct buffer *out, const char *text)
{
    size_t start = out->length;
    text_fold(out, text, strlen(text));
    size_t kept = start;
    bool gap = false;
    for (size_t at = start; at < out->length; at++) {
        if ((unsigned char)out->data[at] <= ' ') {
            gap = kept > start;
            continue;
        }
        if (gap)
            out->data[kept++] = ' ';
        out->data[kept++] = out->data[at];
        gap = false;
    }
    buffer_truncate(out, kept);
}

bool distance_has_text(const char *text)
{
    if (*text > ' ' && *text <= '~')
        return true;
    struct buffer folded = {0};
    distance_fold(&folded, text);
    bool any = folded.length > 0;
    buffer_dispose(&folded);
    return any;
}

static bool is_padding(char byte)
{
    return (unsigned char)byte < 0x80 && !isalnum((unsigned char)byte);
}

/* How many bytes of `text` spell `value`, whatever their case and punctuation, or 0. */
static size_t match_loosely(const char *text, const char *value)
{
    size_t at = 0;
    for (; *value; value++) {
        if (is_padding(*value))
            continue;
        while (at > 0 && text[at] && is_padding(text[at]))
            at++;
        if (tolower((unsigned char)text[at++]) != tolower((unsigned char)*value))
            return 0;
    }
    return isalnum((unsigned char)text[at]) ? 0 : at;
}

void distance_find_value(const struct cell_search *search, struct spans *out)
{
    const char *text = search->text;
    for (size_t at = 0; text[at];) {
        size_t length =
            at > 0 && isalnum((unsigned char)text[at - 1]) ? 0 : match_loosely(text + at, search->value);
        if (length > 0)
            PUSH(out, (struct span){at, length});
        at += GREATER(length, 1);
    }

    /* A value made of several columns holds each of their cells whole. */
    if (out->count == 0 && *text && strstr(search->value, text))
        PUSH(out, (struct span){0, strlen(text)});
}
