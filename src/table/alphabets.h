/* Which accented letters belong together in one language. A wrong code page mixes those of several. */
#ifndef FDJ_TABLE_ALPHABETS_H
#define FDJ_TABLE_ALPHABETS_H

#include "fdj/base/buffer.h"

struct spelling {
    bool one_language;  /* has all the text's letters */
    size_t mixed_words; /* whose letters no language has */
};

struct spelling alphabets_check(const struct buffer *text);

#endif
