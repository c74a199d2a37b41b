/* Words, grams and contains: the dot product of two bags, over the root of their squares or over the lesser.
 *
 * The index lists the positions that hold each term. The few common terms would make up most of those lists,
 * so they are kept as bitmaps instead, which vector instructions add many positions at a time. */
#include "bags.h"
#include "kernels.h"
#include "tokens.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    BITMAP_SHARE = 96, /* a term is common if one position in so many holds it */
    EMPTY_BITMAP = 0,
    STRETCH_TILES = 6, /* a scan takes so many at a time, for their dots to stay in the nearest cache */
    SPARSE_SHARE = 16, /* a shortlist repays at most one listed position in so many */
    FEWEST_PART_TILES = 2,
    MOST_PARTS = 8,
};

#define ROUNDING_MARGIN 1e-5F

struct inverted {
    size_t count, tile_count;
    float *scales;
    size_t *starts; /* of each term's positions */
    uint32_t *positions;
    uint32_t *bitmap_of; /* for each term */
    struct tile *tiles;  /* one bitmap after another */
    void *tile_memory;
    float *common_norms;
};

struct cursor {
    const uint32_t *at, *end;
    uint32_t weight;
};

struct addend {
    uint32_t bitmap, weight;
};

struct scratch {
    uint32_t *weights; /* for each token; zero between calls */
    uint32_t *dots;    /* for each position; zero between calls */
    struct {
        struct cursor *items;
        size_t count, capacity;
    } lists;
    struct {
        struct addend *items;
        size_t count, capacity;
    } addends;
    struct {
        const struct tile **items;
        size_t count, capacity;
    } inputs;
    struct tile *carries;
    size_t carry_capacity;
};

static struct items terms_of(const struct bags *bags, uint32_t item)
{
    return (struct items){bags->terms + bags->starts[item], bags->starts[item + 1] - bags->starts[item]};
}

static float scale_of(const struct bags *bags, uint32_t item)
{
    return bags->kind == DISTANCE_CONTAINS ? 1 / (float)bags->squares[item]
                                           : cosine_scale(bags->squares[item]);
}

static size_t tiles_for(size_t positions)
{
    return (positions + TILE_POSITIONS - 1) / TILE_POSITIONS;
}

static bool is_common(const struct inverted *index, uint32_t term)
{
    return index->bitmap_of[term - term % LEVELS] != EMPTY_BITMAP;
}

/* The norm of an item's common tokens, as a share of its whole norm. */
static float common_norm(const struct inverted *index, const struct bags *bags, uint32_t item)
{
    struct items terms = terms_of(bags, item);
    uint32_t square = 0;
    for (const uint32_t *term = terms.ids; term < terms.ids + terms.count; term++)
        square += is_common(index, *term) * term_weight(bags, *term) * term_factor(*term);
    return sqrtf((float)square / (float)bags->squares[item]);
}

/* An index is built in parts of whole tiles, side by side. The result does not depend on their number. */
struct indexing {
    struct inverted *index;
    const struct bags *bags;
    struct items items;
    size_t term_count, parts;
    size_t *cursors; /* by part and term: how many positions hold it, and then where the next of them goes */
};

static uint32_t part_start(const struct indexing *indexing, size_t part)
{
    size_t tile = indexing->index->tile_count * part / indexing->parts;
    return (uint32_t)LESSER(tile * TILE_POSITIONS, indexing->items.count);
}

static void count_part(void *context, size_t part, unsigned worker __attribute__((unused)))
{
    const struct indexing *indexing = context;
    size_t *counts = indexing->cursors + part * indexing->term_count;
    for (uint32_t position = part_start(indexing, part), end = part_start(indexing, part + 1); position < end;
         position++) {
        struct items terms = terms_of(indexing->bags, indexing->items.ids[position]);
        for (size_t i = 0; i < terms.count; i++)
            counts[terms.ids[i]]++;
    }
}

/* Turns each part's count of a term into its cursor, and returns how many positions hold the term. */
static size_t set_cursors(const struct indexing *indexing, uint32_t term, size_t start)
{
    size_t holders = 0;
    for (size_t part = 0; part < indexing->parts; part++) {
        size_t *cursor = &indexing->cursors[part * indexing->term_count + term];
        size_t count = *cursor;
        *cursor = start + holders;
        holders += count;
    }
    return holders;
}

static void lay_out(const struct indexing *indexing)
{
    struct inverted *index = indexing->index;
    index->starts = xcalloc(indexing->term_count + 1, sizeof *index->starts);
    index->bitmap_of = xcalloc(indexing->term_count, sizeof *index->bitmap_of);
    uint32_t bitmaps = 1;
    for (uint32_t term = 0; term < indexing->term_count; term++) {
        size_t holders = set_cursors(indexing, term, index->starts[term]);
        bool common = holders * BITMAP_SHARE >= index->tile_count * TILE_POSITIONS &&
                      (term % LEVELS == 0 || is_common(index, term));
        index->bitmap_of[term] = common ? bitmaps++ : EMPTY_BITMAP;
        index->starts[term + 1] = index->starts[term] + (common ? 0 : holders);
    }
    index->positions = xrealloc(NULL, index->starts[indexing->term_count], sizeof *index->positions);
    index->tile_memory = xcalloc(index->tile_count * bitmaps + 1, sizeof *index->tiles);
    index->tiles = on_cache_line(index->tile_memory);
}

static void fill_part(void *context, size_t part, unsigned worker __attribute__((unused)))
{
    const struct indexing *indexing = context;
    struct inverted *index = indexing->index;
    size_t *cursors = indexing->cursors + part * indexing->term_count;
    for (uint32_t position = part_start(indexing, part), end = part_start(indexing, part + 1); position < end;
         position++) {
        uint32_t item = indexing->items.ids[position];
        struct items terms = terms_of(indexing->bags, item);
        for (const uint32_t *term = terms.ids; term < terms.ids + terms.count; term++) {
            uint32_t bitmap = index->bitmap_of[*term];
            if (bitmap == EMPTY_BITMAP)
                index->positions[cursors[*term]++] = position;
            else
                tiles_set(index->tiles + bitmap * index->tile_count, position);
        }
        index->scales[position] = scale_of(indexing->bags, item);
        index->common_norms[position] = common_norm(index, indexing->bags, item);
    }
}

static void *index_bags(const void *data, struct items items)
{
    const struct bags *bags = data;
    struct inverted *index = xcalloc(1, sizeof *index);
    index->count = items.count;
    index->tile_count = tiles_for(items.count);
    index->scales = xcalloc(items.count, sizeof *index->scales);
    index->common_norms = xcalloc(items.count, sizeof *index->common_norms);
    size_t most_parts = CLAMP(index->tile_count / FEWEST_PART_TILES, 1, MOST_PARTS);
    struct indexing indexing = {index, bags, items, (size_t)bags->token_count * LEVELS,
                                .parts = LESSER(most_parts, parallel_workers())};
    indexing.cursors = xcalloc(indexing.parts * indexing.term_count, sizeof *indexing.cursors);
    parallel_for(indexing.parts, count_part, &indexing, NULL);
    lay_out(&indexing);
    parallel_for(indexing.parts, fill_part, &indexing, NULL);
    free(indexing.cursors);
    return index;
}

static void release_index(void *data)
{
    struct inverted *index = data;
    free(index->scales);
    free(index->common_norms);
    free(index->starts);
    free(index->positions);
    free(index->bitmap_of);
    free(index->tile_memory);
    free(index);
}

static void *new_scratch(const void *data, size_t positions)
{
    const struct bags *bags = data;
    struct scratch *scratch = xcalloc(1, sizeof *scratch);
    scratch->weights = xcalloc(bags->token_count, sizeof *scratch->weights);
    scratch->dots = xcalloc(positions, sizeof *scratch->dots);
    return scratch;
}

static void release_scratch(void *data)
{
    struct scratch *scratch = data;
    free(scratch->weights);
    free(scratch->dots);
    free(scratch->lists.items);
    free(scratch->addends.items);
    free(scratch->inputs.items);
    free(scratch->carries);
    free(scratch);
}

static void measure(struct probe probe, uint32_t item, struct items others, float *out)
{
    const struct bags *bags = probe.data;
    uint32_t *weights = ((struct scratch *)probe.scratch)->weights;
    struct items own = terms_of(bags, item);
    float scale = scale_of(bags, item);
    for (size_t i = 0; i < own.count; i++)
        weights[own.ids[i] / LEVELS] = term_weight(bags, own.ids[i]);
    for (size_t i = 0; i < others.count; i++) {
        struct items terms = terms_of(bags, others.ids[i]);
        if (i + 2 < others.count)
            __builtin_prefetch(terms_of(bags, others.ids[i + 2]).ids);
        uint32_t dot = 0;
        for (size_t j = 0; j < terms.count; j++)
            dot += weights[terms.ids[j] / LEVELS] * term_factor(terms.ids[j]);
        out[i] = (bags->kind == DISTANCE_CONTAINS ? share_distance : cosine_distance)(
            (int32_t)dot, scale, scale_of(bags, others.ids[i]));
    }
    for (size_t i = 0; i < own.count; i++)
        weights[own.ids[i] / LEVELS] = 0;
}

/* Gathers the lists and bitmaps of the positions that hold a term's token, at any level. */
static void gather(struct probe probe, const struct inverted *index, uint32_t own_term)
{
    struct scratch *scratch = probe.scratch;
    for (uint32_t level = 0; level < LEVELS; level++) {
        uint32_t term = own_term - own_term % LEVELS + level;
        uint32_t weight = term_weight(probe.data, own_term) * term_factor(term);
        struct cursor list = {index->positions + index->starts[term],
                              index->positions + index->starts[term + 1], weight};
        if (list.at < list.end)
            PUSH(&scratch->lists, list);
        else if (index->bitmap_of[term] != EMPTY_BITMAP)
            PUSH(&scratch->addends, (struct addend){index->bitmap_of[term], weight});
    }
}

static struct tile_sum arrange_sum(struct scratch *scratch, const struct inverted *index)
{
    uint64_t total = 0;
    for (size_t i = 0; i < scratch->addends.count; i++)
        total += scratch->addends.items[i].weight;
    size_t most = scratch->addends.count + 1;
    struct tile_sum sum = {0};
    size_t count = 0;
    for (; total > 0 && sum.digits < SUM_DIGITS; total /= 2) {
        const struct tile **inputs = scratch->inputs.items =
            xgrow(scratch->inputs.items, &scratch->inputs.capacity, count + most, sizeof *inputs);
        for (size_t i = 0; i < scratch->addends.count; i++) {
            inputs[count] = index->tiles + scratch->addends.items[i].bitmap * index->tile_count;
            count += scratch->addends.items[i].weight >> sum.digits & 1;
        }
        inputs[count] = index->tiles + EMPTY_BITMAP;
        count += count % 2;
        sum.starts[++sum.digits] = count;
    }
    sum.inputs = scratch->inputs.items;
    scratch->carries = xgrow(scratch->carries, &scratch->carry_capacity, most + 1, sizeof(struct tile));
    sum.carries = on_cache_line(scratch->carries);
    return sum;
}

/* Moves each list on to the position `end`. dots[0] belongs to the position `first`. */
static void add_lists(const struct scratch *scratch, size_t first, size_t end, uint32_t *dots)
{
    for (size_t i = 0; i < scratch->lists.count; i++) {
        struct cursor list = scratch->lists.items[i];
        for (; list.end - list.at >= 4 && list.at[3] < end; list.at += 4)
#pragma GCC unroll 4
            for (size_t j = 0; j < 4; j++)
                dots[list.at[j] - first] += list.weight;
        for (; list.at < list.end && *list.at < end; list.at++)
            dots[*list.at - first] += list.weight;
        scratch->lists.items[i].at = list.at;
    }
}

static void scan(struct probe probe, const void *data, struct items queries, float *out)
{
    const struct bags *bags = probe.data;
    const struct inverted *index = data;
    struct scratch *scratch = probe.scratch;
    const struct kernels *loops = kernels();
    struct items own = terms_of(bags, queries.ids[0]);
    scratch->lists.count = scratch->addends.count = 0;
    for (size_t i = 0; i < own.count; i++)
        gather(probe, index, own.ids[i]);
    struct tile_sum sum = arrange_sum(scratch, index);
    _Alignas(CACHE_LINE) uint32_t dots[STRETCH_TILES * TILE_POSITIONS];
    for (size_t first = 0; first < index->count; first += COUNT_OF(dots)) {
        size_t count = LESSER(COUNT_OF(dots), index->count - first);
        memset(dots, 0, tiles_for(count) * TILE_POSITIONS * sizeof *dots);
        add_lists(scratch, first, first + count, dots);
        if (sum.digits > 0)
            loops->sum_tiles(&sum, first / TILE_POSITIONS, tiles_for(count), dots);
        (bags->kind == DISTANCE_CONTAINS ? loops->shares : loops->cosines)(
            (const int32_t *)dots, scale_of(bags, queries.ids[0]), index->scales + first, count, out + first);
    }
}

/* Gathers the lists of an item's rare tokens, and returns how many positions they hold. */
static size_t gather_rare(struct probe probe, const struct inverted *index, struct items terms)
{
    struct scratch *scratch = probe.scratch;
    scratch->lists.count = 0;
    for (size_t i = 0; i < terms.count; i++)
        if (!is_common(index, terms.ids[i]))
            gather(probe, index, terms.ids[i]);
    size_t listed = 0;
    for (size_t i = 0; i < scratch->lists.count; i++)
        listed += (size_t)(scratch->lists.items[i].end - scratch->lists.items[i].at);
    return listed;
}

/* By Cauchy and Schwarz, the common tokens add to a cosine at most the product of their two norms. If they
 * cannot reach the cutoff alone, only positions on the lists of the rare tokens can. */
static bool shortlist(struct probe probe, const void *data, uint32_t item, float cutoff, size_t most,
                      struct rows *out)
{
    const struct bags *bags = probe.data;
    const struct inverted *index = data;
    struct scratch *scratch = probe.scratch;
    float needed = 1 - cutoff - ROUNDING_MARGIN;
    float common = common_norm(index, bags, item);
    if (bags->kind == DISTANCE_CONTAINS || common >= needed)
        return false;
    size_t listed = gather_rare(probe, index, terms_of(bags, item));
    if (listed > index->count / SPARSE_SHARE + 8)
        return false;
    size_t start = out->count;
    uint32_t *positions = rows_resize(out, start + listed) + start;
    size_t met = 0;
    for (size_t i = 0; i < scratch->lists.count; i++) {
        for (struct cursor list = scratch->lists.items[i]; list.at < list.end; list.at++) {
            positions[met] = *list.at;
            met += scratch->dots[*list.at] == 0;
            scratch->dots[*list.at] += list.weight;
        }
    }
    float scale = scale_of(bags, item);
    size_t kept = 0;
    for (size_t i = 0; i < met; i++) {
        uint32_t position = positions[kept] = positions[i];
        float rare = (float)scratch->dots[position] * scale * index->scales[position];
        kept += rare + common * index->common_norms[position] >= needed;
        scratch->dots[position] = 0;
    }
    out->count = start + kept;
    return kept <= most;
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
    .effort = {.measure = 100, .scan = 1},
    .shortlist = shortlist,
    .locate = bags_locate,
    .bounded = true,
};
