/* Gumbo holds the list of the names, and reveals it only by parsing. */
#include "fdj/table/entities.h"

#include "scan.h"

#include <gumbo.h>
#include <stdlib.h>

enum {
    LONGEST_ENTITY = 34,
    LAST_CHARACTER = 0x10FFFF,
};

size_t entity_length(const char *text)
{
    if (*text != '&')
        return 0;
    size_t start = text[1] == '#' ? 2 : 1;
    size_t end = start;
    while (end < LONGEST_ENTITY && (is_ascii_letter(text[end]) || is_ascii_digit(text[end])))
        end++;
    return end > start && text[end] == ';' ? end + 1 : 0;
}

static bool is_beyond_unicode(const char *entity)
{
    const char *digits = entity;
    if (!SCAN_ANY(&digits, "&#"))
        return false;
    int base = SCAN_ANY(&digits, "x") ? 16 : 10;
    return strtoull(digits, NULL, base) > LAST_CHARACTER;
}

/* The entity is parsed as an attribute's value, where an unknown name is left as it is. */
void entity_decode(const char *entity, size_t length, struct buffer *out)
{
    /* Gumbo lets such a number overflow, and takes &#xFFFFFFFF; for the end of the page. */
    if (is_beyond_unicode(entity)) {
        buffer_add_text(out, "\uFFFD");
        return;
    }
    struct buffer page = {0};
    buffer_printf(&page, "<html a='%.*s'>", (int)length, entity);
    GumboOptions options = kGumboDefaultOptions;
    options.max_errors = 0;
    GumboOutput *parsed = gumbo_parse_with_options(&options, page.data, page.length);
    buffer_add_text(out, gumbo_get_attribute(&parsed->root->v.element.attributes, "a")->value);
    gumbo_destroy_output(&options, parsed);
    buffer_dispose(&page);
}

void entities_decode(const char *text, struct buffer *out)
{
    while (*text) {
        size_t length = entity_length(text);
        if (length > 0)
            entity_decode(text, length, out);
        else
            buffer_add_char(out, *text);
        text += length > 0 ? length : 1;
    }
}
