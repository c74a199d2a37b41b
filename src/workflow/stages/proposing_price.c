/* Whether paying a model for features can repay itself. No feature can save more than the gap between the
 * present forecast and that of a perfect filter, and most close only a part of it. */
#include "proposing.h"

#define LIKELY_SHARE_SAVED (1.0 / 3)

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

double proposing_allowance(const struct evidence *evidence, const struct scaffold *scaffold)
{
    double gap = estimate_cost(evidence, scaffold, NULL).total - perfect_cost(evidence);
    return LIKELY_SHARE_SAVED * fmax(gap, 0) * evidence->pairs;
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
