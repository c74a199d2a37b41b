/* Text cut into the tokens that the overlap distances count, each as a 63-bit key. */
#ifndef FDJ_FEATURE_TOKENS_H
#define FDJ_FEATURE_TOKENS_H

#include "fdj/feature/spec.h"

/* Starts as `{0}`, and keeps its memory from one text to the next. */
struct tokens {
    uint64_t *keys; /* in order, with repeats */
    size_t count, capacity;

    struct buffer folded;
    uint32_t *letters;
    size_t letter_capacity;
};

void tokens_cut(struct tokens *tokens, enum distance_kind kind, const char *text, size_t length);
void tokens_dispose(struct tokens *tokens);

/* The first word of `text` at or after `from`, or two characters of a script that has no spaces. */
bool tokens_find_word(const char *text, size_t from, struct span *span);

/* True for the ASCII marks that tie two words into a compound. */
bool tokens_is_tie(char c);

/* True if the text has a token. */
bool tokens_exist(const char *text);

#endif
