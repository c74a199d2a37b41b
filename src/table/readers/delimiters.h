/* Delimiters other than the usual single characters, such as ~, the byte 1, or ~|~. */
#ifndef FDJ_TABLE_DELIMITERS_H
#define FDJ_TABLE_DELIMITERS_H

#include "../source.h"

enum {
    LONGEST_DELIMITER = 16,
};

struct delimiter {
    char text[LONGEST_DELIMITER + 1];
};

/* The unusual mark that every one of the first lines holds equally often; empty if there is none. */
struct delimiter delimiter_guess_unusual(const char *text);

/* From the user's words: a name such as tab, or the text itself, in which \t and \x01 stand for those bytes.
 * It is empty for none. */
bool delimiter_parse(const char *given, struct delimiter *delimiter);

/* The words that give this delimiter. */
struct excerpt delimiter_name(const struct delimiter *delimiter);

/* The parser splits at one byte. This returns one that the text does not hold, or NUL, and fills `out` with
 * the text, in which that byte stands for each delimiter. */
char delimiter_shorten(const char *text, const struct delimiter *delimiter, struct buffer *out);

#endif
