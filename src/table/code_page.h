/* Guesses the code page of text that is not Unicode. */
#ifndef FDJ_TABLE_CODE_PAGE_H
#define FDJ_TABLE_CODE_PAGE_H

#include "source.h"

/* Empty if none fits. */
struct excerpt code_page_guess(const char *bytes, size_t length);

/* A word of the text, read in `encoding` and in quotation marks, by which a person can tell whether that is
 * right: one that the most other code pages would read differently. Empty if they all agree. */
struct excerpt code_page_telling_word(const char *encoding, const char *bytes, size_t length);

#endif
