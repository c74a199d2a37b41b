#include "formula.h"

#include "fdj/base/memory.h"

#include <string.h>

/* The rest of "-1,234.5", "-1e-3" or "-12%" after the sign. A sign alone is harmless too. */
static bool is_magnitude(const char *text)
{
    text += strspn(text, "0123456789., ");
    if (*text == 'e' || *text == 'E') {
        text += text[1] == '-' || text[1] == '+' ? 2 : 1;
        text += strspn(text, "0123456789");
    }
    return strcmp(text, "") == 0 || strcmp(text, "%") == 0;
}

bool text_is_formula(const char *text)
{
    /* Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones. */
    static const char *const signs[] = {"=",           "@", "\xEF\xBC\x9D", "\xEF\xBC\xA0", "\xEF\xBC\x8B",
                                        "\xEF\xBC\x8D"};
    text += strspn(text, " \t\r\n");
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (*text == signs[i][0] && strncmp(text, signs[i], strlen(signs[i])) == 0)
            return true;
    return (*text == '-' || *text == '+') && !is_magnitude(text + 1);
}
