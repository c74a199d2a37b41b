/* The threshold search. Only a match's own share is worth trying as a threshold, and with m misses only the
 * m + 1 largest in each clause. Those levels span a grid; one pass drops every point into its cell, and
 * running sums then give what each combination of thresholds passes. The search is exhaustive unless the
 * grid would exceed MOST_CELLS, when it takes evenly spaced levels instead. */
#include "fdj/plan/scaffold.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <math.h>

#define MOST_CELLS 20000

struct grid {
    float *levels[MOST_CLAUSES]; /* rising */
    size_t sizes[MOST_CLAUSES], strides[MOST_CLAUSES];
    size_t clauses, cells;
};

static void choose_levels(struct grid *grid, size_t clause, const struct points *matches, size_t misses,
                          size_t most)
{
    float *shares = xcalloc(matches->count, sizeof *shares);
    for (size_t i = 0; i < matches->count; i++)
        shares[i] = point_at(matches, i)[clause];
    sort_floats(shares, matches->count);
    size_t wanted = LESSER(misses + 1, most);
    size_t size = 0;
    for (size_t i = wanted; i-- > 0;) {
        float level = shares[matches->count - 1 - (wanted > 1 ? i * misses / (wanted - 1) : 0)];
        if (size == 0 || level > grid->levels[clause][size - 1])
            grid->levels[clause][size++] = level;
    }
    grid->sizes[clause] = size;
    free(shares);
}

static struct grid grid_for(const struct points *matches, size_t misses, const struct thresholds *pins)
{
    struct grid grid = {.clauses = matches->clauses, .cells = 1};
    size_t most = (size_t)pow(MOST_CELLS, 1.0 / (double)matches->clauses);
    for (size_t c = 0; c < grid.clauses; c++) {
        grid.levels[c] = xcalloc(misses + 1, sizeof(float));
        if (pins && !isnan(pins->of[c]))
            grid.levels[c][grid.sizes[c]++] = pins->of[c];
        else
            choose_levels(&grid, c, matches, misses, most);
        grid.strides[c] = grid.cells;
        grid.cells *= grid.sizes[c];
    }
    return grid;
}

/* The cell of the tightest thresholds that pass the point, or `cells` if none does. */
static size_t cell_of(const struct grid *grid, const float *shares)
{
    size_t cell = 0;
    for (size_t c = 0; c < grid->clauses; c++) {
        size_t level = grid->sizes[c];
        while (level > 0 && shares[c] <= grid->levels[c][level - 1])
            level--;
        if (level == grid->sizes[c])
            return grid->cells;
        cell += level * grid->strides[c];
    }
    return cell;
}

static double *passing_by_cell(const struct grid *grid, const struct points *points)
{
    double *sums = xcalloc(grid->cells + 1, sizeof *sums);
    for (size_t i = 0; i < points->count; i++)
        sums[cell_of(grid, point_at(points, i))] += points->weights ? points->weights[i] : 1;
    for (size_t c = 0; c < grid->clauses; c++)
        for (size_t cell = 0; cell < grid->cells; cell++)
            if (cell / grid->strides[c] % grid->sizes[c] > 0)
                sums[cell] += sums[cell - grid->strides[c]];
    return sums;
}

struct thresholds thresholds_fit(const struct points *matches, const struct points *probe, size_t misses,
                                 const struct thresholds *pins)
{
    struct thresholds best = thresholds_open();
    if (matches->count == 0 || matches->clauses == 0) {
        for (size_t c = 0; pins && c < matches->clauses; c++)
            best.of[c] = isnan(pins->of[c]) ? 1 : pins->of[c];
        return best;
    }
    misses = LESSER(misses, matches->count - 1);
    struct grid grid = grid_for(matches, misses, pins);
    double *kept = passing_by_cell(&grid, matches);
    double *cost = passing_by_cell(&grid, probe);
    size_t chosen = grid.cells - 1;
    double needed = fmin((double)(matches->count - misses), kept[chosen]);
    for (size_t cell = chosen; cell-- > 0;)
        if (kept[cell] >= needed &&
            (cost[cell] < cost[chosen] || (cost[cell] == cost[chosen] && kept[cell] >= kept[chosen])))
            chosen = cell;
    for (size_t c = 0; c < grid.clauses; c++) {
        best.of[c] = grid.levels[c][chosen / grid.strides[c] % grid.sizes[c]];
        free(grid.levels[c]);
    }
    free(kept);
    free(cost);
    return best;
}
