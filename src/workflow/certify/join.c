/* Stage 5. One pass of the filter, at thresholds somewhat wider than the certified ones, yields both the
 * survivors and the pairs just beyond them, among which the top-up looks for further matches. */
#include "../data/ranking.h"
#include "certify.h"

/* The top-up may add TOP_UP_SHARE to the calls before it. It ends sooner after a run of noes that costs as
 * much as NOES_IN_MATCHES matches have so far, or NOES_SHARE of those calls. */
#define TOP_UP_SHARE 0.1
#define NOES_IN_MATCHES 12
#define NOES_SHARE 0.03
#define BATCHES_PER_RUN 4 /* in which such a run is asked */

#define WIDENING 2.5 /* times as many pairs are listed as the top-up may ask, since the estimate is rough */
#define LARGEST_POOL 4000000

struct joining {
    struct work *work;
    struct thresholds thresholds, widened;
    struct dial dial; /* setting 1 is the thresholds */
    uint64_t survivors;
    struct ranking pool;
};

static struct joining start_joining(struct work *work)
{
    work_mutex_lock(work);
    const struct filter_state *filter = &work->filter;
    struct joining joining = {.work = work, .thresholds = filter->locked_thresholds};
    joining.dial =
        (struct dial){.base = joining.thresholds, .clauses = work->question.attempt->scaffold.count};
    for (size_t c = 0; c < work->design.scaffold.count; c++)
        joining.dial.pinned[filter->locked_clause[c]] = !isnan(filter->pins.of[c]);
    double passes = filter->passes;
    work_mutex_unlock(work);

    struct scaffold measured_scaffold = attempt_in_measurements(work);
    struct points probe = points_of(&work->measurements->evidence.probe, &measured_scaffold);
    struct curve curve;
    curve_measure(&curve, &joining.dial, &probe);
    points_dispose(&probe);
    double pairs = (double)work->pairs;
    double before = (double)(work->question.ledger.judged_in[ASKED_SAMPLE] +
                             work->question.ledger.judged_in[ASKED_CALIBRATION]);
    double beyond = fmin(WIDENING * TOP_UP_SHARE * (before + passes * pairs), LARGEST_POOL);
    joining.widened = dial_thresholds(&joining.dial, fmax(curve_setting(&curve, passes + beyond / pairs), 1));
    for (size_t c = 0; c < joining.dial.clauses; c++)
        joining.widened.of[c] = fmaxf(joining.widened.of[c], joining.thresholds.of[c]);
    return joining;
}

static bool test_precision(struct joining *joining, struct error *err)
{
    struct work *work = joining->work;
    struct attempt *attempt = work->question.attempt;
    if (attempt->settings.precision == 1 || attempt->precision_tested)
        return true;
    /* The test's terms are stored first, so that stopping it and changing them cannot buy a second try. */
    if (attempt->tested_matches == 0) {
        work_mutex_lock(work);
        attempt->tested_at = joining->thresholds;
        attempt->tested_matches = ceil(matches_estimate(work));
        bool saved = attempt_publish(work, err);
        work_mutex_unlock(work);
        if (!saved)
            return false;
    }
    struct pair_list inferred = {0};
    if (!infer_matches(work, &attempt->tested_at, attempt->tested_matches, false, &inferred, err)) {
        pair_list_dispose(&inferred);
        return false;
    }
    work_mutex_lock(work);
    pair_list_dispose(&attempt->inferred);
    attempt->inferred = inferred;
    attempt->precision_tested = true;
    bool saved = attempt_publish(work, err);
    work_mutex_unlock(work);
    return saved;
}

static void sort_chunk(struct joining *joining, const struct survivors *chunk, struct ranking *owed)
{
    const struct work *work = joining->work;
    const struct attempt *attempt = work->question.attempt;
    for (size_t i = 0; i < chunk->pairs.count; i++) {
        float shares[MOST_CLAUSES];
        attempt_selectivities(attempt, chunk->values + i * attempt->feature_count, shares);
        struct ranked_pair ranked = {dial_score(&joining->dial, shares), chunk->pairs.items[i]};
        bool survives = point_passes(shares, joining->dial.clauses, &joining->thresholds);
        bool settled = is_settled(work, ranked.pair);
        joining->survivors += survives;
        if (survives && !settled)
            PUSH(owed, ranked);
        else if (!survives && joining->pool.count < LARGEST_POOL &&
                 (!settled || ledger_find(&work->question.ledger, ranked.pair).asked_in == ASKED_TOP_UP))
            PUSH(&joining->pool, ranked);
    }
    ranking_sort(owed);
}

static bool ask_ranked(struct work *work, const struct ranked_pair *ranked, size_t count,
                       enum asked_in asked_in, struct error *err)
{
    struct pair_list pairs = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(&pairs, ranked[i].pair);
    bool ok = ask_judge(work, &pairs, asked_in, err);
    pair_list_dispose(&pairs);
    return ok;
}

static bool judge_survivors(struct joining *joining, struct error *err)
{
    struct work *work = joining->work;
    struct filter *filter = filter_at(work, &joining->widened);
    struct survivors chunk = {0};
    struct ranking owed = {0};
    bool ok = true;
    while (ok && !filter_finished(filter)) {
        owed.count = 0;
        ok = next_survivors(work, filter, &chunk, err);
        if (ok) {
            sort_chunk(joining, &chunk, &owed);
            work_step(work, "Judging survivors", PURPOSE_REFINEMENT, (double)owed.count);
            ok = ask_ranked(work, owed.items, owed.count, ASKED_JOIN, err);
        }
    }
    free(owed.items);
    survivors_dispose(&chunk);
    filter_free(filter);
    if (!ok)
        return false;
    struct attempt *attempt = work->question.attempt;
    work_mutex_lock(work);
    attempt->joined = attempt->accepted = true;
    attempt->topped_up = false;
    attempt->joined_at = joining->thresholds;
    attempt->survivors = joining->survivors;
    bool saved = attempt_publish(work, err);
    work_mutex_unlock(work);
    return saved;
}

static double matches_before_top_up(const struct ledger *ledger)
{
    double matches = 0;
    for (size_t i = 0; i < ledger->yeses.count; i++)
        matches += ledger_find(ledger, ledger->yeses.items[i]).asked_in != ASKED_TOP_UP;
    return matches;
}

static bool top_up(struct joining *joining, struct error *err)
{
    struct work *work = joining->work;
    struct ranking *pool = &joining->pool;
    ranking_sort(pool);
    const struct ledger *ledger = &work->question.ledger;
    double calls = (double)(ledger->judged - ledger->judged_in[ASKED_TOP_UP]);
    size_t end = LESSER((size_t)(TOP_UP_SHARE * calls), pool->count);
    size_t most_noes =
        (size_t)ceil(calls * fmin(NOES_IN_MATCHES / fmax(matches_before_top_up(ledger), 1), NOES_SHARE));
    work_step(work, "Topping up", PURPOSE_REFINEMENT, (double)end);
    for (size_t next = 0, dry = 0; next < end && dry < most_noes;) {
        size_t size = LESSER(most_noes / BATCHES_PER_RUN + 1, end - next);
        if (!ask_ranked(work, pool->items + next, size, ASKED_TOP_UP, err))
            return false;
        for (; size > 0; size--)
            dry = ledger_is_yes(ledger, pool->items[next++].pair) ? 0 : dry + 1;
    }
    work_mutex_lock(work);
    work->question.attempt->topped_up = true;
    bool saved = attempt_publish(work, err);
    work_mutex_unlock(work);
    return saved;
}

/* The guarantee does not rest on the top-up, so a cap that cuts it short is no failure. */
static bool forgive_cap(struct work *work, const struct error *err)
{
    if (err->kind != ERROR_STOPPED || progress_cancelled(&work->progress))
        return false;
    work_say(work, "Every survivor is judged, but the top-up, which can only add matches, was cut short: %s",
             err->message);
    return true;
}

bool join_survivors(struct work *work, struct error *err)
{
    struct joining joining = start_joining(work);
    bool ok = test_precision(&joining, err) && judge_survivors(&joining, err) &&
              (top_up(&joining, err) || forgive_cap(work, err));
    free(joining.pool.items);
    return ok;
}
