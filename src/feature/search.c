/* Rows in terms of items: two rows are as close as their closest two items. */
#include "core.h"

#include "distance/kernels.h"
#include "rank.h"

#include "fdj/base/memory.h"

enum {
    MOST_BLOCK_VALUES = 1 << 23,
    MEASURE_BATCH = 4096,
};

/* The items of one extractor on their way to those of the other. A crossed join has two passes. */
struct pass {
    const struct row_items *from, *to;
    enum side to_side;
    const struct target_index *target; /* NULL until the first scan */

    /* The items expected next, of which `block_count` from `block_start` on have their lines in `block`. */
    struct rows queue;
    size_t block_start, block_count;
    float *block;
};

struct searcher {
    struct core *core;
    enum side from;
    const struct progress *progress;
    const struct targets *targets;
    bool whole;
    struct probe probe;
    struct pass passes[2];
    unsigned pass_count;
    float *line;
    struct rows counts;
    struct hits measured;
};

static void renew_scratch(struct searcher *searcher, size_t positions)
{
    const struct distance *distance = searcher->core->distance;
    if (searcher->probe.scratch)
        distance->release_scratch(searcher->probe.scratch);
    searcher->probe.scratch = distance->scratch ? distance->scratch(searcher->probe.data, positions) : NULL;
}

struct searcher *searcher_among(const struct feature *feature, enum side from, const struct targets *targets,
                                const struct progress *progress)
{
    struct core *core = feature->core;
    struct searcher *searcher = xcalloc(1, sizeof *searcher);
    searcher->core = core;
    searcher->from = core->space.self ? LEFT : from;
    searcher->progress = progress;
    searcher->targets = targets;
    searcher->whole = !targets;
    searcher->probe.data = core->data;
    searcher->pass_count = core->crossed ? 2 : 1;
    for (unsigned i = 0; i < searcher->pass_count; i++) {
        enum side to = i == 0 ? other_side(searcher->from) : searcher->from;
        searcher->passes[i] =
            (struct pass){&core->items_by_row[other_side(to)], &core->items_by_row[to], .to_side = to};
    }
    renew_scratch(searcher, 0);
    return searcher;
}

struct searcher *searcher_new(const struct feature *feature, enum side from, const struct progress *progress)
{
    return searcher_among(feature, from, NULL, progress);
}

void searcher_free(struct searcher *searcher)
{
    if (!searcher)
        return;
    for (unsigned i = 0; i < searcher->pass_count; i++) {
        free(searcher->passes[i].queue.items);
        free(searcher->passes[i].block);
    }
    if (searcher->probe.scratch)
        searcher->core->distance->release_scratch(searcher->probe.scratch);
    free(searcher->line);
    free(searcher->counts.items);
    hits_dispose(&searcher->measured);
    free(searcher);
}

static size_t block_lines(const struct searcher *searcher, const struct pass *pass)
{
    return CLAMP(MOST_BLOCK_VALUES / GREATER(pass->target->count, 1), 1, searcher->core->distance->block);
}

/* Indexing waits until it is needed, because measuring a few pairs does without. */
static void prepare_to_scan(struct searcher *searcher)
{
    if (searcher->line)
        return;
    if (!searcher->targets)
        searcher->targets = targets_whole(searcher->core, other_side(searcher->from));
    size_t positions = 0;
    for (struct pass *pass = searcher->passes; pass < searcher->passes + searcher->pass_count; pass++) {
        pass->target = &searcher->targets->of[pass->to_side];
        pass->block = xrealloc(NULL, block_lines(searcher, pass) * pass->target->count, sizeof *pass->block);
        positions = GREATER(positions, pass->target->count);
    }
    renew_scratch(searcher, positions);
    searcher->line = xrealloc(NULL, searcher->targets->count, sizeof *searcher->line);
}

void searcher_expect(struct searcher *searcher, struct row_set rows)
{
    for (struct pass *pass = searcher->passes; pass < searcher->passes + searcher->pass_count; pass++) {
        pass->queue.count = pass->block_start = pass->block_count = 0;
        add_row_items(&pass->queue, pass->from, rows);
    }
}

static size_t index_in_queue(const struct pass *pass, uint32_t item)
{
    size_t at = pass->block_start;
    while (at < pass->queue.count && pass->queue.items[at] != item)
        at++;
    return at;
}

/* The distances from an item to each position. The items that are expected after it are scanned along with
 * it.
 */
static float *scan_item(struct searcher *searcher, struct pass *pass, uint32_t row, uint32_t item)
{
    size_t at = index_in_queue(pass, item);
    if (at == pass->queue.count) {
        pass->queue.count = pass->block_start = pass->block_count = 0;
        add_row_items(&pass->queue, pass->from, (struct row_set){&row, 1});
        at = item - pass->from->first[row];
    }
    if (at >= pass->block_start + pass->block_count) {
        pass->block_start = at;
        pass->block_count = LESSER(block_lines(searcher, pass), pass->queue.count - at);
        struct items queries = {pass->queue.items + at, pass->block_count};
        searcher->core->distance->scan(searcher->probe, pass->target->index, queries, pass->block);
    }
    return pass->block + (at - pass->block_start) * pass->target->count;
}

static void fill(float *values, size_t count, float value)
{
    for (size_t i = 0; i < count; i++)
        values[i] = value;
}

static void lower_line(float *line, const struct target_index *target, const float *distances)
{
    if (target->direct) {
        kernels()->keep_least(line, target->count, distances, 1);
        return;
    }
    for (size_t position = 0; position < target->count; position++)
        line[target->slots[position]] = LESSER(line[target->slots[position]], distances[position]);
}

static float *scan_row(struct searcher *searcher, uint32_t row)
{
    struct pass *pass = searcher->passes;
    if (searcher->pass_count == 1 && pass->target->index && pass->target->direct &&
        item_count(pass->from, row) == 1)
        return scan_item(searcher, pass, row, pass->from->first[row]);
    fill(searcher->line, searcher->targets->count, INFINITY);
    for (; pass < searcher->passes + searcher->pass_count; pass++)
        for (uint32_t item = pass->from->first[row]; item < pass->from->first[row + 1]; item++)
            if (pass->target->index && !progress_cancelled(searcher->progress))
                lower_line(searcher->line, pass->target, scan_item(searcher, pass, row, item));
    return searcher->line;
}

const float *searcher_scan(struct searcher *searcher, uint32_t row)
{
    prepare_to_scan(searcher);
    float *line = scan_row(searcher, row);
    if (searcher->whole && searcher->core->space.self)
        line[row] = INFINITY;
    return line;
}

static void measure_batch(struct searcher *searcher, const struct pass *pass, uint32_t row,
                          struct row_set others, float *out)
{
    struct rows *items = &searcher->measured.rows;
    items->count = 0;
    add_row_items(items, pass->to, others);
    float *distances = hits_values(&searcher->measured);
    for (uint32_t item = pass->from->first[row]; item < pass->from->first[row + 1]; item++) {
        if (items->count == 0 || progress_cancelled(searcher->progress))
            return;
        searcher->core->distance->measure(searcher->probe, item, (struct items){items->items, items->count},
                                          distances);
        const float *distance = distances;
        for (size_t i = 0; i < others.count; i++)
            for (uint32_t left = item_count(pass->to, others.rows[i]); left > 0; left--, distance++)
                out[i] = LESSER(out[i], *distance);
    }
}

/* Beyond so many rows, a scan is quicker. */
static size_t most_to_measure(const struct searcher *searcher)
{
    struct effort effort = searcher->core->distance->effort;
    return (size_t)(searcher->core->space.rows[other_side(searcher->from)] * effort.scan / effort.measure) +
           8;
}

void searcher_measure(struct searcher *searcher, uint32_t row, struct row_set others, float *out)
{
    const struct core *core = searcher->core;
    if (others.count > most_to_measure(searcher)) {
        const float *line = searcher_scan(searcher, row);
        for (size_t i = 0; i < others.count; i++)
            out[i] = line[others.rows[i]];
        return;
    }
    fill(out, others.count, INFINITY);
    for (size_t at = 0; at < others.count; at += MEASURE_BATCH) {
        struct row_set batch = {others.rows + at, LESSER(MEASURE_BATCH, others.count - at)};
        for (unsigned i = 0; i < searcher->pass_count; i++)
            measure_batch(searcher, &searcher->passes[i], row, batch, out + at);
    }
    for (size_t i = 0; core->space.self && i < others.count; i++)
        if (others.rows[i] == row)
            out[i] = INFINITY;
}

/* Replaces each of `values` with its rank in `line`. */
static void rank_values(struct searcher *searcher, const float *line, size_t length, float *values,
                        size_t count)
{
    uint32_t *closer = rows_resize(&searcher->counts, count);
    count_closer(line, length, values, count, closer);
    const struct core *core = searcher->core;
    for (size_t i = 0; i < count; i++) {
        if (values[i] <= farthest_related(core))
            values[i] = rank_from_count(core, searcher->from, closer[i]);
        else if (values[i] < INFINITY)
            values[i] = (float)core->space.rows[other_side(searcher->from)];
    }
}

void searcher_rank(struct searcher *searcher, uint32_t row, struct row_set others, float *out)
{
    const float *line = searcher_scan(searcher, row);
    for (size_t i = 0; i < others.count; i++)
        out[i] = line[others.rows[i]];
    rank_values(searcher, line, searcher->targets->count, out, others.count);
}

void searcher_rank_hits(struct searcher *searcher, struct hits *hits)
{
    rank_values(searcher, hits->values, hits->rows.count, hits->values, hits->rows.count);
}

static void select_hits(const float *line, size_t length, float cutoff, struct hits *out)
{
    out->rows.count = kernels()->select(line, length, cutoff, rows_resize(&out->rows, length));
    float *values = hits_values(out);
    for (size_t i = 0; i < out->rows.count; i++)
        values[i] = line[out->rows.items[i]];
}

static void drop_beyond(struct hits *hits, float cutoff)
{
    size_t kept = 0;
    for (size_t i = 0; i < hits->rows.count; i++) {
        hits->rows.items[kept] = hits->rows.items[i];
        hits->values[kept] = hits->values[i];
        kept += hits->values[i] <= cutoff;
    }
    hits->rows.count = kept;
}

static bool is_scanned(const struct pass *pass, uint32_t item)
{
    return index_in_queue(pass, item) < pass->block_start + pass->block_count;
}

/* Rows that include all within `cutoff`; false if it takes a scan to find them. */
static bool shortlist_rows(struct searcher *searcher, uint32_t row, float cutoff, struct rows *out)
{
    const struct distance *distance = searcher->core->distance;
    size_t most = most_to_measure(searcher);
    out->count = 0;
    for (struct pass *pass = searcher->passes; pass < searcher->passes + searcher->pass_count; pass++) {
        for (uint32_t item = pass->from->first[row]; item < pass->from->first[row + 1]; item++) {
            if (!pass->target->index || progress_cancelled(searcher->progress))
                break;
            size_t at = out->count;
            if (!distance->shortlist || at > most || is_scanned(pass, item) ||
                !distance->shortlist(searcher->probe, pass->target->index, item, cutoff, most - at, out))
                return false;
            for (; !pass->target->direct && at < out->count; at++)
                out->items[at] = pass->target->slots[out->items[at]];
        }
    }
    rows_sort(out);
    return true;
}

void searcher_within(struct searcher *searcher, uint32_t row, float cutoff, struct hits *out)
{
    out->rows.count = 0;
    if (cutoff < 0)
        return;
    prepare_to_scan(searcher);
    cutoff = LESSER(cutoff, FLT_MAX);
    if (shortlist_rows(searcher, row, cutoff, &out->rows)) {
        searcher_measure(searcher, row, rows_view(&out->rows), hits_values(out));
        drop_beyond(out, cutoff);
    } else {
        select_hits(searcher_scan(searcher, row), searcher->targets->count, cutoff, out);
    }
}

void searcher_closest(struct searcher *searcher, uint32_t row, size_t count, struct hits *out)
{
    out->rows.count = 0;
    if (count == 0)
        return;
    const float *line = searcher_scan(searcher, row);
    size_t length = searcher->targets->count;
    float cutoff = count < length
                       ? fminf(cutoff_for_closest(line, length, count), farthest_related(searcher->core))
                       : FLT_MAX;
    select_hits(line, length, cutoff, out);
    if (out->rows.count > count)
        drop_beyond(out, nth_smallest(out->values, out->rows.count, count - 1));
}
