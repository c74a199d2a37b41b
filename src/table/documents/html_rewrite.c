/* Scripts, comments and attributes are rewritten too, which does no harm as they are not read. */
#include "html_rewrite.h"

#include "../scan.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/table/entities.h"

#include <libxml/HTMLparser.h>

/* Word and Outlook put <![if !supportLists]> and <![endif]> around list numbers and pictures. */
static bool skip_condition(const char **at)
{
    const char *end = *at;
    if (!SCAN_ANY(&end, "<![if ", "<![endif"))
        return false;
    end += strcspn(end, "]<>");
    if (!SCAN_ANY(&end, "]>"))
        return false;
    *at = end;
    return true;
}

/* The length of an entity whose name libxml2 lacks, such as &ccaron; from HTML 5; otherwise 0. */
static size_t newer_entity_length(const char *at)
{
    size_t length = entity_length(at);
    if (length == 0 || at[1] == '#')
        return 0;
    char *name = xstrndup(at + 1, length - 2);
    bool known = htmlEntityLookup((const xmlChar *)name);
    free(name);
    return known ? 0 : length;
}

/* As numbers and not as characters, since a name may stand for "<" or "&". */
static void add_as_numbers(const char *entity, size_t length, struct buffer *out)
{
    struct buffer text = {0};
    entity_decode(entity, length, &text);
    for (size_t at = 0; at < text.length;) {
        int32_t character = 0;
        at += text_decode(text.data + at, text.length - at, &character);
        buffer_printf(out, "&#%d;", character);
    }
    buffer_dispose(&text);
}

void html_rewrite(const char *html, struct buffer *out)
{
    for (const char *at = html; *at;) {
        size_t length = newer_entity_length(at);
        if (length > 0) {
            add_as_numbers(at, length, out);
        } else if (SCAN_ANY(&at, "&nbsp;", "&nbsp")) {
            buffer_add_text(out, "&nbsp;");
        } else if (SCAN_ANY(&at, "</br>")) {
            buffer_add_text(out, "<br>");
        } else if (!skip_condition(&at)) {
            length = 1 + strcspn(at + 1, "<&");
            buffer_add(out, at, length);
        }
        at += length;
    }
}
