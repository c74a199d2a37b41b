/* The steps of respelling. Each appends its result to `out`. */
#ifndef FDJ_FEATURE_RESPELL_STEPS_H
#define FDJ_FEATURE_RESPELL_STEPS_H

#include "fdj/base/map.h"

/* The byte of each character in the common 8-bit encodings. Starts as `{0}`, and is filled on first use. */
struct code_pages {
    struct map bytes;
    int32_t cyrillic[128]; /* the upper half of Windows-1251 */
};

/* Appends nothing and returns false unless all of `text` reads as having been decoded wrongly. */
bool repair_misdecoded(struct code_pages *pages, const char *text, struct buffer *out);
void code_pages_dispose(struct code_pages *pages);

/* ICU's objects, each opened on first use. Starts as `{0}`. */
struct romaniser {
    void **latin, **other_scripts; /* UTransliterator */
    struct USpoofChecker *lookalikes;
};

/* Also drops invisible characters, such as direction marks. Returns true if the result is all ASCII. */
bool add_with_plain_digits(const char *word, struct buffer *out);
void romanise(struct romaniser *romaniser, const char *word, struct buffer *out);
void replace_lookalikes(struct romaniser *romaniser, const char *word, struct buffer *out);
void romaniser_dispose(struct romaniser *romaniser);

/* `word` is in lower case. */
void add_consonants(const char *word, struct buffer *out);

#endif
