/* Each job as a sequence of stages. */
#include "certify/certify.h"
#include "quote.h"

/* Above this share of all pairs, the user is told that no method can be cheap here. */
#define HIGH_FLOOR 0.1

/* A forecast that calibration multiplies by more than this is told again. */
#define FAR_DEARER 1.5
#define OVERTURNED "calibration shows that this will cost much more than was forecast"

static bool holds(struct work *work, bool (*test)(const struct work *work))
{
    work_mutex_lock(work);
    bool result = test(work);
    work_mutex_unlock(work);
    return result;
}

static bool is_locked(const struct work *work)
{
    return work->filter.locked;
}

static bool is_done(const struct work *work)
{
    return stage_of(work) == STAGE_DONE;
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

/* The job's quote has given the forecast as it stood, so only a new one is told. */
static void tell_forecast(struct work *work, const struct forecast *quoted)
{
    work_mutex_lock(work);
    struct forecast forecast = forecast_of(work);
    struct buffer text = {0};
    bool is_news = !quoted->known || quoted->total_calls != forecast.total_calls;
    if (forecast.known && is_news && !is_done(work))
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

static bool accept_pending(struct work *work, struct error *err)
{
    work_mutex_lock(work);
    design_accept_pending(&work->design);
    bool ok = work_save(work, err);
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}

/* The last attempt's draws join the design sample first, which may change a scaffold that was searched for.
 */
static bool prepare_attempt(struct work *work, struct error *err)
{
    return sample_absorb_attempt(work, err) && measure_features(work, SCOPE_ALL, err);
}

static bool go_on_calibrating(struct work *work, struct error *err)
{
    return !holds(work, is_locked) || holds(work, work_is_calibrated) ||
           (measure_features(work, SCOPE_SCAFFOLD, err) && calibrate(work, false, err));
}

static bool run_calibrate(struct work *work, struct error *err)
{
    if (holds(work, needs_new_attempt) && !prepare_attempt(work, err))
        return false;
    if (holds(work, needs_new_attempt) && holds(work, has_scaffold) && !lock_scaffold(work, err))
        return false;
    return go_on_calibrating(work, err);
}

static bool run_join(struct work *work, struct error *err)
{
    if (holds(work, is_done))
        return true;
    if (!holds(work, work_is_calibrated))
        return judge_everything(work, err);
    return measure_features(work, SCOPE_SCAFFOLD, err) && join_survivors(work, err);
}

static bool run_finish(struct work *work, bool attended, struct error *err)
{
    if (holds(work, is_done))
        return true;
    bool may_stop = attended && !holds(work, work_is_calibrated);
    if (!holds(work, is_locked) && work->settings.recall < 1 &&
        !ledger_is_half_full(&work->question.ledger)) {
        struct forecast quoted = present_forecast(work);
        if (!run_design(work, true, err) ||
            (!ledger_is_half_full(&work->question.ledger) && !prepare_attempt(work, err)))
            return false;
        tell_forecast(work, &quoted);
    }
    if (!accept_pending(work, err))
        return false;
    if (!holds(work, is_locked) && !holds(work, should_judge_everything) && !lock_scaffold(work, err))
        return false;
    if (!holds(work, should_judge_everything) && !go_on_calibrating(work, err))
        return false;
    return check_forecast(work, may_stop, err) && run_join(work, err);
}

static bool run_job(struct work *work, const struct job *job, struct error *err)
{
    pair_id pair = job->pair;
    switch (job->kind) {
    case JOB_REFRESH:
        return measure_features(work, SCOPE_ALL, err);
    case JOB_DESIGN:
        return run_design(work, false, err) && measure_features(work, SCOPE_ALL, err);
    case JOB_SAMPLE:
        return sample_absorb_attempt(work, err) && sample_enlarge(work, err) &&
               measure_features(work, SCOPE_ALL, err);
    case JOB_PROPOSE:
        return sample_absorb_attempt(work, err) && propose_round(work, err);
    case JOB_CALIBRATE:
        return run_calibrate(work, err);
    case JOB_CLIMB:
        return measure_features(work, SCOPE_SCAFFOLD, err) && calibrate(work, true, err);
    case JOB_JOIN:
        return run_join(work, err);
    case JOB_FINISH:
        return run_finish(work, job->attended, err);
    case JOB_RETRY:
        return ask_about_undecided(work, err);
    case JOB_ASK:
        work_step(work, "Asking the judge", PURPOSE_LABELLING, 1);
        return ask_judge(work, &(struct pair_list){&pair, 1, 1}, ASKED_BY_HAND, err);
    default:
        return ask_for_reason(work, pair, err);
    }
}

static void set_busy(struct work *work, bool busy)
{
    work->busy = busy;
    work_step(work, busy ? "Starting" : NULL, PURPOSE_LABELLING, 0);
}

bool work_run(struct work *work, const struct job *job, struct error *err)
{
    work_mutex_lock(work);
    bool ok = job_can_start(work, job, err);
    if (ok)
        set_busy(work, true);
    work_mutex_unlock(work);
    if (!ok)
        return false;
    ok = work->pairs == 0 || run_job(work, job, err);
    drop_spares(work);
    work_mutex_lock(work);
    work_recompute(work);
    set_busy(work, false);
    work_mutex_unlock(work);
    return ok;
}
