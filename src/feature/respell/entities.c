/* HTML entities. Gumbo holds the list of their names, and reveals it only by parsing. */
#include "steps.h"

#include <ctype.h>
#include <gumbo.h>
#include <string.h>

enum {
    LONGEST_ENTITY = 34,
};

size_t entity_length(const char *text)
{
    if (*text != '&')
        return 0;
    size_t start = text[1] == '#' ? 2 : 1;
    size_t end = start;
    while (end < LONGEST_ENTITY && isalnum((unsigned char)text[end]))
        end++;
    return end > start && text[end] == ';' ? end + 1 : 0;
}

/* The entity is parsed as an attribute's value, where an unknown name is left as it is. */
static void decode_entity(const char *entity, size_t length, struct buffer *out)
{
    struct buffer page = {0};
    buffer_printf(&page, "<html a='%.*s'>", (int)length, entity);
    GumboOptions options = kGumboDefaultOptions;
    options.max_errors = 0;
    GumboOutput *parsed = gumbo_parse_with_options(&options, page.data, page.length);
    buffer_add_text(out, gumbo_get_attribute(&parsed->root->v.element.attributes, "a")->value);
    gumbo_destroy_output(&options, parsed);
    buffer_dispose(&page);
}

void decode_entities(const char *text, struct buffer *out)
{
    while (*text) {
        size_t length = entity_length(text);
        if (length > 0)
            decode_entity(text, length, out);
        else
            buffer_add_char(out, *text);
        text += length > 0 ? length : 1;
    }
}
