/* The Levenshtein distance over the length of the longer text, from 0 to 1.
 *
 * A scan runs many patterns at once. A search within a cutoff first looks only at texts of a fitting length,
 * and at how often each has each character: an edit mends at most one character too many and one too few. */
#include "spellings.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    BLOCK = 3 * EDIT_LANES,
    TEXTS_AT_ONCE = 64,
    SKETCH_SIZE = 8 * SKETCH_PLANES,
};

struct shelf {
    struct spellings texts; /* by position */

    /* In order of length. */
    size_t length_starts[LONGEST_SPELLING + 2];
    uint32_t *positions;
    uint64_t *sketches; /* SKETCH_PLANES planes, each with eight counts of every text */
};

struct scratch {
    uint32_t *slot_of; /* for each character; zero, the slot that matches nothing, between calls */
    uint32_t slots;
    struct rows masks;
};

static float edit_share(size_t edits, size_t length, size_t other_length)
{
    return (float)(int32_t)edits / (float)(int32_t)GREATER(length, other_length);
}

static void sketch_of(struct items text, uint64_t sketch[SKETCH_PLANES])
{
    uint8_t counts[SKETCH_SIZE] = {0};
    for (size_t i = 0; i < text.count; i++) {
        uint8_t *count = &counts[text.ids[i] % SKETCH_SIZE];
        *count = (uint8_t)LESSER(*count + 1, UINT8_MAX);
    }
    memcpy(sketch, counts, sizeof counts);
}

static void *index_spellings(const void *data, struct items items)
{
    struct shelf *shelf = xcalloc(1, sizeof *shelf);
    size_t *starts = xcalloc(items.count + 1, sizeof *starts);
    size_t next[LONGEST_SPELLING + 2] = {0};
    for (size_t position = 0; position < items.count; position++) {
        size_t length = spelling_of(data, items.ids[position]).count;
        starts[position + 1] = starts[position] + length;
        next[length + 1]++;
    }
    for (size_t length = 1; length < COUNT_OF(next); length++)
        shelf->length_starts[length] = next[length] += next[length - 1];
    shelf->texts =
        (struct spellings){(uint32_t)items.count, 0, starts, xcalloc(starts[items.count], sizeof(uint32_t))};
    shelf->positions = xcalloc(items.count, sizeof *shelf->positions);
    shelf->sketches = xcalloc(items.count, SKETCH_SIZE);
    for (uint32_t position = 0; position < items.count; position++) {
        struct items text = spelling_of(data, items.ids[position]);
        memcpy(shelf->texts.characters + starts[position], text.ids, text.count * sizeof *text.ids);
        size_t at = next[text.count]++;
        shelf->positions[at] = position;
        uint64_t sketch[SKETCH_PLANES];
        sketch_of(text, sketch);
        for (size_t plane = 0; plane < SKETCH_PLANES; plane++)
            shelf->sketches[plane * items.count + at] = sketch[plane];
    }
    return shelf;
}

static void release_index(void *index)
{
    struct shelf *shelf = index;
    free(shelf->texts.starts);
    free(shelf->texts.characters);
    free(shelf->positions);
    free(shelf->sketches);
    free(shelf);
}

static void *new_scratch(const void *data, size_t positions __attribute__((unused)))
{
    struct scratch *scratch = xcalloc(1, sizeof *scratch);
    scratch->slot_of = xcalloc(((const struct spellings *)data)->alphabet, sizeof *scratch->slot_of);
    return scratch;
}

static void release_scratch(void *data)
{
    struct scratch *scratch = data;
    free(scratch->slot_of);
    free(scratch->masks.items);
    free(scratch);
}

static void assign_slots(struct scratch *scratch, struct items pattern)
{
    for (size_t i = 0; i < pattern.count; i++)
        if (scratch->slot_of[pattern.ids[i]] == 0)
            scratch->slot_of[pattern.ids[i]] = ++scratch->slots;
}

static void clear_slots(struct scratch *scratch, struct items pattern)
{
    for (size_t i = 0; i < pattern.count; i++)
        scratch->slot_of[pattern.ids[i]] = 0;
    scratch->slots = 0;
}

/* Characters without a slot leave their marks in slot 0, so the text must then have none such. */
static struct edit_patterns load_lanes(struct scratch *scratch, const struct items *lanes, size_t count)
{
    struct edit_patterns patterns = {.slot_of = scratch->slot_of};
    for (size_t q = 0; q < count; q++)
        patterns.words = GREATER(patterns.words, (lanes[q].count + 31) / 32);
    size_t slot_size = patterns.words * EDIT_LANES;
    uint32_t *masks = rows_resize(&scratch->masks, (scratch->slots + 1) * slot_size);
    patterns.masks = memset(masks, 0, scratch->masks.count * sizeof *masks);
    for (size_t q = 0; q < count; q++) {
        for (size_t word = 0; 32 * word < lanes[q].count; word++) {
            const uint32_t *characters = lanes[q].ids + 32 * word;
            size_t length = LESSER(lanes[q].count - 32 * word, 32);
            uint32_t *own = masks + word * EDIT_LANES + q;
            for (uint32_t i = 0, bit = 1; i < length; i++, bit <<= 1)
                own[patterns.slot_of[characters[i]] * slot_size] |= bit;
            patterns.used[word][q] = (uint32_t)((UINT64_C(1) << length) - 1);
        }
    }
    return patterns;
}

/* The others are the patterns, and the one item is the text. */
static void measure(struct probe probe, uint32_t item, struct items others, float *out)
{
    struct items text = spelling_of(probe.data, item);
    assign_slots(probe.scratch, text);
    for (size_t first = 0; first < others.count; first += EDIT_LANES) {
        struct items lanes[EDIT_LANES];
        uint32_t edits[EDIT_LANES];
        size_t count = LESSER(EDIT_LANES, others.count - first);
        for (size_t q = 0; q < count; q++) {
            lanes[q] = spelling_of(probe.data, others.ids[first + q]);
            __builtin_prefetch(lanes[q].ids);
            __builtin_prefetch(lanes[q].ids + lanes[q].count - 1);
        }
        struct edit_patterns patterns = load_lanes(probe.scratch, lanes, count);
        kernels()->edit_texts(&patterns, text.ids, (const size_t[]){0, text.count}, 1, edits);
        for (size_t q = 0; q < count; q++)
            out[first + q] = edit_share(edits[q], text.count, lanes[q].count);
    }
    clear_slots(probe.scratch, text);
}

struct lane {
    struct items pattern;
    float *out;
};

static void scan_lanes(struct scratch *scratch, const struct spellings *texts, const struct lane *lane,
                       size_t count)
{
    struct items lanes[EDIT_LANES];
    for (size_t q = 0; q < count; q++)
        assign_slots(scratch, lanes[q] = lane[q].pattern);
    struct edit_patterns patterns = load_lanes(scratch, lanes, count);
    for (size_t first = 0; first < texts->count; first += TEXTS_AT_ONCE) {
        uint32_t edits[TEXTS_AT_ONCE][EDIT_LANES];
        const size_t *starts = texts->starts + first;
        size_t batch = LESSER(TEXTS_AT_ONCE, texts->count - first);
        kernels()->edit_texts(&patterns, texts->characters, starts, batch, edits[0]);
        for (size_t q = 0; q < count; q++)
            for (size_t i = 0; i < batch; i++)
                lane[q].out[first + i] = edit_share(edits[i][q], lanes[q].count, starts[i + 1] - starts[i]);
    }
    for (size_t q = 0; q < count; q++)
        clear_slots(scratch, lanes[q]);
}

static int compare_lanes(const void *a, const void *b)
{
    return ORDER(((const struct lane *)a)->pattern.count, ((const struct lane *)b)->pattern.count);
}

static void scan(struct probe probe, const void *index, struct items queries, float *out)
{
    const struct spellings *texts = &((const struct shelf *)index)->texts;
    struct lane all[BLOCK];
    for (size_t q = 0; q < queries.count; q++)
        all[q] = (struct lane){spelling_of(probe.data, queries.ids[q]), out + q * texts->count};
    sort_items(all, queries.count, sizeof *all, compare_lanes);
    for (size_t q = 0; q < queries.count; q += EDIT_LANES)
        scan_lanes(probe.scratch, texts, all + q, LESSER(EDIT_LANES, queries.count - q));
}

static bool shortlist(struct probe probe, const void *index, uint32_t item, float cutoff, size_t most,
                      struct rows *out)
{
    const struct shelf *shelf = index;
    struct items pattern = spelling_of(probe.data, item);
    uint64_t sketch[SKETCH_PLANES];
    sketch_of(pattern, sketch);
    size_t limit = out->count + most;
    for (size_t length = 1; length <= LONGEST_SPELLING && out->count <= limit; length++) {
        size_t first = shelf->length_starts[length];
        size_t count = shelf->length_starts[length + 1] - first;
        size_t longer = GREATER(length, pattern.count);
        size_t forced = longer - LESSER(length, pattern.count);
        size_t allowed = (size_t)((LESSER(cutoff, 1) + 1e-6) * (double)longer);
        if (count == 0 || forced > allowed)
            continue;
        size_t at = out->count;
        uint32_t *found = rows_resize(out, at + count) + at;
        out->count = at + kernels()->select_sketches(shelf->sketches + first, shelf->texts.count, count,
                                                     sketch, (uint32_t)(2 * allowed - forced), found);
        for (; at < out->count; at++)
            out->items[at] = shelf->positions[first + out->items[at]];
    }
    return out->count <= limit;
}

const struct distance edit_distance = {
    .accepts = distance_has_text,
    .prepare = spellings_prepare,
    .freeze = spellings_freeze,
    .thaw = spellings_thaw,
    .release = spellings_release,
    .index = index_spellings,
    .release_index = release_index,
    .scratch = new_scratch,
    .release_scratch = release_scratch,
    .measure = measure,
    .scan = scan,
    .block = BLOCK,
    .effort = {.measure = 70, .scan = 12},
    .shortlist = shortlist,
    .bounded = true,
};
