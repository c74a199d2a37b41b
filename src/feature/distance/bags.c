#include "bags.h"

#include "tokens.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    HEAVIEST_TOKEN = 1 << 16,
    MOST_MARKED_TOKENS = 12, /* words, or thrice as many grams */
};

uint32_t token_label(uint64_t key)
{
    return (uint32_t)(random_mix(key) >> 36);
}

struct bags *bags_new(enum distance_kind kind, uint32_t count)
{
    struct bags *bags = xcalloc(1, sizeof *bags);
    *bags = (struct bags){kind, count, .starts = xcalloc((size_t)count + 1, sizeof *bags->starts),
                          .squares = xcalloc(count, sizeof *bags->squares)};
    return bags;
}

void bags_release(void *data)
{
    struct bags *bags = data;
    free(bags->weights);
    free(bags->labels);
    free(bags->starts);
    free(bags->terms);
    free(bags->squares);
    free(bags);
}

void bags_freeze(const void *data, struct buffer *out)
{
    const struct bags *bags = data;
    wire_add_number(out, bags->token_count);
    wire_add_numbers(out, bags->weights, bags->token_count);
    wire_add_numbers(out, bags->labels, bags->token_count);
    wire_add_numbers(out, bags->squares, bags->count);
    for (uint32_t item = 0; item < bags->count; item++)
        wire_add_number(out, bags->starts[item + 1] - bags->starts[item]);
    wire_add_numbers(out, bags->terms, bags->starts[bags->count]);
}

void *bags_thaw(enum distance_kind kind, uint32_t count, struct wire *in)
{
    struct bags *bags = bags_new(kind, count);
    bags->token_count = wire_count(in);
    bags->weights = xcalloc(bags->token_count, sizeof *bags->weights);
    bags->labels = xcalloc(bags->token_count, sizeof *bags->labels);
    wire_numbers(in, bags->weights, bags->token_count, HEAVIEST_TOKEN);
    wire_numbers(in, bags->labels, bags->token_count, UINT32_MAX);
    wire_numbers(in, bags->squares, count, LARGEST_SQUARE);
    for (uint32_t item = 0; item < count; item++) {
        bags->starts[item + 1] = bags->starts[item] + wire_number(in, bags->token_count);
        in->damaged |= bags->squares[item] == 0;
    }
    in->damaged |= bags->token_count > UINT32_MAX / LEVELS;
    if (wire_holds(in, bags->starts[count])) {
        bags->terms = xrealloc(NULL, bags->starts[count], sizeof *bags->terms);
        wire_numbers(in, bags->terms, bags->starts[count], bags->token_count * LEVELS - 1);
    }
    return bags;
}

/* Maps the label of each shared token to 1, or to 2 if it is among the rarer ones. */
static struct map shared_tokens(const struct bags *bags, uint32_t item, uint32_t partner)
{
    struct map held = {0};
    for (size_t i = bags->starts[partner]; i < bags->starts[partner + 1]; i++)
        *map_slot(&held, bags->terms[i] / LEVELS) = 1;
    struct rows shared = {0};
    for (size_t i = bags->starts[item]; i < bags->starts[item + 1]; i++)
        if (map_get(&held, bags->terms[i] / LEVELS))
            PUSH(&shared, bags->terms[i] / LEVELS);
    rows_sort(&shared);
    struct map labels = {0};
    size_t most = (size_t)MOST_MARKED_TOKENS * (bags->kind == DISTANCE_WORDS ? 1 : 3);
    for (size_t i = 0; i < shared.count; i++) {
        bool rare = shared.count - i <= most &&
                    8 * bags->weights[shared.items[i]] >= bags->weights[shared.items[shared.count - 1]];
        *map_slot(&labels, bags->labels[shared.items[i]]) = rare ? 2 : 1;
    }
    free(shared.items);
    map_dispose(&held);
    return labels;
}

static bool is_marked(const struct tokens *tokens, const struct map *labels)
{
    size_t counts[3] = {0};
    for (size_t i = 0; i < tokens->count; i++)
        counts[map_get(labels, token_label(tokens->keys[i]))]++;
    return counts[2] > 0 && counts[1] + counts[2] > counts[0];
}

/* A word and those that are tied to it. */
static struct span compound_at(const char *text, struct span word)
{
    struct span last = word;
    for (struct span next = word; tokens_find_word(text, last.start + last.length, &next) &&
                                  next.start == last.start + last.length + 1 &&
                                  tokens_is_tie(text[next.start - 1]);)
        last = next;
    return (struct span){word.start, last.start + last.length - word.start};
}

void bags_locate(const void *data, const struct cell_search *search, struct spans *out)
{
    const struct bags *bags = data;
    const char *text = search->text;
    const char *value = *search->value ? strstr(text, search->value) : NULL;
    struct span word = {value ? (size_t)(value - text) : 0, 0};
    size_t end = value ? word.start + strlen(search->value) : SIZE_MAX;
    struct map labels = shared_tokens(bags, search->item, search->partner);
    struct tokens tokens = {0};
    size_t compound_end = 0;
    while (tokens_find_word(text, word.start + word.length, &word) && word.start < end) {
        struct span compound = word.start < compound_end ? word : compound_at(text, word);
        compound_end = GREATER(compound_end, compound.start + compound.length);
        tokens_cut(&tokens, bags->kind, text + compound.start, compound.length);
        bool solid = bags->kind == DISTANCE_WORDS && compound.length > word.length && tokens.count > 0 &&
                     map_get(&labels, token_label(tokens.keys[tokens.count - 1])) == 2;
        if (solid || is_marked(&tokens, &labels))
            word = compound;
        else
            tokens_cut(&tokens, bags->kind, text + word.start, word.length);
        if (solid || is_marked(&tokens, &labels))
            PUSH(out, word);
    }
    tokens_dispose(&tokens);
    map_dispose(&labels);
}
