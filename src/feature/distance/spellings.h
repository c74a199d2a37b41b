/* Each item as its first LONGEST_SPELLING folded characters, numbered densely. */
#ifndef FDJ_FEATURE_SPELLINGS_H
#define FDJ_FEATURE_SPELLINGS_H

#include "distance.h"
#include "kernels.h"

enum {
    LONGEST_SPELLING = 32 * EDIT_WORDS,
};

struct spellings {
    uint32_t count, alphabet;
    size_t *starts; /* item i has the characters starts[i] .. starts[i + 1] - 1, at least one */
    uint32_t *characters;
};

static inline struct items spelling_of(const struct spellings *spellings, uint32_t item)
{
    return (struct items){spellings->characters + spellings->starts[item],
                          spellings->starts[item + 1] - spellings->starts[item]};
}

void *spellings_prepare(const struct corpus *corpus, struct error *err);
void spellings_freeze(const void *data, struct buffer *out);
void *spellings_thaw(enum distance_kind kind, uint32_t count, struct wire *in);
void spellings_release(void *data);

#endif
