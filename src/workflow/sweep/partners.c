/* Which matches go into the output. In a join all do. A lookup keeps one for each left row, and a one-to-one
 * lookup also one for each right row. Of two rivals it keeps the pair whose records are more alike as text.
 */
#include "../data/ranking.h"
#include "sweep.h"

#include "fdj/workflow/likeness.h"

static void assign_partner(const struct work *work, struct standing *standing, pair_id pair)
{
    bool *left = &standing->settled[LEFT][pair_row(pair, LEFT)];
    bool *right = &standing->settled[RIGHT][pair_row(pair, RIGHT)];
    if (counts_rows(work) && *left) {
        PUSH(&standing->spare, pair);
    } else if (counts_rows(work) && work->settings.one_to_one && *right) {
        PUSH(&standing->contested, pair);
    } else {
        *left = *right = true;
        standing->kept++;
    }
}

static void list_best_first(const struct work *work, const struct standing *standing, struct pair_list *out)
{
    uint32_t *claims[2] = {xcalloc(work->space.rows[LEFT], sizeof(uint32_t)),
                           xcalloc(work->space.rows[RIGHT], sizeof(uint32_t))};
    for (size_t i = 0; counts_rows(work) && i < standing->matches.count; i++)
        for (enum side side = LEFT; side <= (work->settings.one_to_one ? RIGHT : LEFT); side++)
            claims[side][pair_row(standing->matches.items[i].pair, side)]++;
    struct ranking rivals = {0};
    for (size_t i = 0; i < standing->matches.count; i++) {
        pair_id pair = standing->matches.items[i].pair;
        if (claims[LEFT][pair_row(pair, LEFT)] > 1 || claims[RIGHT][pair_row(pair, RIGHT)] > 1)
            PUSH(&rivals, (struct ranked_pair){-pair_likeness(work->tables, pair), pair});
        else
            PUSH(out, pair);
    }
    ranking_drain(&rivals, out);
    free(claims[LEFT]);
    free(claims[RIGHT]);
}

void assign_partners(const struct work *work, struct standing *standing)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        standing->settled[side] = xcalloc(work->space.rows[side], sizeof(bool));
    struct pair_list best_first = {0};
    list_best_first(work, standing, &best_first);
    for (size_t i = 0; i < best_first.count; i++)
        assign_partner(work, standing, best_first.items[i]);
    pair_list_dispose(&best_first);
    /* Until its second opinion, a yes is in the output without counting, so it must not give its row two
     * partners. */
    uint64_t kept = standing->kept;
    for (size_t i = 0; i < standing->awaiting.count; i++)
        assign_partner(work, standing, standing->awaiting.items[i]);
    standing->kept = kept;
    pair_list_sort(&standing->spare);
    pair_list_sort(&standing->contested);
}
