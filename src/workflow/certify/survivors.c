/* The attempt's scaffold as a filter. */
#include "certify.h"

/* Survivors are ordered and judged in chunks of about this many, which bounds memory. The precision test
 * takes the first chunk, so changing this would break `verify` on saved sessions. */
#define CHUNK 1000000

struct filter *filter_at(const struct work *work, const struct thresholds *thresholds)
{
    const struct attempt *attempt = work->question.attempt;
    struct predicate predicates[MOST_PREDICATES];
    for (size_t f = 0; f < attempt->feature_count; f++) {
        unsigned clause = (unsigned)scaffold_find(&attempt->scaffold, f);
        const struct locked_feature *locked = &attempt->features[f];
        predicates[f] =
            (struct predicate){locked->feature, scale_cutoff(&locked->scale, thresholds->of[clause]), clause};
    }
    return filter_new(work->space, predicates, attempt->feature_count);
}

bool next_survivors(struct work *work, struct filter *filter, struct survivors *out, struct error *err)
{
    work_step(work, "Filtering all pairs", PURPOSE_REFINEMENT, work->space.rows[LEFT]);
    if (out->pairs.count > 0)
        work->progress.done = pair_row(out->pairs.items[out->pairs.count - 1], LEFT);
    return filter_next(filter, CHUNK, out, &work->progress, err);
}

bool is_settled(const struct work *work, pair_id pair)
{
    return ledger_find(&work->question.ledger, pair).first ||
           pair_list_holds(&work->question.attempt->inferred, pair);
}
