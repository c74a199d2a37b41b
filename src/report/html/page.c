#include "page.h"

#include "fdj/base/file.h"
#include "fdj/base/memory.h"

#include <assert.h>
#include <string.h>

static char *escape(const char *text)
{
    struct buffer html = {0};
    for (size_t at = 0, length = text ? strlen(text) : 0; at < length;) {
        int32_t character = 0;
        at += text_decode(text + at, length - at, &character);
        if (character < 0x80 && strchr("<>&\"'", character))
            buffer_printf(&html, "&#%d;", (int)character);
        else if (character != '\r')
            text_add_character(&html, text_is_unsafe(character) && character != '\n' && character != '\t'
                                          ? 0xFFFD
                                          : character);
    }
    return buffer_take(&html);
}

/* A fragment runs from its line "<!-- name -->" to the next such line. The caller frees it. */
static char *find_fragment(const char *name)
{
    char *heading = xformat("<!-- %s -->\n", name);
    const char *start = strstr(asset_text("src/report/assets/fragments.html"), heading);
    assert(start);
    start += strlen(heading);
    free(heading);
    const char *end = strstr(start, "<!-- ");
    return xstrndup(start, end ? (size_t)(end - start) : strlen(start));
}

void page_fill(struct page *page, const char *fragment, const char *const *fields)
{
    struct strings escaped = {0};
    for (; fields[0]; fields += 2) {
        strings_add(&escaped, fields[0]);
        PUSH(&escaped, escape(fields[1]));
    }
    PUSH(&escaped, NULL);
    char *pattern = find_fragment(fragment);
    template_fill(&page->html, pattern, (const char *const *)escaped.items);
    free(pattern);
    strings_dispose(&escaped);
}

void page_add(struct page *page, const char *fragment)
{
    page_fill(page, fragment, (const char *const[]){NULL});
}
