#include "core.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    MOST_VALUES = 400, /* of one row, so that the screen never waits */
};

/* One of the two closest values of a pair. */
struct end {
    enum side side, extractor;
    uint32_t row, item;
};

/* Finds the closest items of two ends whose rows and extractors are set, and returns their distance. */
static float find_closest(const struct core *core, struct end ends[2])
{
    struct rows items[2] = {{0}, {0}};
    for (size_t i = 0; i < 2; i++) {
        add_row_items(&items[i], &core->items_by_row[ends[i].extractor], (struct row_set){&ends[i].row, 1});
        items[i].count = LESSER(items[i].count, MOST_VALUES);
    }
    const struct distance *distance = core->distance;
    struct probe probe = {core->data, distance->scratch ? distance->scratch(core->data, 0) : NULL};
    float distances[MOST_VALUES];
    float least = INFINITY;
    for (size_t i = 0; i < items[0].count; i++) {
        distance->measure(probe, items[0].items[i], (struct items){items[1].items, items[1].count},
                          distances);
        for (size_t j = 0; j < items[1].count; j++) {
            if (distances[j] < least) {
                least = distances[j];
                ends[0].item = items[0].items[i];
                ends[1].item = items[1].items[j];
            }
        }
    }
    if (probe.scratch)
        distance->release_scratch(probe.scratch);
    free(items[0].items);
    free(items[1].items);
    return least;
}

static const char *text_of_item(const struct core *core, const struct extraction *extraction, struct end end)
{
    uint32_t item = core->items_by_row[end.extractor].first[end.row];
    for (size_t i = 0; i < extraction->values.count; i++)
        if (core->distance->accepts(extraction->values.items[i]) && item++ == end.item)
            return extraction->values.items[i];
    return "";
}

static bool reads_column(const struct extractor_spec *extractor, const struct table *table, size_t column)
{
    struct error ignored;
    for (size_t i = 0, found = 0; i < extractor->columns.count; i++)
        if (table_find_column(table, extractor->columns.items[i], &found, &ignored) && found == column)
            return true;
    return extractor->columns.count == 0;
}

static void locate(const struct core *core, const struct cell_search *search, struct spans *out)
{
    if (core->distance->locate)
        core->distance->locate(core->data, search, out);
    else
        distance_find_value(search, out);
}

/* Respells the cell word by word, looks for the value in the result, and marks the words that it came from.
 */
static void locate_respelt(const struct feature *feature, struct respeller *respeller,
                           struct cell_search search, struct spans *out)
{
    struct spans words = {0};
    struct spans respelt_words = {0};
    struct buffer respelt = {0};
    for (size_t at = 0; search.text[at];) {
        size_t length = GREATER(strcspn(search.text + at, " \t\r\n"), 1);
        char *word = xstrndup(search.text + at, length);
        struct buffer plain = {0};
        size_t start = respelt.length;
        respell_cell(respeller, word, &plain);
        respell_value(respeller, buffer_text(&plain), &respelt);
        PUSH(&words, (struct span){at, length});
        PUSH(&respelt_words, (struct span){start, respelt.length - start});
        buffer_dispose(&plain);
        free(word);
        at += length;
    }
    search.text = buffer_text(&respelt);
    locate(feature->core, &search, out);
    size_t first = 0;
    for (size_t i = 0; i < out->count && words.count > 0; i++) {
        struct span *span = &out->items[i];
        while (first + 1 < words.count && respelt_words.items[first + 1].start <= span->start)
            first++;
        size_t last = first;
        while (last + 1 < words.count && respelt_words.items[last + 1].start < span->start + span->length)
            last++;
        span->start = words.items[first].start;
        span->length = words.items[last].start + words.items[last].length - span->start;
    }
    free(words.items);
    free(respelt_words.items);
    buffer_dispose(&respelt);
}

static void highlight_end(const struct feature *feature, struct end end, uint32_t partner,
                          struct highlights *out)
{
    const struct core *core = feature->core;
    const struct table *table = core->tables.side[end.side];
    struct extraction extraction = feature_extraction(feature, end.extractor, end.row);
    struct cell_search search = {
        .value = text_of_item(core, &extraction, end), .item = end.item, .partner = partner};
    struct spans spans = {0};
    struct respeller *respeller = respeller_new(feature->spec.respelling, feature->spec.stems);
    for (size_t column = 0; column < table->columns.count; column++) {
        if (!reads_column(&feature->spec.side[end.extractor], table, column))
            continue;
        search.text = table_cell(table, end.row, column);
        search.notation = table->notations[column];
        spans.count = 0;
        if (feature_spec_respells(&feature->spec))
            locate_respelt(feature, respeller, search, &spans);
        else
            locate(core, &search, &spans);
        for (size_t i = 0; i < spans.count; i++)
            PUSH(out, (struct highlight){end.side, column, spans.items[i]});
    }
    respeller_free(respeller);
    free(spans.items);
    extraction_dispose(&extraction);
}

void feature_highlight(const struct feature *feature, pair_id pair, struct highlights *out)
{
    const struct core *core = feature->core;
    uint32_t left = pair_row(pair, LEFT);
    uint32_t right = pair_row(pair, RIGHT);
    struct end straight[2] = {{LEFT, LEFT, left, 0}, {RIGHT, RIGHT, right, 0}};
    struct end crossed[2] = {{LEFT, RIGHT, left, 0}, {RIGHT, LEFT, right, 0}};
    float distance = find_closest(core, straight);
    float other = core->crossed ? find_closest(core, crossed) : INFINITY;
    const struct end *ends = other < distance ? crossed : straight;
    distance = LESSER(distance, other);
    if (distance == INFINITY || (feature->spec.distance == DISTANCE_EXACT && distance > 0))
        return;
    highlight_end(feature, ends[0], ends[1].item, out);
    highlight_end(feature, ends[1], ends[0].item, out);
}
