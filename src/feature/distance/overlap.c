/* Words, grams and contains: the dot product of two bags, over the root of their squares or over the lesser.
 *
 * The index lists the places that hold each term. The few common terms make up most of those lists, so they
 * are kept as bitmaps instead, which vector instructions add many places at a time. */
#include "bags.h"
#include "kernels.h"
#include "tokens.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    BITMAP_SHARE = 32, /* a term is common if one place in so many holds it */
    NO_BITMAP = INT32_MAX,
};

struct inverted {
    size_t count;
    float *squares, *roots;
    size_t *starts; /* of each term's places */
    uint32_t *places;
    uint32_t *bitmap_of; /* for each term */
    struct tile *tiles;
    size_t bitmaps, tile_rows;
};

struct scratch {
    uint32_t *weights; /* for each token; zero between calls */
    int32_t *dots;
    struct rows terms;
    struct {
        struct tile_term *items;
        size_t count, capacity;
    } pending;
    uint32_t pending_weight;
};

static struct items terms_of(const struct bags *bags, uint32_t item)
{
    return (struct items){bags->terms + bags->starts[item], bags->starts[item + 1] - bags->starts[item]};
}

static size_t tile_rows_for(size_t places)
{
    return (places + TILE_PLACES - 1) / TILE_PLACES;
}

/* Leaves in starts[t + 1] where term t's places begin, for filling to move on to where they end. */
static void lay_out(struct inverted *index, const struct bags *bags, struct items items)
{
    size_t term_count = (size_t)bags->token_count * LEVELS;
    index->starts = xcalloc(term_count + 1, sizeof *index->starts);
    index->bitmap_of = xcalloc(term_count, sizeof *index->bitmap_of);
    for (size_t place = 0; place < items.count; place++) {
        struct items terms = terms_of(bags, items.ids[place]);
        for (size_t i = 0; i < terms.count; i++)
            index->starts[terms.ids[i] + 1]++;
    }
    size_t listed = 0;
    for (size_t term = 0; term < term_count; term++) {
        size_t holders = index->starts[term + 1];
        bool common = holders * BITMAP_SHARE >= index->tile_rows * TILE_PLACES;
        index->bitmap_of[term] = common ? (uint32_t)index->bitmaps++ : NO_BITMAP;
        index->starts[term + 1] = listed;
        listed += common ? 0 : holders;
    }
    index->places = xrealloc(NULL, listed, sizeof *index->places);
    index->tiles = xcalloc(index->tile_rows * index->bitmaps, sizeof *index->tiles);
}

static void *index_bags(const void *data, struct items items)
{
    const struct bags *bags = data;
    struct inverted *index = xcalloc(1, sizeof *index);
    index->count = items.count;
    index->tile_rows = tile_rows_for(items.count);
    index->squares = xcalloc(items.count, sizeof *index->squares);
    index->roots = xcalloc(items.count, sizeof *index->roots);
    lay_out(index, bags, items);
    for (uint32_t place = 0; place < items.count; place++) {
        index->squares[place] = (float)bags->squares[items.ids[place]];
        index->roots[place] = sqrtf(index->squares[place]);
        struct tile *tiles = index->tiles + place / TILE_PLACES * index->bitmaps;
        struct items terms = terms_of(bags, items.ids[place]);
        for (const uint32_t *term = terms.ids; term < terms.ids + terms.count; term++) {
            if (index->bitmap_of[*term] == NO_BITMAP)
                index->places[index->starts[*term + 1]++] = place;
            else
                tiles[index->bitmap_of[*term]].bits[place % TILE_PLACES / 32] |= 1U << place % 32;
        }
    }
    return index;
}

static void release_index(void *data)
{
    struct inverted *index = data;
    free(index->squares);
    free(index->roots);
    free(index->starts);
    free(index->places);
    free(index->bitmap_of);
    free(index->tiles);
    free(index);
}

static void *new_scratch(const void *data, size_t places)
{
    const struct bags *bags = data;
    struct scratch *scratch = xcalloc(1, sizeof *scratch);
    scratch->weights = xcalloc(bags->token_count, sizeof *scratch->weights);
    scratch->dots = xcalloc(tile_rows_for(places) * TILE_PLACES, sizeof *scratch->dots);
    return scratch;
}

static void release_scratch(void *data)
{
    struct scratch *scratch = data;
    free(scratch->weights);
    free(scratch->dots);
    free(scratch->terms.items);
    free(scratch->pending.items);
    free(scratch);
}

static void measure(struct probe probe, uint32_t item, struct items others, float *out)
{
    const struct bags *bags = probe.data;
    uint32_t *weights = ((struct scratch *)probe.scratch)->weights;
    struct items own = terms_of(bags, item);
    for (size_t i = 0; i < own.count; i++)
        weights[own.ids[i] / LEVELS] = term_weight(bags, own.ids[i]);
    for (size_t i = 0; i < others.count; i++) {
        struct items terms = terms_of(bags, others.ids[i]);
        uint32_t dot = 0;
        for (size_t j = 0; j < terms.count; j++)
            dot += weights[terms.ids[j] / LEVELS] * term_factor(terms.ids[j]);
        out[i] = (bags->kind == DISTANCE_CONTAINS ? share_distance : cosine_distance)(
            (int32_t)dot, (float)bags->squares[item], (float)bags->squares[others.ids[i]]);
    }
    for (size_t i = 0; i < own.count; i++)
        weights[own.ids[i] / LEVELS] = 0;
}

static void add_pending(struct scratch *scratch, const struct inverted *index)
{
    if (scratch->pending.count > 0)
        kernels()->sum_tiles(index->tiles, index->bitmaps, index->tile_rows, scratch->pending.items,
                             scratch->pending.count, scratch->dots);
    scratch->pending.count = 0;
    scratch->pending_weight = 0;
}

static void add_term(struct scratch *scratch, const struct inverted *index, uint32_t term, uint32_t weight)
{
    uint32_t *dots = (uint32_t *)scratch->dots;
    const uint32_t *end = index->places + index->starts[term + 1];
#pragma GCC unroll 4
    for (const uint32_t *place = index->places + index->starts[term]; place < end; place++)
        dots[*place] += weight;
    while (index->bitmap_of[term] != NO_BITMAP && weight > 0) {
        uint32_t part = LESSER(weight, UINT16_MAX - scratch->pending_weight);
        PUSH(&scratch->pending, (struct tile_term){index->bitmap_of[term], part});
        scratch->pending_weight += part;
        weight -= part;
        if (scratch->pending_weight == UINT16_MAX)
            add_pending(scratch, index);
    }
}

/* Sets the scratch's dots to those of some terms with each place. */
static void add_up(struct probe probe, const struct inverted *index, struct items terms)
{
    struct scratch *scratch = probe.scratch;
    memset(scratch->dots, 0, index->tile_rows * TILE_PLACES * sizeof *scratch->dots);
    for (const uint32_t *term = terms.ids; term < terms.ids + terms.count; term++)
        for (uint32_t level = 0; level < LEVELS; level++)
            add_term(scratch, index, *term / LEVELS * LEVELS + level,
                     term_weight(probe.data, *term) * term_factor(level));
    add_pending(scratch, index);
}

static void scan(struct probe probe, const void *data, struct items queries, float *out)
{
    const struct bags *bags = probe.data;
    const struct inverted *index = data;
    add_up(probe, index, terms_of(bags, queries.ids[0]));
    (bags->kind == DISTANCE_CONTAINS ? kernels()->shares : kernels()->cosines)(
        ((struct scratch *)probe.scratch)->dots, (float)bags->squares[queries.ids[0]], index->squares,
        index->count, out);
}

/* The commonest terms take the longest to add and count the least. If those left out have the square W, they
 * add at most sqrt(W) sqrt(B) to the dot product with an item of square B; the rest must supply what is then
 * lacking from (1 - cutoff) sqrt(A) sqrt(B). */
static bool shortlist(struct probe probe, const void *data, uint32_t item, float cutoff, size_t most,
                      struct rows *out)
{
    const struct bags *bags = probe.data;
    const struct inverted *index = data;
    struct scratch *scratch = probe.scratch;
    double needed = (1 - cutoff - 1e-5) * sqrt(bags->squares[item]);
    if (bags->kind == DISTANCE_CONTAINS || cutoff > 0.8F)
        return false;
    struct items own = terms_of(bags, item);
    memcpy(rows_resize(&scratch->terms, own.count), own.ids, own.count * sizeof *own.ids);
    rows_sort(&scratch->terms);
    struct items terms = {scratch->terms.items, scratch->terms.count};
    double allowed = needed - 0.2 * sqrt(bags->squares[item]);
    double left_out = 0;
    for (; terms.count > 0; terms.ids++, terms.count--) {
        double square = (double)term_weight(bags, *terms.ids) * term_factor(*terms.ids);
        if (sqrt(left_out + square) > allowed)
            break;
        left_out += square;
    }
    add_up(probe, index, terms);
    size_t at = out->count;
    size_t found =
        kernels()->select_dots(scratch->dots, index->roots, index->count, (float)(needed - sqrt(left_out)),
                               rows_resize(out, at + index->count) + at);
    out->count = at + found;
    return found <= most;
}

const struct distance overlap_distance = {
    .accepts = tokens_exist,
    .prepare = bags_prepare,
    .freeze = bags_freeze,
    .thaw = bags_thaw,
    .release = bags_release,
    .index = index_bags,
    .release_index = release_index,
    .scratch = new_scratch,
    .release_scratch = release_scratch,
    .measure = measure,
    .scan = scan,
    .block = 1,
    .scan_gain = 64,
    .shortlist = shortlist,
    .locate = bags_locate,
    .bounded = true,
};
