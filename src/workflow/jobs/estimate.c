/* The calls and dollars that the steps of a job would take. */
#include "job.h"

#include "fdj/propose/propose.h"

/* Rough sizes of the stages that come before any forecast. */
#define SAMPLE_CALLS 2500
#define SWEEP_SAMPLE_CALLS 250
#define USER_SAMPLE_CALLS 300
#define USUAL_ROUNDS 2

void estimate_judging(struct estimate *estimate, double calls)
{
    const struct work *work = estimate->work;
    struct quote *quote = estimate->quote;
    double askable =
        (double)(work->pairs - work->question.ledger.judged + work->question.ledger.undecided.count);
    calls = round(fmin(calls, askable - quote->judge_calls));
    quote->judge_calls += calls;
    quote->calls += calls;
    quote->usd += calls > 0 ? calls * judge_price(work) : 0;
    quote->confirm |= calls > 1 && work->settings.judge != JUDGE_KEY;
}

void estimate_rounds(struct estimate *estimate, double rounds)
{
    const struct work *work = estimate->work;
    struct quote *quote = estimate->quote;
    if (!model_proposes(work))
        return;
    quote->calls += rounds * MODEL_ROUND_CALLS;
    quote->usd += rounds * model_settings_price(work->models, ROLE_PROPOSER, MODEL_ROUND_INPUT_TOKENS,
                                                MODEL_ROUND_OUTPUT_TOKENS);
    quote->confirm = true;
}

void estimate_extraction(struct estimate *estimate, double calls)
{
    const struct work *work = estimate->work;
    struct quote *quote = estimate->quote;
    quote->calls += round(calls);
    quote->usd += extraction_price(work, calls);
    quote->confirm |= calls > 0;
}

/* Before any verdict, suppose one match for each row of the shorter table. */
double guess_matches(const struct work *work)
{
    double rows = LESSER(work->space.rows[LEFT], work->space.rows[RIGHT]);
    return work->question.sample.size > 0 ? fmax(matches_estimate(work), 1)
           : work->space.self             ? rows / 2
                                          : rows;
}

static double sample_calls(const struct work *work)
{
    if (certifier_of(work)->by_rounds)
        return SWEEP_SAMPLE_CALLS;
    if (certifier_of(work)->uniform_sample)
        return (double)work->pairs * drawing_cost(PAPER_SAMPLE_MATCHES, guess_matches(work));
    return work->settings.judge == JUDGE_USER
               ? USER_SAMPLE_CALLS
               : SAMPLE_CALLS + first_rung_draws(work, guess_matches(work)) / 50;
}

void estimate_sample(struct estimate *estimate)
{
    estimate_judging(estimate, sample_calls(estimate->work));
}

void estimate_embedding(struct estimate *estimate)
{
    struct work *work = estimate->work;
    if (may_embed(work))
        buffer_printf(&estimate->remarks,
                      " If shared words miss many matches, embedding the records with %s will add about the "
                      "price of %s.",
                      model_settings_name(work->models, ROLE_EMBEDDER),
                      figure_counted(ceil(embedding_price(work)), "verdict", "verdicts").text);
}

void estimate_design(struct estimate *estimate)
{
    if (estimate->work->question.sample.size == 0)
        estimate_sample(estimate);
    estimate_rounds(estimate, estimate->work->question.sample.designed ? 0 : USUAL_ROUNDS);
}
