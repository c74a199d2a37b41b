/* Precision below 1. For each feature in turn, the survivors not yet accepted are ordered by it, and growing
 * prefixes are tested on fresh uniform draws. The prefixes are fixed before those draws and the first failure
 * ends the sequence, so a feature accepts a bad prefix with probability at most delta / (2r). The accepted
 * parts are disjoint and each is precise enough, so their union is. A test costs nothing extra, since its
 * draws are survivors that would otherwise be judged. */
#include "../data/ranking.h"
#include "certify.h"

#define SMALLEST_PREFIX 50
#define MOST_DRAWS 600
#define BATCH 16

/* Of the matches still unaccounted for. Saved sessions replay these, and the constants above. */
static const double prefix_shares[] = {0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5};

struct trial_of_prefixes {
    struct work *work;
    bool replay;
    struct random random;
    double risk;
    struct ranking ranking;
};

static bool draw_batch(struct trial_of_prefixes *trial, size_t prefix, struct share_test *test,
                       struct error *err)
{
    pair_id batch[BATCH];
    for (size_t i = 0; i < BATCH; i++)
        batch[i] = trial->ranking.items[random_below(&trial->random, prefix)].pair;
    if (!trial->replay &&
        !ask_judge(trial->work, &(struct pair_list){batch, BATCH, BATCH}, ASKED_PRECISION, err))
        return false;
    for (size_t i = 0; i < BATCH; i++) {
        enum answer answer = ledger_find(&trial->work->question.ledger, batch[i]).first;
        if (answer == ANSWER_NONE)
            return FAIL(err, ERROR_FAILED, "a draw of the precision test has no verdict");
        share_test_add(test, answer == ANSWER_YES);
    }
    return true;
}

static bool longest_precise_prefix(struct trial_of_prefixes *trial, double matches, size_t *accepted,
                                   struct error *err)
{
    *accepted = 0;
    for (size_t i = 0; i < COUNT_OF(prefix_shares); i++) {
        size_t prefix = LESSER((size_t)(prefix_shares[i] * matches), trial->ranking.count);
        if (prefix < SMALLEST_PREFIX || prefix == *accepted)
            continue;
        struct share_test test =
            share_test_start(trial->work->question.attempt->settings.precision, trial->risk);
        while (!share_test_passed(&test) && !share_test_hopeless(&test, (unsigned)LESSER(prefix, MOST_DRAWS)))
            if (!draw_batch(trial, prefix, &test, err))
                return false;
        if (!share_test_passed(&test))
            break;
        *accepted = prefix;
    }
    return true;
}

static void rank_by_feature(struct trial_of_prefixes *trial, const struct survivors *survivors,
                            size_t feature, const struct pair_list *inferred)
{
    size_t features = trial->work->question.attempt->feature_count;
    trial->ranking.count = 0;
    for (size_t i = 0; i < survivors->pairs.count; i++) {
        float value = survivors->values[i * features + feature];
        if (value >= 0 && isfinite(value) && !pair_list_holds(inferred, survivors->pairs.items[i]))
            PUSH(&trial->ranking, (struct ranked_pair){value, survivors->pairs.items[i]});
    }
    ranking_sort(&trial->ranking);
}

bool infer_matches(struct work *work, const struct thresholds *thresholds, double all_matches, bool replay,
                   struct pair_list *inferred, struct error *err)
{
    const struct attempt *attempt = work->question.attempt;
    struct filter *filter = filter_at(work, thresholds);
    struct survivors survivors = {0};
    bool ok = next_survivors(work, filter, &survivors, err);
    filter_free(filter);
    work_step(work, "Testing precision", PURPOSE_REFINEMENT, 0);
    struct trial_of_prefixes trial = {
        work,
        replay,
        random_stream(origin_seed(&work->origin, attempt->settings.seed), "precision", attempt->number),
        attempt->settings.delta / (2 * (double)attempt->feature_count),
        {0}};
    for (size_t f = 0; ok && f < attempt->feature_count; f++) {
        rank_by_feature(&trial, &survivors, f, inferred);
        size_t accepted = 0;
        ok = longest_precise_prefix(&trial, fmax(all_matches - (double)inferred->count, 0), &accepted, err);
        for (size_t i = 0; i < accepted; i++)
            PUSH(inferred, trial.ranking.items[i].pair);
        pair_list_sort(inferred);
    }
    free(trial.ranking.items);
    survivors_dispose(&survivors);
    return ok;
}
