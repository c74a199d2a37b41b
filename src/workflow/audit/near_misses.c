/* Near misses: of the pairs that the judge turned down, those that look most like matches. */
#include "../data/ranking.h"
#include "audit.h"

/* From each list of the judge's noes. It bounds the wait, as the user is at the keyboard. */
#define MOST_CANDIDATES 10000

static void add_candidates(const struct work *work, const struct pair_list *judged, struct pair_list *out)
{
    for (size_t i = 0; i < LESSER(judged->count, MOST_CANDIDATES); i++)
        if (ledger_find(&work->question.ledger, judged->items[i]).latest == ANSWER_NO)
            PUSH(out, judged->items[i]);
}

static bool filter_can_rank(const struct work *work)
{
    const struct filter_state *filter = &work->filter;
    for (size_t c = 0; c < work->design.scaffold.count; c++)
        for (size_t i = 0; i < work->design.scaffold.clauses[c].count; i++)
            if (!filter->placed[c][i].feature || !filter->placed[c][i].scale)
                return false;
    return work->design.scaffold.count > 0;
}

/* The share of all pairs that are as close in every clause, were the clauses independent. */
static double distance_in_filter(const struct work *work, pair_id pair)
{
    double share = 1;
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        double least = 1;
        for (size_t i = 0; i < work->design.scaffold.clauses[c].count; i++) {
            const struct placed_feature *placed = &work->filter.placed[c][i];
            least = fmin(least, scale_selectivity(placed->scale, feature_value(placed->feature, pair)));
        }
        share *= least + 1 / (double)work->pairs;
    }
    return share;
}

/* Where every pair was judged there may be no filter, and the records' words stand in for it. */
bool choose_near_misses(struct work *work, size_t wanted, struct pair_list *out, struct error *err)
{
    struct feature *words = NULL;
    struct progress uncancelled = {0};
    struct extract_context context = {.tables = work->tables, .progress = &uncancelled};
    if (!filter_can_rank(work) && !(words = build_definition("words(record)", &context, err)))
        return false;
    add_candidates(work, &work->question.ledger.rejected, out);
    add_candidates(work, &work->question.ledger.sampled, out);
    pair_list_sort(out);
    struct ranking ranking = {0};
    for (const pair_id *pair = out->items; ranking.count < out->count; pair++)
        PUSH(&ranking, (struct ranked_pair){
                           words ? feature_value(words, *pair) : distance_in_filter(work, *pair), *pair});
    out->count = 0;
    ranking_drain(&ranking, out);
    out->count = LESSER(out->count, wanted);
    pair_list_sort(out);
    feature_free(words);
    return true;
}
