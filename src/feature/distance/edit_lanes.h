/* Myers's bit-parallel edit distance, in Hyyrö's form for patterns of several words, with a pattern in each
 * lane of a vector. Each set of kernels includes this, to have it compiled for its own instructions. */
#ifndef FDJ_FEATURE_EDIT_LANES_H
#define FDJ_FEATURE_EDIT_LANES_H

#include "kernels.h"

#include "fdj/base/memory.h"

#include <string.h>

typedef uint32_t lane_words
    __attribute__((vector_size(sizeof(uint32_t) * EDIT_LANES), aligned(4), may_alias));

/* Moves one word of the column on by a character. `up` and `down` mark where the column rises and falls, and
 * the carries say the same of the row just above the word. */
#define EDIT_STEP(type, equal, up, down, carry_up, carry_down)                                               \
    do {                                                                                                     \
        type matches = (equal) | (carry_down);                                                               \
        type diagonal = (((matches & (up)) + (up)) ^ (up)) | matches | (down);                               \
        type rises = (down) | ~(diagonal | (up));                                                            \
        type falls = diagonal & (up);                                                                        \
        type shifted_rises = rises << 1 | (carry_up);                                                        \
        (up) = (falls << 1 | (carry_down)) | ~(diagonal | shifted_rises);                                    \
        (down) = shifted_rises & diagonal;                                                                   \
        (carry_up) = rises >> (8 * sizeof(word) - 1);                                                        \
        (carry_down) = falls >> (8 * sizeof(word) - 1);                                                      \
    } while (0)

/* Adds the ones of `plus` and the zeros of `minus`. */
INLINED void add_bit_counts(lane_words *sum, const lane_words *plus, const lane_words *minus)
{
    lane_words a = *plus - (*plus >> 1 & 0x55555555);
    lane_words b = ~*minus - (~*minus >> 1 & 0x55555555);
    lane_words nibbles = (a & 0x33333333) + (a >> 2 & 0x33333333) + (b & 0x33333333) + (b >> 2 & 0x33333333);
    lane_words bytes = (nibbles & 0x0F0F0F0F) + (nibbles >> 4 & 0x0F0F0F0F);
    bytes += bytes >> 16;
    *sum += (bytes + (bytes >> 8)) & 0xFF;
}

INLINED void edit_one_text(const struct edit_patterns *patterns, size_t words, const uint32_t *text,
                           size_t length, uint32_t *edits)
{
    typedef uint32_t word;
    lane_words up[EDIT_WORDS];
    lane_words down[EDIT_WORDS];
#pragma GCC unroll 4
    for (size_t w = 0; w < words; w++) {
        down[w] = (lane_words){0};
        up[w] = ~down[w];
    }
    for (size_t i = 0; i < length; i++) {
        const lane_words *equal = (const lane_words *)patterns->masks + patterns->slot_of[text[i]] * words;
        lane_words carry_down = {0};
        lane_words carry_up = carry_down + 1;
#pragma GCC unroll 4
        for (size_t w = 0; w < words; w++)
            EDIT_STEP(lane_words, equal[w], up[w], down[w], carry_up, carry_down);
    }
    lane_words sum = (lane_words){0} + (uint32_t)(length - 32 * words);
#pragma GCC unroll 4
    for (size_t w = 0; w < words; w++) {
        lane_words rises = up[w] & *(const lane_words *)patterns->used[w];
        lane_words falls = down[w] & *(const lane_words *)patterns->used[w];
        add_bit_counts(&sum, &rises, &falls);
    }
    memcpy(edits, &sum, sizeof sum);
}

INLINED void edit_in_lanes(const struct edit_patterns *patterns, const uint32_t *characters,
                           const size_t *starts, size_t count, uint32_t *edits)
{
    for (size_t i = 0; i < count; i++, edits += EDIT_LANES) {
        const uint32_t *text = characters + starts[i];
        size_t length = starts[i + 1] - starts[i];

        /* With the number of words known, the column stays in registers. */
        switch (patterns->words) {
        case 1:
            edit_one_text(patterns, 1, text, length, edits);
            break;
        case 2:
            edit_one_text(patterns, 2, text, length, edits);
            break;
        case 3:
            edit_one_text(patterns, 3, text, length, edits);
            break;
        default:
            edit_one_text(patterns, LESSER(patterns->words, EDIT_WORDS), text, length, edits);
        }
    }
}

#endif
