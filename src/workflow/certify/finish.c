/* The order of the steps, from the design to the join. */
#include "certify.h"

/* Above this share of all pairs, the user is told that no method can be cheap here. */
#define HIGH_FLOOR 0.1

#define LEAST_SAVING 0.1 /* that is worth telling of */
#define OVERTURNED "calibration shows that this will cost much more than was forecast"

static bool is_locked(const struct work *work)
{
    return work->filter.locked;
}

static bool has_scaffold(const struct work *work)
{
    return work->design.scaffold.count > 0;
}

static struct forecast present_forecast(struct work *work)
{
    work_mutex_lock(work);
    struct forecast forecast = forecast_of(work);
    work_mutex_unlock(work);
    return forecast;
}

/* The job's quote has already shown a forecast, so this speaks only if that has changed. */
static void tell_forecast(struct work *work, const struct forecast *quoted)
{
    work_mutex_lock(work);
    struct forecast forecast = forecast_of(work);
    struct buffer text = {0};
    bool is_news = !quoted->known || quoted->total_calls != forecast.total_calls;
    if (forecast.known && is_news && !work_is_done(work))
        describe_forecast(work, &forecast, &text);
    bool few_matches = forecast.floor_share > HIGH_FLOOR + forecast.matches / (double)work->pairs;
    if (!forecast.judge_everything && few_matches)
        buffer_printf(
            &text,
            " With only about %s matches, no method can certify this for much less than %s of all pairs.",
            figure_count(forecast.matches).text, figure_percent(forecast.floor_share).text);
    work_mutex_unlock(work);
    if (text.length > 0)
        work_say(work, "%s", text.data + (*text.data == ' '));
    buffer_dispose(&text);
}

/* What the sweep would take from here. Its standing is derived for the moment only. */
static struct forecast forecast_under_sweep(struct work *work)
{
    const struct certifier *sweep = work->certifiers[METHOD_SWEEP];
    enum method chosen = work->settings.method;
    work->settings.method = METHOD_SWEEP;
    sweep->recompute(work);
    struct forecast forecast = sweep->forecast(work);
    work->settings.method = chosen;
    standing_dispose(&work->standing);
    work_touch(work);
    return forecast;
}

static void tell_saving_of_sweep(struct work *work)
{
    work_mutex_lock(work);
    struct forecast ladder = forecast_of(work);
    struct forecast sweep = forecast_under_sweep(work);
    work_mutex_unlock(work);
    double calls = ladder.calibrate_calls + ladder.confirm_calls;
    double requests = sweep.calibrate_calls + sweep.confirm_calls;
    double saved = 1 - sweep.tokens / (calls * work->question.sizes.single);
    if (!ladder.known || calls == 0)
        return;
    if (saved >= LEAST_SAVING)
        work_say(work,
                 "--method sweep is forecast to save about %s of the tokens from here, with %s requests in "
                 "place of %s.",
                 figure_percent(floor(20 * saved) / 20).text, figure_count(requests).text,
                 figure_count(calls).text);
    else
        work_say(work, "--method sweep is forecast to save little or nothing on this join.");
}

/* The design sample favours matches that look alike. Only the random draws show how many do not. */
static bool check_forecast(struct work *work, bool may_stop, struct error *err)
{
    work_mutex_lock(work);
    struct forecast forecast = forecast_of(work);
    struct buffer text = {0};
    if (work_is_calibrated(work) && forecast.known &&
        forecast.total_calls > FAR_DEARER * work->question.attempt->forecast_calls)
        describe_forecast(work, &forecast, &text);
    work_mutex_unlock(work);
    bool stops = text.length > 0 && may_stop;
    if (stops)
        error_set(err, ERROR_STOPPED, "stopped before the join, as " OVERTURNED "; run again to go on");
    else if (text.length > 0)
        work_say(work, "Note that " OVERTURNED ". %s", text.data);
    buffer_dispose(&text);
    return !stops;
}

/* The last attempt's draws join the design sample first, which may change a scaffold that was searched for.
 */
static bool prepare_attempt(struct work *work, struct error *err)
{
    return sample_absorb_attempt(work, err) && measure_features(work, SCOPE_ALL, err);
}

static bool go_on_calibrating(struct work *work, struct error *err)
{
    return !work_holds(work, is_locked) || work_holds(work, work_is_calibrated) ||
           (measure_features(work, SCOPE_SCAFFOLD, err) && calibrate(work, false, err));
}

bool run_calibrate_stage(struct work *work, struct error *err)
{
    if (work_holds(work, needs_new_attempt) && !prepare_attempt(work, err))
        return false;
    if (work_holds(work, needs_new_attempt) && work_holds(work, has_scaffold) && !lock_scaffold(work, err))
        return false;
    return go_on_calibrating(work, err);
}

bool run_join_stage(struct work *work, struct error *err)
{
    if (work_holds(work, work_is_done))
        return true;
    if (!work_holds(work, work_is_calibrated))
        return judge_everything(work, err);
    return measure_features(work, SCOPE_SCAFFOLD, err) && join_survivors(work, err);
}

bool finish_attempt(struct work *work, const struct job *job, struct error *err)
{
    if (work_holds(work, work_is_done))
        return true;
    bool may_stop = job->attended && !work_holds(work, work_is_calibrated);
    if (!work_holds(work, is_locked) && work->settings.recall < 1 &&
        !ledger_is_half_full(&work->question.ledger)) {
        struct forecast quoted = present_forecast(work);
        if (!run_design(work, true, err) ||
            (!ledger_is_half_full(&work->question.ledger) && !prepare_attempt(work, err)))
            return false;
        tell_forecast(work, &quoted);
        if (work->settings.method == METHOD_LADDER && !job->attended && work->settings.judge != JUDGE_USER)
            tell_saving_of_sweep(work);
    }
    if (!accept_pending(work, err))
        return false;
    if (!work_holds(work, is_locked) && !work_holds(work, should_judge_everything) &&
        !lock_scaffold(work, err))
        return false;
    if (!work_holds(work, should_judge_everything) && !go_on_calibrating(work, err))
        return false;
    return check_forecast(work, may_stop, err) && run_join_stage(work, err);
}
