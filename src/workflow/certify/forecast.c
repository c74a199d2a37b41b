/* What calibrating and joining are still to cost. */
#include "certify.h"

/* A filter is not worth its trouble above this share of all pairs. */
#define POINTLESS_SHARE 0.95

/* What the top-up usually adds, and how much of the design sample survives the filter. */
#define USUAL_TOP_UP 0.05
#define SAMPLE_SURVIVING 0.5

bool filter_is_pointless(const struct work *work)
{
    const struct filter_state *filter = &work->filter;
    if (work_is_calibrated(work))
        return false;
    if (work->settings.recall == 1 || ledger_is_half_full(&work->question.ledger))
        return true;
    if (filter->locked || !work->question.sample.size)
        return false;
    if (work->design.scaffold.count == 0)
        return work->question.sample.designed && filter->measured && *work->search_result.basis.hex;
    return spent_delta(work) + work->settings.delta >= 1 - 1e-9 ||
           (filter->measured && filter->estimate.total >= POINTLESS_SHARE);
}

static double unjudged_survivors(const struct work *work, double share)
{
    const uint64_t *judged_in = work->question.ledger.judged_in;
    double survivors = share * (double)work->pairs;
    double judged = (double)(judged_in[ASKED_JOIN] + judged_in[ASKED_TOP_UP] + judged_in[ASKED_PRECISION]) +
                    share * (double)judged_in[ASKED_CALIBRATION] +
                    fmin(SAMPLE_SURVIVING * (double)judged_in[ASKED_SAMPLE], survivors / 2);
    return fmax(survivors - judged, 0);
}

static void forecast_calibration(const struct work *work, struct forecast *forecast)
{
    const struct cost_estimate *estimate = &work->filter.estimate;
    double to_typical = estimate->typical / fmax(estimate->calibrate + estimate->confirm, 1e-12);
    double calibrate =
        fmax(estimate->calibrate * to_typical,
             fmin(estimate->calibrate, drawing_cost(estimate->ladder.rungs[0].matches, forecast->matches)));
    double draws = calibrate * (double)work->pairs;
    double drawn = work->filter.locked ? (double)work->question.ledger.judged_in[ASKED_CALIBRATION] : 0;
    forecast->calibrate_calls = fmax(draws - drawn, draws / 10);
    forecast->confirm_calls =
        unjudged_survivors(work, fmax(estimate->typical - calibrate, work->filter.passes * (1 - calibrate)));
    if (!work->filter.locked)
        forecast->extract_calls = estimate->extract * (double)work->pairs;
}

/* Under a precision target below 1, the matches themselves need not be judged. */
static double floor_share(const struct settings *settings, double matches, double pairs)
{
    if (settings->recall == 1)
        return 1;
    double share = cost_floor(matches, pairs, settings->recall, settings->delta);
    return settings->precision < 1 ? fmax(share - matches / pairs, 0) : share;
}

struct forecast forecast_attempt(const struct work *work)
{
    const struct ledger *ledger = &work->question.ledger;
    double pairs = (double)work->pairs;
    double unjudged = pairs - (double)ledger->judged;
    bool done = ledger_is_complete(ledger) || work_is_joined(work);
    struct forecast forecast = {.matches = fmax(matches_estimate(work), (double)ledger->yeses.count),
                                .judge_everything = should_judge_everything(work)};
    forecast.known =
        done || forecast.judge_everything || (work->filter.measured && work->design.scaffold.count > 0);
    if (forecast.judge_everything)
        forecast.confirm_calls = unjudged;
    else if (forecast.known && !done && work_is_calibrated(work))
        forecast.confirm_calls = unjudged_survivors(work, work->filter.passes);
    else if (forecast.known && !done)
        forecast_calibration(work, &forecast);
    forecast.calibrate_calls = round(fmin(forecast.calibrate_calls, unjudged));
    if (forecast.known && !done)
        forecast.confirm_calls +=
            USUAL_TOP_UP * ((double)ledger->judged + forecast.calibrate_calls + forecast.confirm_calls);
    forecast.confirm_calls = round(fmin(forecast.confirm_calls, unjudged - forecast.calibrate_calls));

    double calls = forecast.calibrate_calls + forecast.confirm_calls;
    struct spending spent = work_spent(work);
    forecast.total_calls = (double)ledger->judged + calls;
    forecast.tokens = calls * (work->tokens.input + work->tokens.output);
    forecast.usd =
        (calls > 0 ? calls * judge_price(work) : 0) + extraction_price(work, forecast.extract_calls);
    forecast.cap_first = calls > 0 && (spent.usd + forecast.usd > work->settings.caps.usd ||
                                       (double)spent.calls + calls + forecast.extract_calls >
                                           (double)work->settings.caps.calls);
    if (work->question.sample.size > 0 && pairs > 0)
        forecast.floor_share = floor_share(&work->settings, round(forecast.matches), pairs);
    return forecast;
}
