/* The worst-covered matches often come from one row or one family of products, and six of a kind teach a
 * model no more than one. So each example is the match that is least like those already chosen. */
#include "examples.h"

#include "proposals.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/feature/scan.h"

#include <assert.h>

enum {
    MOST_MATCHES = 6,
    MOST_NEAR_MISSES = 3,
    MOST_CONSIDERED = 24,
};

struct choice {
    pair_id pair;
    struct map words;
    double likeness; /* the greatest to any chosen match */
    bool chosen;
};

static struct map words_of(struct tables tables, pair_id pair)
{
    struct map words = {0};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        for (size_t column = 0; column < tables.side[side]->columns.count; column++) {
            const char *cell = table_cell(tables.side[side], pair_row(pair, side), column);
            for (struct word word = {0}; word_find(cell, word.end, "", &word);)
                *map_slot(&words, hash_bytes(cell + word.start, word.end - word.start)) = 1;
        }
    }
    return words;
}

static void choose_varied(struct choice *choices, size_t count, struct pair_list *out)
{
    while (out->count < LESSER(count, MOST_MATCHES)) {
        struct choice *best = NULL;
        for (struct choice *choice = choices; choice < choices + count; choice++)
            if (!choice->chosen && (!best || choice->likeness < best->likeness))
                best = choice;
        assert(best);
        best->chosen = true;
        PUSH(out, best->pair);
        for (struct choice *choice = choices; choice < choices + count; choice++)
            choice->likeness = fmax(choice->likeness, word_sets_likeness(&choice->words, &best->words));
    }
}

static bool shares_a_row(pair_id pair, const struct examples *examples)
{
    for (size_t i = 0; i < examples->matches; i++)
        for (enum side side = LEFT; side <= RIGHT; side++)
            if (pair_row(pair, side) == pair_row(examples->pairs.items[i], side))
                return true;
    return false;
}

/* Those that share a row with a chosen match come first, since they show what tells the two apart. */
static void add_near_misses(const struct pair_list *near_misses, struct examples *examples)
{
    size_t most = examples->matches + MOST_NEAR_MISSES;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < near_misses->count && examples->pairs.count < most; i++)
            if (shares_a_row(near_misses->items[i], examples) == (pass == 0))
                PUSH(&examples->pairs, near_misses->items[i]);
}

struct examples examples_of(const struct proposal_request *request)
{
    struct choice choices[MOST_CONSIDERED];
    size_t count = LESSER(LESSER(request->matches.count, request->badly_covered), MOST_CONSIDERED);
    for (size_t i = 0; i < count; i++)
        choices[i] = (struct choice){request->matches.items[i],
                                     .words = words_of(request->extract.tables, request->matches.items[i])};
    struct examples examples = {0};
    choose_varied(choices, count, &examples.pairs);
    for (size_t i = 0; i < count; i++)
        map_dispose(&choices[i].words);
    examples.matches = examples.pairs.count;
    add_near_misses(&request->near_misses, &examples);
    examples.judged = examples.pairs.count;
    if (examples.judged == 0)
        PUSH(&examples.pairs, pair_of(0, request->extract.tables.side[RIGHT]->row_count - 1));
    return examples;
}
