/* Noticing that a server has dropped part of a prompt and answered all the same. */
#ifndef FDJ_MODEL_TRUNCATION_H
#define FDJ_MODEL_TRUNCATION_H

#include <stdbool.h>

struct text_size {
    double letters;                    /* ASCII letters and digits */
    double fewest_tokens, most_tokens; /* that common tokenizers make of the text */
};

void text_size_add(struct text_size *size, const char *text);

/* Whether a prompt of that size cannot have had only `counted_tokens`. `window` is 0 if it is unknown. */
bool was_truncated(struct text_size size, double counted_tokens, unsigned window);

#endif
