/* Only pdftotext's default mode gives columns in reading order, and only its other modes keep a hyphen at the
 * end of a line. So the words that were broken are listed from the one text, and respelled in the other. */
#include "hyphens.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

#define SPACES " \n\f"

/* By a word's number in `joined`, its spelling. */
struct spellings {
    struct dictionary joined;
    struct strings right;
};

static bool is_lower_case(const char *text)
{
    int32_t character = 0;
    text_decode(text, strnlen(text, 4), &character);
    return utf8proc_category(character) == UTF8PROC_CATEGORY_LL;
}

static bool only_breaks_word(const char *start, const char *hyphen)
{
    const char *before = hyphen - 1;
    while (before > start && ((unsigned char)*before & 0xC0) == 0x80)
        before--;
    return is_lower_case(before) && is_lower_case(hyphen + 2);
}

/* Reads a word, across line ends, as pdftotext joins it and as it should be. Returns where it ends. */
static const char *read_word(const char *at, struct buffer *joined, struct buffer *right)
{
    for (;;) {
        size_t length = strcspn(at, SPACES);
        bool broken =
            length > 1 && strncmp(at + length - 1, "-\n", 2) == 0 && !strchr(SPACES, at[length + 1]);
        buffer_add(joined, at, length - broken);
        buffer_add(right, at, length - (broken && only_breaks_word(at, at + length - 1)));
        if (!broken)
            return at + length;
        at += length + 1;
    }
}

/* A word that is also printed whole somewhere keeps that spelling, as the two cannot be told apart. */
static void list_spellings(const char *raw, struct spellings *spellings)
{
    struct buffer joined = {0}, right = {0};
    for (const char *at = raw; *(at += strspn(at, SPACES));) {
        buffer_truncate(&joined, 0);
        buffer_truncate(&right, 0);
        at = read_word(at, &joined, &right);
        uint32_t number = dictionary_add(&spellings->joined, joined.data, joined.length);
        if (number == spellings->right.count)
            PUSH(&spellings->right, joined.length == right.length ? NULL : xstrdup(right.data));
        else if (joined.length == right.length)
            replace_string(&spellings->right.items[number], NULL);
    }
    buffer_dispose(&joined);
    buffer_dispose(&right);
}

void hyphens_restore(struct buffer *text, const char *raw)
{
    if (!strstr(raw, "-\n"))
        return;
    struct spellings spellings = {0};
    list_spellings(raw, &spellings);
    struct buffer restored = {0};
    for (const char *at = buffer_text(text); *at;) {
        size_t length = GREATER(strcspn(at, SPACES), 1);
        uint32_t number = dictionary_find(&spellings.joined, at, length);
        if (number < spellings.right.count && spellings.right.items[number])
            buffer_add_text(&restored, spellings.right.items[number]);
        else
            buffer_add(&restored, at, length);
        at += length;
    }
    buffer_dispose(text);
    *text = restored;
    dictionary_dispose(&spellings.joined);
    strings_dispose(&spellings.right);
}
