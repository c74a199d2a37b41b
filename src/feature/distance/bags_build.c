/* Each worker cuts batches of texts into tokens, and numbers them in a vocabulary of its own. The
 * vocabularies are then merged and sorted, which leaves no trace of who took which batch, and the batches
 * renumbered. */
#include "bags.h"
#include "tokens.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    BATCH = 256,
    LOG_BITS = 16,
    WEIGHT_DIGITS = 3,
    BOTH_SIDES = 3,
    UNSHARED = INT32_MAX,
};

struct token {
    uint64_t key;
    uint32_t items; /* how many hold it */
    uint32_t sides; /* a bit for each */
    uint32_t repeats, number, weight;
};

struct vocabulary {
    struct map indexes; /* from a token's key to its index in `items`, plus one */
    struct token *items;
    size_t count, capacity;
};

struct cutter {
    struct vocabulary vocabulary;
    struct tokens tokens;
};

struct batch {
    struct rows terms;
    const struct vocabulary *vocabulary;
};

struct builder {
    const struct corpus *corpus;
    struct bags *bags; /* until they are joined, `starts[i + 1]` is the length of item i */
    struct cutter *cutters;
    struct batch *batches;
    size_t batch_count;
};

static uint32_t vocabulary_add(struct vocabulary *vocabulary, uint64_t key)
{
    uint32_t index = map_get(&vocabulary->indexes, key);
    if (index == 0) {
        PUSH(vocabulary, (struct token){.key = key, .number = UNSHARED});
        index = *map_slot(&vocabulary->indexes, key) = (uint32_t)vocabulary->count;
    }
    return index - 1;
}

static void vocabulary_dispose(struct vocabulary *vocabulary)
{
    map_dispose(&vocabulary->indexes);
    free(vocabulary->items);
}

static uint32_t level_of(enum distance_kind kind, uint32_t repeats)
{
    return kind == DISTANCE_CONTAINS ? 0 : (uint32_t)((repeats >= 2) + (repeats >= 3) + (repeats >= 6));
}

static size_t cut_item(const struct corpus *corpus, uint32_t item, struct cutter *cutter, struct rows *terms)
{
    struct vocabulary *vocabulary = &cutter->vocabulary;
    tokens_cut(&cutter->tokens, corpus->kind, corpus->texts[item], strlen(corpus->texts[item]));
    size_t start = terms->count;
    uint32_t *own = rows_resize(terms, start + cutter->tokens.count) + start;
    size_t count = 0;
    for (size_t i = 0; i < cutter->tokens.count; i++) {
        own[count] = vocabulary_add(vocabulary, cutter->tokens.keys[i]);
        count += vocabulary->items[own[count]].repeats++ == 0;
    }
    uint32_t sides = (item < corpus->left_end ? 1U : 0) | (item >= corpus->right_start ? 2U : 0);
    for (size_t i = 0; i < count; i++) {
        struct token *token = &vocabulary->items[own[i]];
        own[i] = own[i] * LEVELS + level_of(corpus->kind, token->repeats);
        token->repeats = 0;
        token->items++;
        token->sides |= sides;
    }
    terms->count = start + count;
    return count;
}

static uint32_t batch_end(const struct builder *builder, size_t index)
{
    return (uint32_t)LESSER((index + 1) * BATCH, builder->corpus->count);
}

static void cut_batch(void *context, size_t index, unsigned worker)
{
    struct builder *builder = context;
    struct cutter cutter = builder->cutters[worker]; /* a copy, as neighbours would share a cache line */
    struct rows terms = {0};
    for (uint32_t item = (uint32_t)index * BATCH; item < batch_end(builder, index); item++)
        builder->bags->starts[item + 1] = cut_item(builder->corpus, item, &cutter, &terms);
    builder->cutters[worker] = cutter;
    builder->batches[index] = (struct batch){terms, &builder->cutters[worker].vocabulary};
}

/* With LOG_BITS binary digits after the point. The C library's logarithm may differ between machines. */
static uint64_t whole_log2(uint32_t number)
{
    unsigned whole = 31 - (unsigned)__builtin_clz(number);
    uint64_t log = whole;
    uint64_t fraction = (uint64_t)number << (31 - whole);
    for (unsigned bit = 0; bit < LOG_BITS; bit++) {
        fraction = fraction * fraction >> 31;
        log = log << 1 | fraction >> 32;
        fraction >>= fraction >> 32;
    }
    return log;
}

/* The rarity is log2((items + 1) / holders). A dot product multiplies two of them. The result is rounded to a
 * few binary digits, as a scan takes time for each one that is set. */
static uint32_t weight_of(const struct corpus *corpus, uint32_t holders)
{
    uint64_t rarity = whole_log2(corpus->count + 1) - whole_log2(holders);
    uint64_t weight = 4 * rarity * rarity >> LOG_BITS;
    weight = (weight >> LOG_BITS) + 1;
    uint64_t step = 1;
    while (weight >= step << WEIGHT_DIGITS)
        step *= 2;
    return (uint32_t)((weight + step / 2) / step * step);
}

static int compare_tokens(const void *a, const void *b)
{
    const struct token *x = *(struct token *const *)a;
    const struct token *y = *(struct token *const *)b;
    return x->items != y->items ? ORDER(y->items, x->items) : ORDER(x->key, y->key);
}

static void number_shared(struct builder *builder, struct vocabulary *all)
{
    struct bags *bags = builder->bags;
    struct token **shared = xcalloc(all->count, sizeof *shared);
    bool one_side = builder->corpus->right_start < builder->corpus->left_end;
    for (size_t i = 0; i < all->count; i++) {
        struct token *token = &all->items[i];
        token->weight = weight_of(builder->corpus, token->items);
        if (token->sides == BOTH_SIDES && (!one_side || token->items > 1))
            shared[bags->token_count++] = token;
    }
    sort_items(shared, bags->token_count, sizeof *shared, compare_tokens);
    bags->weights = xcalloc(bags->token_count, sizeof *bags->weights);
    bags->labels = xcalloc(bags->token_count, sizeof *bags->labels);
    for (uint32_t i = 0; i < bags->token_count; i++) {
        shared[i]->number = i;
        bags->weights[i] = shared[i]->weight;
        bags->labels[i] = token_label(shared[i]->key);
    }
    free(shared);
}

/* Merges the vocabularies into the first, and tells the others each token's number and weight. */
static void merge_vocabularies(struct builder *builder, size_t workers)
{
    struct vocabulary *all = &builder->cutters[0].vocabulary;
    for (size_t i = 1; i < workers; i++) {
        struct vocabulary *own = &builder->cutters[i].vocabulary;
        for (size_t j = 0; j < own->count; j++) {
            uint32_t index = own->items[j].number = vocabulary_add(all, own->items[j].key);
            all->items[index].items += own->items[j].items;
            all->items[index].sides |= own->items[j].sides;
        }
    }
    if (all->count > 0)
        number_shared(builder, all);
    for (size_t i = 1; i < workers; i++) {
        struct vocabulary *own = &builder->cutters[i].vocabulary;
        for (size_t j = 0; j < own->count; j++)
            own->items[j] = all->items[own->items[j].number];
    }
}

/* A text of some hundred thousand different tokens loses the last ones, to keep dot products within 31 bits.
 */
static void renumber_batch(void *context, size_t index, unsigned worker __attribute__((unused)))
{
    struct builder *builder = context;
    struct batch *batch = &builder->batches[index];
    const uint32_t *term = batch->terms.items;
    size_t kept = 0;
    for (uint32_t item = (uint32_t)index * BATCH; item < batch_end(builder, index); item++) {
        size_t start = kept;
        uint32_t square = 0;
        for (size_t left = builder->bags->starts[item + 1]; left > 0; left--, term++) {
            const struct token *token = &batch->vocabulary->items[*term / LEVELS];
            uint32_t added = token->weight * term_factor(*term) * term_factor(*term);
            if (square + added > LARGEST_SQUARE)
                continue;
            square += added;
            batch->terms.items[kept] = token->number * LEVELS + *term % LEVELS;
            kept += token->number != UNSHARED;
        }
        builder->bags->starts[item + 1] = kept - start;
        builder->bags->squares[item] = GREATER(square, 1);
    }
    batch->terms.count = kept;
}

static void move_batch(void *context, size_t index, unsigned worker __attribute__((unused)))
{
    struct builder *builder = context;
    struct rows *terms = &builder->batches[index].terms;
    memcpy(builder->bags->terms + builder->bags->starts[index * BATCH], terms->items,
           terms->count * sizeof *terms->items);
    free(terms->items);
    *terms = (struct rows){0};
}

static void join_batches(struct builder *builder)
{
    struct bags *bags = builder->bags;
    parallel_for(builder->batch_count, renumber_batch, builder, NULL);
    for (uint32_t item = 0; item < bags->count; item++)
        bags->starts[item + 1] += bags->starts[item];
    bags->terms = xrealloc(NULL, bags->starts[bags->count], sizeof *bags->terms);
    parallel_for(builder->batch_count, move_batch, builder, NULL);
}

void *bags_prepare(const struct corpus *corpus, struct error *err)
{
    struct bags *bags = bags_new(corpus->kind, corpus->count);
    size_t workers = parallel_workers();
    size_t batches = ((size_t)corpus->count + BATCH - 1) / BATCH;
    struct builder builder = {corpus, bags, xcalloc(workers, sizeof *builder.cutters),
                              xcalloc(batches, sizeof *builder.batches), batches};
    parallel_for(batches, cut_batch, &builder, corpus->context->progress);
    if (progress_check(corpus->context->progress, err)) {
        merge_vocabularies(&builder, workers);
        join_batches(&builder);
    } else {
        bags_release(bags);
        bags = NULL;
    }
    for (size_t i = 0; i < batches; i++)
        free(builder.batches[i].terms.items);
    for (size_t i = 0; i < workers; i++) {
        vocabulary_dispose(&builder.cutters[i].vocabulary);
        tokens_dispose(&builder.cutters[i].tokens);
    }
    free(builder.batches);
    free(builder.cutters);
    return bags;
}
