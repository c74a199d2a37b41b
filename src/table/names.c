#include "names.h"

#include "fdj/base/text.h"
#include "unicode.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_SHOWN = 100,
    LIST_FULL = 480,
};

bool names_find(const struct strings *names, const char *name, size_t *place)
{
    for (*place = 0; *place < names->count; ++*place)
        if (strcmp(names->items[*place], name) == 0)
            return true;
    for (*place = 0; *place < names->count; ++*place)
        if (unicode_same_name(names->items[*place], name))
            return true;
    return false;
}

bool names_require(const struct strings *names, const char *kind, const char *name, size_t *place,
                   struct error *err)
{
    return names_find(names, name, place) ||
           FAIL(err, ERROR_INPUT, "there is no %s \"%.*s\"; the %ss are %s", kind,
                (int)text_prefix_length(name, LONGEST_SHOWN), name, kind, names_list(names).text);
}

struct name_list names_list(const struct strings *names)
{
    struct buffer text = {0};
    size_t shown = 0;
    for (; shown < names->count && text.length < LIST_FULL; shown++)
        buffer_printf(&text, "%s%.*s", shown ? ", " : "",
                      (int)text_prefix_length(names->items[shown], LONGEST_SHOWN), names->items[shown]);
    if (shown < names->count)
        buffer_printf(&text, " and %s more", figure_count((double)(names->count - shown)).text);
    struct name_list list;
    snprintf(list.text, sizeof list.text, "%s", buffer_text(&text));
    buffer_dispose(&text);
    return list;
}
