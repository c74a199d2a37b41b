/* Forecasts in words. */
#include "status.h"

const char *calls_word(const struct work *work, double calls)
{
    static const char *const words[][2] = {
        [JUDGE_MODEL] = {"call", "calls"},
        [JUDGE_KEY] = {"question to the answer key", "questions to the answer key"},
        [JUDGE_USER] = {"answer from you", "answers from you"}};
    if (work->settings.judge == JUDGE_MODEL && certifier_of(work)->by_rounds)
        return round(calls) == 1 ? "request" : "requests";
    return words[work->settings.judge][round(calls) != 1];
}

void add_price(struct buffer *text, double usd)
{
    if (isnan(usd))
        buffer_add_text(text, ", at an unknown price");
    else if (usd > 0)
        buffer_printf(text, ", about %s", figure_dollars(usd).text);
}

void describe_forecast(const struct work *work, const struct forecast *forecast, struct buffer *text)
{
    double calls = forecast->calibrate_calls + forecast->confirm_calls + forecast->extract_calls;
    if (forecast->judge_everything)
        buffer_printf(text, "No filter would be much cheaper than judging every pair: %s more %s",
                      figure_count(calls).text, calls_word(work, calls));
    else
        buffer_printf(text, "Finishing will take about %s more %s", figure_count(calls).text,
                      calls_word(work, calls));
    add_price(text, forecast->usd);
    if (forecast->seconds >= 90)
        buffer_printf(text, ", in about %s minutes", figure_count(forecast->seconds / 60).text);
    if (!forecast->judge_everything && !certifier_of(work)->by_rounds)
        buffer_printf(text, " (%s of all pairs in the end)",
                      figure_percent(forecast->total_calls / (double)work->pairs).text);
    buffer_add_text(text,
                    forecast->cap_first
                        ? ". A cap will stop the work before that; raise max-cost or max-calls to finish."
                        : ".");
}
