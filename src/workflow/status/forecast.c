/* Prices, and the method's forecast of what is still to be paid. */
#include "status.h"

#define LARGE_JOIN_PAIRS 2e9

/* Requests that must have been timed before their pace is trusted. */
#define FEWEST_TIMED 20

/* A call that extracts reads one record, and answers at more length than the judge. */
#define EXTRACTION_INPUT 0.7
#define EXTRACTION_OUTPUT_TOKENS 40

double first_rung_draws(const struct work *work, double all_matches)
{
    return (double)work->pairs *
           fmin(ladder_costs_first_ladder(work->ladder_costs).rungs[0].matches / fmax(all_matches, 1), 0.5);
}

bool is_large_join(const struct work *work)
{
    return (double)work->pairs > LARGE_JOIN_PAIRS;
}

double judge_price(const struct work *work)
{
    if (work->settings.judge != JUDGE_MODEL)
        return 0;
    if (!model_settings_name(work->models, ROLE_JUDGE) || !work->settings.condition)
        return NAN;
    return model_settings_price(work->models, ROLE_JUDGE, work->tokens.input, work->tokens.output);
}

double extraction_price(const struct work *work, double calls)
{
    if (calls == 0)
        return 0;
    if (!model_settings_name(work->models, ROLE_EXTRACTOR))
        return NAN;
    return calls * model_settings_price(work->models, ROLE_EXTRACTOR, EXTRACTION_INPUT * work->tokens.input,
                                        EXTRACTION_OUTPUT_TOKENS);
}

bool should_judge_everything(const struct work *work)
{
    return certifier_of(work)->judges_everything(work);
}

struct forecast forecast_of(const struct work *work)
{
    struct forecast forecast = certifier_of(work)->forecast(work);
    double calls = forecast.calibrate_calls + forecast.confirm_calls;
    forecast.seconds =
        work->pace.requests >= FEWEST_TIMED ? calls * work->pace.seconds / work->pace.requests : NAN;
    return forecast;
}
