/* Rewriting text so that two spellings of one thing become the same. Only features see the result: tables,
 * prompts and output keep the cells as they were given. */
#ifndef FDJ_FEATURE_RESPELL_H
#define FDJ_FEATURE_RESPELL_H

#include "fdj/base/buffer.h"

/* Each but the first also decodes HTML entities and repairs text that was decoded in the wrong encoding. */
enum respelling {
    RESPELL_NONE,
    RESPELL_PLAIN,    /* every script in unaccented Latin letters, and every digit as 0 to 9 */
    RESPELL_BY_LOOK,  /* the same, but a letter that looks like a Latin one becomes that one */
    RESPELL_BY_SOUND, /* plain, and then only each word's consonants, with similar ones merged */
    RESPELLING_COUNT,
};

/* The word for it in a definition; "" for RESPELL_NONE. */
const char *respelling_name(enum respelling respelling);

/* The languages whose words can be cut to their stems, in lower case, ending with NULL. */
const char *const *stem_languages(void);

/* Belongs to one thread, and remembers the words that it has seen. */
struct respeller;

/* `stems` is one of stem_languages(), or NULL to leave words whole. */
struct respeller *respeller_new(enum respelling respelling, const char *stems);
void respeller_free(struct respeller *respeller);

/* False for ASCII text without entities, which respell_cell would only copy. */
bool respell_may_change(const char *cell);

/* Respelling has two steps. The first keeps capitals and punctuation, so that extractors can still find names
 * and sentences. The second, for stems and sounds, is applied to the values that they found. Both append. */
void respell_cell(struct respeller *respeller, const char *cell, struct buffer *out);
void respell_value(struct respeller *respeller, const char *value, struct buffer *out);

/* True if the text has a letter of a script other than Latin. */
bool has_other_script(const char *text);

#endif
