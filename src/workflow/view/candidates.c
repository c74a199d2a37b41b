/* The left rows that have no partner in the output, each beside the right rows that look most like it. */
#include "../data/ranking.h"
#include "view.h"

#include "fdj/feature/search.h"

/* The screen waits for this list, so it may take this long, in the units of feature_effort. */
#define MOST_EFFORT 0.2e9

/* For each left row, whether the output holds it. The caller frees it. */
static bool *rows_with_partner(const struct work *work)
{
    bool *partnered = xcalloc(work->space.rows[LEFT], sizeof *partnered);
    struct pair_list matches = {0};
    list_matches(work, &matches);
    for (size_t i = 0; i < matches.count; i++)
        partnered[pair_row(matches.items[i], LEFT)] = true;
    pair_list_dispose(&matches);
    return partnered;
}

/* The indexes of the usable features, those that single out the usual match best first. */
static struct pair_list features_by_merit(const struct view *view)
{
    struct ranking ranking = {0};
    for (size_t i = 0; i < view->feature_count; i++) {
        const struct feature_view *feature = &view->features[i];
        if (feature->feature && feature->state != FEATURE_VETOED)
            PUSH(&ranking,
                 (struct ranked_pair){log1p(feature->alone.median) + log1p(feature->alone.worst), i});
    }
    struct pair_list indexes = {0};
    ranking_drain(&ranking, &indexes);
    return indexes;
}

/* Fills in `nearest` for rows that have neither a partner nor a candidate, as far as `allowed` effort goes.
 * Returns the effort taken. */
static double find_nearest(const struct work *work, const struct feature *feature, const bool *partnered,
                           double allowed, uint32_t *nearest)
{
    double each = feature_effort(feature).scan * work->space.rows[RIGHT];
    uint32_t *rows = xcalloc(work->space.rows[LEFT], sizeof *rows);
    size_t count = 0;
    for (uint32_t row = 0; row < work->space.rows[LEFT] && (double)count * each < allowed; row++)
        if (!partnered[row] && nearest[(size_t)row * CANDIDATES_PER_ROW] == NO_ROW)
            rows[count++] = row;
    uint32_t *found = xcalloc(count * CANDIDATES_PER_ROW, sizeof *found);
    if (count &&
        feature_nearest(feature, LEFT, (struct row_set){rows, count}, CANDIDATES_PER_ROW, found, NULL))
        for (size_t i = 0; i < count * CANDIDATES_PER_ROW; i++)
            nearest[(size_t)rows[i / CANDIDATES_PER_ROW] * CANDIDATES_PER_ROW + i % CANDIDATES_PER_ROW] =
                found[i];
    free(found);
    free(rows);
    return (double)count * each;
}

void list_candidates(const struct work *work, struct pair_list *out)
{
    if (work->busy || work->space.self)
        return;
    size_t slots = (size_t)work->space.rows[LEFT] * CANDIDATES_PER_ROW;
    uint32_t *nearest = xcalloc(slots, sizeof *nearest);
    for (size_t i = 0; i < slots; i++)
        nearest[i] = NO_ROW;
    bool *partnered = rows_with_partner(work);
    struct pair_list features = features_by_merit(&work->view);
    double allowed = MOST_EFFORT;
    for (size_t i = 0; i < features.count; i++)
        allowed -=
            find_nearest(work, work->view.features[features.items[i]].feature, partnered, allowed, nearest);
    for (size_t i = 0; i < slots; i++)
        if (nearest[i] != NO_ROW)
            PUSH(out, pair_of((uint32_t)(i / CANDIDATES_PER_ROW), nearest[i]));
    pair_list_dispose(&features);
    free(partnered);
    free(nearest);
}

uint64_t work_unmatched_rows(struct work *work)
{
    bool *partnered = rows_with_partner(work);
    uint64_t count = 0;
    for (uint32_t row = 0; row < work->space.rows[LEFT]; row++)
        count += !partnered[row];
    free(partnered);
    return count;
}
