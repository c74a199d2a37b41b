/* Walking through prose: words, sentence ends and dates. */
#ifndef FDJ_FEATURE_SCAN_H
#define FDJ_FEATURE_SCAN_H

#include "fdj/table/notation.h"

/* Letters and digits, with single `joiners` between them. Chinese, Japanese and Korean are cut into
 * words of two characters. */
struct word {
    size_t start, end;
    unsigned upper, lower, digits, characters; /* joiners are not counted */
    bool capitalised;
};

/* Finds the first word at or after `from`. A typographic dash or apostrophe counts as the plain one. */
bool word_find(const char *text, size_t from, const char *joiners, struct word *word);

/* True if a sentence or a line ends between `word` and the next word, which starts at `next`. */
bool sentence_ends(const char *text, const struct word *word, size_t next);

/* Tells which parts of a text lie in dates. Starts as `{text, notation}`. */
struct date_cursor {
    const char *text;
    struct notation notation;
    struct span span;
    bool done;
};

/* True if the bytes from `start` to `end` overlap a date. `start` must not decrease from call to call. */
bool date_cursor_covers(struct date_cursor *cursor, size_t start, size_t end);

#endif
