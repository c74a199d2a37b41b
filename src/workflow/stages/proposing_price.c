/* Whether paying a model for features can repay itself. No feature can save more than the gap between the
 * present forecast and that of a perfect filter, and most close only a part of it. */
#include "proposing.h"

#define LIKELY_SHARE_SAVED (1.0 / 3)
#define HOPED_MATCHES_A_ROW 0.6 /* of the shorter table */

/* The forecast for a feature that passes every match and nothing else. */
static double perfect_cost(const struct evidence *evidence)
{
    float share = (float)fmin(evidence->all_matches / evidence->pairs, 1);
    float *match_shares = xcalloc(evidence->matches.count, sizeof *match_shares);
    for (size_t i = 0; i < evidence->matches.count; i++)
        match_shares[i] = share;
    struct evidence perfect = *evidence;
    perfect.matches.shares = (const float *[]){match_shares};
    perfect.probe =
        (struct measured_pairs){(const float *[]){(float[]){share, 1}}, (float[]){share, 1 - share}, 2};
    perfect.extraction = (double[]){0};
    double cost = estimate_cost(&perfect, &(struct scaffold){{{{0}, 1}}, 1}, NULL).total;
    free(match_shares);
    return cost;
}

static double in_questions(const struct work *work, struct bill bill)
{
    return bill_cost(bill) / bill_cost((struct bill){work->question.sizes.single, 1});
}

/* What the matches that hits say are missing add to the rounds. With a share r of the shortfall missing,
 * rounds cost 1 / (1 - r + r ln r) times their least. Needs the mutex. */
static double cost_of_missing(const struct work *work)
{
    const struct standing *standing = &work->standing;
    double r =
        standing->hits.count > 0 ? standing->outlook.missing / fmax((double)standing->shortfall, 1) : 0;
    double avoidable = r >= 1 ? 1 : r > 0 ? r - r * log(r) : 0;
    return avoidable * in_questions(work, standing->to_sweep);
}

/* The sweep's own gap: what its search will spend on non-matches, and the cost of missing matches. */
static double sweep_gap(struct work *work)
{
    work_mutex_lock(work);
    const struct standing *standing = &work->standing;
    double to_find = fmax(standing->all_matches - (double)standing->kept, 0);
    double gap = fmax(in_questions(work, standing->to_search) - to_find, 0) + cost_of_missing(work);
    work_mutex_unlock(work);
    return gap;
}

/* Only the ladder's forecast takes `scaffold` into account, and only the sweep's allows for lineups, which
 * make non-matches cheap. So under the sweep the smaller of the two gaps counts. */
double proposing_allowance(struct work *work, const struct evidence *evidence,
                           const struct scaffold *scaffold)
{
    double gap =
        fmax(estimate_cost(evidence, scaffold, NULL).total - perfect_cost(evidence), 0) * evidence->pairs;
    return LIKELY_SHARE_SAVED * (certifier_of(work)->by_rounds ? fmin(gap, sweep_gap(work)) : gap);
}

/* Embeddings seldom sharpen what shared words already find, so only missed matches count. Before any round,
 * the sign of those is that few rows of the first sample found a partner. Rounds cost less in proportion as
 * more matches are known. */
double embedding_allowance(struct work *work)
{
    double rows = LESSER(work->space.rows[LEFT], work->space.rows[RIGHT]) / (work->space.self ? 2.0 : 1.0);
    work_mutex_lock(work);
    double unfound = fmax(1 - sample_estimate(work, (struct tally){0}) / (HOPED_MATCHES_A_ROW * rows), 0);
    double gap = work->question.sample.rounds > 0 ? cost_of_missing(work)
                                                  : unfound * in_questions(work, work->standing.to_sweep);
    work_mutex_unlock(work);
    return LIKELY_SHARE_SAVED * gap;
}

/* In dollars where both models have a price, and else in tokens. An answer key stands in for a model, and a
 * person's time is worth more than any round. */
double model_round_price(const struct work *work)
{
    if (work->settings.judge == JUDGE_USER)
        return 1;
    double round = model_settings_price(work->models, ROLE_PROPOSER, MODEL_ROUND_INPUT_TOKENS,
                                        MODEL_ROUND_OUTPUT_TOKENS);
    double question = judge_price(work);
    if (round > 0 && question > 0)
        return round / question;
    return (MODEL_ROUND_INPUT_TOKENS + MODEL_ROUND_OUTPUT_TOKENS) /
           fmax(work->tokens.input + work->tokens.output, 1);
}
