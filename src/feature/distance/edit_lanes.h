/* Myers's bit-parallel edit distance, in Hyyrö's form for patterns of several words, with a pattern in each
 * lane of a vector. Each set of kernels includes this, to have it compiled for its own instructions. */
#ifndef FDJ_FEATURE_EDIT_LANES_H
#define FDJ_FEATURE_EDIT_LANES_H

#include "kernels.h"

#include "fdj/base/memory.h"

enum {
    VECTOR_LANES = 8,
    LANE_VECTORS = EDIT_LANES / VECTOR_LANES,
};

typedef uint32_t lane_words
    __attribute__((vector_size(sizeof(uint32_t) * VECTOR_LANES), aligned(4), may_alias));

/* A word of a column, as the bits where it rises and where it falls. */
struct column_word {
    lane_words up, down;
};

/* Whether the row just above a word does not rise, and whether it falls. Both are 0 above the first. */
struct edit_carry {
    lane_words flat, down;
};

/* Moves a word on by one character of the text. */
INLINED void edit_step(struct column_word *word, const lane_words *equal, struct edit_carry *carry)
{
    lane_words matches = *equal | carry->down;
    lane_words diagonal = (((matches & word->up) + word->up) ^ word->up) | (matches | word->down);
    lane_words flats = ~word->down & (diagonal | word->up);
    lane_words falls = diagonal & word->up;
    lane_words shifted_flats = flats << 1 | carry->flat;
    word->up = (falls << 1 | carry->down) | (~diagonal & shifted_flats);
    word->down = ~shifted_flats & diagonal;
    carry->flat = flats >> 31;
    carry->down = falls >> 31;
}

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

/* Takes `vectors` of the lanes, from the vector `first` on. */
INLINED void edit_one_text(const struct edit_patterns *patterns, size_t words, size_t first, size_t vectors,
                           const uint32_t *text, size_t length, uint32_t *edits)
{
    struct column_word columns[EDIT_WORDS];
#pragma GCC unroll 8
    for (size_t at = 0; at < EDIT_WORDS; at++) {
        columns[at].down = (lane_words){0};
        columns[at].up = ~columns[at].down;
    }
    const lane_words *masks = (const lane_words *)patterns->masks + first;
    for (size_t i = 0; i < length; i++) {
        const lane_words *equal = masks + patterns->slot_of[text[i]] * words * LANE_VECTORS;
#pragma GCC unroll 2
        for (size_t v = 0; v < vectors; v++) {
            struct edit_carry carry = {{0}, {0}};
#pragma GCC unroll 8
            for (size_t w = 0; w < words; w++)
                edit_step(&columns[v * words + w], &equal[w * LANE_VECTORS + v], &carry);
        }
    }
#pragma GCC unroll 2
    for (size_t v = 0; v < vectors; v++) {
        lane_words sum = (lane_words){0} + (uint32_t)(length - 32 * words);
#pragma GCC unroll 8
        for (size_t w = 0; w < words; w++) {
            lane_words used = ((const lane_words *)patterns->used[w])[first + v];
            lane_words rises = columns[v * words + w].up & used;
            lane_words falls = columns[v * words + w].down & used;
            add_bit_counts(&sum, &rises, &falls);
        }
        ((lane_words *)edits)[first + v] = sum;
    }
}

/* Short patterns go two vectors at a time, as one alone would keep the processor waiting for its last step.
 */
INLINED void edit_with_words(const struct edit_patterns *patterns, size_t words, const uint32_t *characters,
                             const size_t *starts, size_t count, uint32_t *edits)
{
    size_t vectors = words <= 2 ? LANE_VECTORS : 1;
    for (size_t first = 0; first < LANE_VECTORS; first += vectors)
        for (size_t i = 0; i < count; i++)
            edit_one_text(patterns, words, first, vectors, characters + starts[i], starts[i + 1] - starts[i],
                          edits + i * EDIT_LANES);
}

/* With the number of words known, the columns stay in registers. */
INLINED void edit_in_lanes(const struct edit_patterns *patterns, const uint32_t *characters,
                           const size_t *starts, size_t count, uint32_t *edits)
{
    if (patterns->words <= 1)
        edit_with_words(patterns, 1, characters, starts, count, edits);
    else if (patterns->words == 2)
        edit_with_words(patterns, 2, characters, starts, count, edits);
    else if (patterns->words == 3)
        edit_with_words(patterns, 3, characters, starts, count, edits);
    else if (patterns->words == 4)
        edit_with_words(patterns, 4, characters, starts, count, edits);
    else
        edit_with_words(patterns, LESSER(patterns->words, EDIT_WORDS), characters, starts, count, edits);
}

#endif
