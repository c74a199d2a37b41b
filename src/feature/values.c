/* Values for many pairs at once. The work is split by row, because a rank takes a scan of the whole row. */
#include "core.h"

#include "rank.h"

#include "fdj/base/memory.h"

enum {
    LONGEST_RUN = 48,
};

/* Calls `visit` for each of some rows of one side, on all cores. */
struct row_task {
    const struct feature *feature;
    enum side from;
    struct row_set rows;
    const struct targets *targets; /* NULL for the whole other side */
    const struct progress *progress;
    void (*visit)(const struct row_task *task, size_t index, struct searcher *searcher, struct hits *spare);
    void *context;

    size_t run;
    struct row_worker {
        struct searcher *searcher;
        struct hits spare;
    } * workers;
};

static void run_batch(void *context, size_t index, unsigned worker)
{
    const struct row_task *task = context;
    struct row_worker *own = &task->workers[worker];
    if (!own->searcher)
        own->searcher = searcher_among(task->feature, task->from, task->targets, task->progress);
    size_t start = index * task->run;
    size_t end = LESSER(start + task->run, task->rows.count);
    searcher_expect(own->searcher, (struct row_set){task->rows.rows + start, end - start});
    for (size_t i = start; i < end && !progress_cancelled(task->progress); i++)
        task->visit(task, i, own->searcher, &own->spare);
}

static bool visit_rows(struct row_task task)
{
    size_t workers = parallel_workers();
    task.workers = xcalloc(workers, sizeof *task.workers);
    task.run = CLAMP(task.rows.count / (4 * workers), 1, LONGEST_RUN);
    bool ok = parallel_for((task.rows.count + task.run - 1) / task.run, run_batch, &task, task.progress);
    for (size_t i = 0; i < workers; i++) {
        searcher_free(task.workers[i].searcher);
        hits_dispose(&task.workers[i].spare);
    }
    free(task.workers);
    return ok;
}

/* True if the feature's values depend on looking from this side. */
static bool looks_from(const struct feature *feature, enum side side)
{
    enum rank_mode rank = feature->spec.rank;
    if (rank != RANK_NONE && feature->core->space.self)
        return true;
    return side == (rank == RANK_RIGHT ? RIGHT : LEFT);
}

static void mark_waived(const struct feature *feature, uint32_t left, uint32_t right, float *value)
{
    if (*value == VALUE_MISSING && feature_waives(feature, left, right))
        *value = VALUE_PASSES;
}

/* Pairs grouped by their row on one side. */
struct groups {
    struct rows rows;
    size_t *starts;
    uint32_t *partners;
    float *values;
};

static void visit_group(const struct row_task *task, size_t index, struct searcher *searcher,
                        struct hits *spare __attribute__((unused)))
{
    const struct groups *groups = task->context;
    size_t start = groups->starts[index];
    struct row_set partners = {groups->partners + start, groups->starts[index + 1] - start};
    if (task->feature->spec.rank == RANK_NONE)
        searcher_measure(searcher, task->rows.rows[index], partners, groups->values + start);
    else
        searcher_rank(searcher, task->rows.rows[index], partners, groups->values + start);
}

/* Returns each pair's index among the partners. */
static size_t *group_pairs(const pair_id *pairs, size_t count, enum side side, struct groups *groups)
{
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (size_t i = 0; i < count; i++) {
        low = LESSER(low, pair_row(pairs[i], side));
        high = GREATER(high, pair_row(pairs[i], side));
    }
    size_t span = (size_t)(high - low) + 1;
    size_t *next = xcalloc(span, sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[pair_row(pairs[i], side) - low]++;
    groups->starts = xcalloc(LESSER(span, count) + 1, sizeof *groups->starts);
    for (uint32_t i = 0; i < span; i++) {
        if (next[i] == 0)
            continue;
        size_t start = groups->starts[groups->rows.count];
        PUSH(&groups->rows, low + i);
        groups->starts[groups->rows.count] = start + next[i];
        next[i] = start;
    }
    size_t *indexes = xcalloc(count, sizeof *indexes);
    groups->partners = xcalloc(count, sizeof *groups->partners);
    groups->values = xcalloc(count, sizeof *groups->values);
    for (size_t i = 0; i < count; i++) {
        indexes[i] = next[pair_row(pairs[i], side) - low]++;
        groups->partners[indexes[i]] = pair_row(pairs[i], other_side(side));
    }
    free(next);
    return indexes;
}

/* Lowers `out` to the values that are seen from one side. */
static bool lower_values(const struct feature *feature, enum side side, const pair_id *pairs, size_t count,
                         float *out, const struct progress *progress)
{
    struct groups groups = {0};
    size_t *indexes = group_pairs(pairs, count, side, &groups);
    bool ok = visit_rows((struct row_task){feature, side, rows_view(&groups.rows), .progress = progress,
                                           .visit = visit_group, .context = &groups});
    for (size_t i = 0; i < count; i++)
        out[i] = LESSER(out[i], groups.values[indexes[i]]);
    free(indexes);
    free(groups.rows.items);
    free(groups.starts);
    free(groups.partners);
    free(groups.values);
    return ok;
}

bool feature_values(const struct feature *feature, const pair_id *pairs, size_t count, float *out,
                    const struct progress *progress)
{
    for (size_t i = 0; i < count; i++)
        out[i] = VALUE_MISSING;
    for (enum side side = LEFT; side <= RIGHT && count > 0; side++)
        if (looks_from(feature, side) && !lower_values(feature, side, pairs, count, out, progress))
            return false;
    for (size_t i = 0; i < count; i++)
        mark_waived(feature, pair_row(pairs[i], LEFT), pair_row(pairs[i], RIGHT), &out[i]);
    return !progress_cancelled(progress);
}

float feature_value(const struct feature *feature, pair_id pair)
{
    float value = VALUE_MISSING;
    feature_values(feature, &pair, 1, &value, NULL);
    return value;
}

struct grid {
    struct row_set rows[2];
    float *values;
};

static void visit_grid(const struct row_task *task, size_t index, struct searcher *searcher,
                       struct hits *spare)
{
    const struct grid *grid = task->context;
    struct row_set others = grid->rows[other_side(task->from)];
    uint32_t row = task->rows.rows[index];
    const float *line = NULL;
    if (task->targets) {
        line = searcher_scan(searcher, row);
    } else {
        rows_resize(&spare->rows, others.count);
        searcher_rank(searcher, row, others, hits_values(spare));
        line = spare->values;
    }
    size_t width = grid->rows[RIGHT].count;
    float *cell = grid->values + (task->from == LEFT ? index * width : index);
    size_t step = task->from == LEFT ? 1 : width;
    bool self = task->feature->core->space.self;
    for (size_t i = 0; i < others.count; i++, cell += step)
        if (!self || others.rows[i] != row)
            *cell = LESSER(*cell, line[i]);
}

bool feature_grid(const struct feature *feature, struct row_set left, struct row_set right, float *out,
                  const struct progress *progress)
{
    struct grid grid = {{left, right}, out};
    for (size_t i = 0; i < left.count * right.count; i++)
        out[i] = VALUE_MISSING;
    struct targets *targets =
        feature->spec.rank == RANK_NONE ? targets_new(feature->core, RIGHT, right) : NULL;
    bool ok = true;
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (looks_from(feature, side))
            ok = ok && visit_rows((struct row_task){feature, side, grid.rows[side], targets, progress,
                                                    visit_grid, .context = &grid});
    targets_free(feature->core, targets);
    for (size_t i = 0; i < left.count; i++)
        for (size_t j = 0; j < right.count; j++)
            mark_waived(feature, left.rows[i], right.rows[j], out++);
    return ok;
}

struct neighbours {
    size_t depth;
    uint32_t *rows;
};

struct neighbour {
    float distance;
    uint32_t row;
};

static int compare_neighbours(const void *a, const void *b)
{
    const struct neighbour *x = a;
    const struct neighbour *y = b;
    return x->distance != y->distance ? ORDER(x->distance, y->distance) : ORDER(x->row, y->row);
}

static void visit_nearest(const struct row_task *task, size_t index, struct searcher *searcher,
                          struct hits *hits)
{
    const struct neighbours *neighbours = task->context;
    size_t depth = neighbours->depth;
    searcher_closest(searcher, task->rows.rows[index], depth, hits);

    /* Half the table may tie with the last neighbour, and only the first of those rows need sorting. */
    float last = hits->rows.count ? nth_smallest(hits->values, hits->rows.count, hits->rows.count - 1) : 0;
    struct neighbour *found = xcalloc(2 * depth, sizeof *found);
    size_t count = 0;
    for (size_t i = 0, ties = 0; i < hits->rows.count; i++)
        if (hits->values[i] <= farthest_related(task->feature->core) &&
            (hits->values[i] < last || ties++ < depth))
            found[count++] = (struct neighbour){hits->values[i], hits->rows.items[i]};
    sort_items(found, count, sizeof *found, compare_neighbours);
    for (size_t i = 0; i < depth; i++)
        neighbours->rows[index * depth + i] = i < count ? found[i].row : NO_ROW;
    free(found);
}

bool feature_nearest(const struct feature *feature, enum side side, struct row_set from, size_t depth,
                     uint32_t *out, const struct progress *progress)
{
    struct neighbours neighbours = {depth, out};
    return visit_rows((struct row_task){feature, side, from, .progress = progress, .visit = visit_nearest,
                                        .context = &neighbours});
}
