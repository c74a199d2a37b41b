/* The items extractor: each entry of a cell that holds a list. */
#include "extractor.h"

#include <ctype.h>
#include <string.h>

#define WRAPPING " \t\r\"'[]{}"

/* Commas also stand inside entries, as in "Lee, Ann; Chan, Bo", so they separate only if nothing else does.
 */
static const char *separators_of(const char *cell)
{
    bool quoted_list = cell[0] == '[' && (cell[1] == '"' || cell[1] == '\'');
    return !quoted_list && strpbrk(cell, ";|\n") ? ";|\n" : ",";
}

/* A separator does not count inside an entry's own quotes, nor a comma between two digits. */
static size_t entry_length(const char *text, const char *separators)
{
    size_t at = strspn(text, " \t[{");
    const char *closing = text[at] == '"' || text[at] == '\'' ? strchr(text + at + 1, text[at]) : NULL;
    at = closing ? (size_t)(closing - text) : at;
    for (;; at++) {
        at += strcspn(text + at, separators);
        if (text[at] != ',' || at == 0 || !isdigit((unsigned char)text[at - 1]) ||
            strspn(text + at + 1, "0123456789") != 3)
            return at;
    }
}

static void read_items(const struct extract_job *job, const char *cell, struct sink *sink)
{
    (void)job;
    const char *separators = separators_of(cell);
    for (const char *entry = cell; *entry;) {
        const char *end = entry + entry_length(entry, separators);
        const char *next = end + (*end != '\0');
        while (entry < end && strchr(WRAPPING, *entry))
            entry++;
        while (end > entry && strchr(WRAPPING, end[-1]))
            end--;
        sink_add(sink, entry, (size_t)(end - entry));
        entry = next;
    }
}

const struct extractor items_extractor = {.read_cell = read_items};
