/* Each item as a bag of weighted tokens. A token counts for its rarity over both sides, times a factor that
 * grows slowly with its repeats in the item. All weights are whole numbers. */
#ifndef FDJ_FEATURE_BAGS_H
#define FDJ_FEATURE_BAGS_H

#include "distance.h"

/* A term is a token at one level of repeats: LEVELS * token + level. */
enum {
    LEVELS = 4,
    LARGEST_SQUARE = 1 << 30,
};

/* Tokens that only one side has can never be shared. They add to `squares`, and are otherwise dropped. */
struct bags {
    enum distance_kind kind;
    uint32_t count, token_count;
    uint32_t *weights; /* for each token, the commonest first */
    uint32_t *labels;  /* for each token, a hash by which to know it in a text */
    size_t *starts;    /* item i has the terms starts[i] .. starts[i + 1] - 1 */
    uint32_t *terms;
    uint32_t *squares; /* each item's dot product with itself, at least 1 */
};

/* Roughly 2 (1 + ln repeats). */
static inline uint32_t term_factor(uint32_t term)
{
    static const uint32_t factors[LEVELS] = {2, 3, 4, 6};
    return factors[term % LEVELS];
}

/* Times the factor of another term of the same token, this is what they add to a dot product. */
static inline uint32_t term_weight(const struct bags *bags, uint32_t term)
{
    return bags->weights[term / LEVELS] * term_factor(term);
}

uint32_t token_label(uint64_t key);

/* With room for `starts` and `squares`. */
struct bags *bags_new(enum distance_kind kind, uint32_t count);

void *bags_prepare(const struct corpus *corpus, struct error *err);
void bags_freeze(const void *data, struct buffer *out);
void *bags_thaw(enum distance_kind kind, uint32_t count, struct wire *in);
void bags_release(void *data);

/* Marks the words that hold the rarer of the shared tokens. */
void bags_locate(const void *data, const struct cell_search *search, struct spans *out);

#endif
