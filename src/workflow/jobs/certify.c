/* The jobs that work toward the guarantee: calibrating, climbing, joining, and all that is left. */
#include "job.h"

static bool has_a_lock(const struct work *work, struct error *err)
{
    return !certifier_of(work)->by_rounds ||
           FAIL(err, ERROR_INPUT,
                "the sweep has no separate calibration or join; use run, or set method to ladder");
}

static bool can_calibrate(const struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    if (!has_a_lock(work, err))
        return false;
    if (work->settings.recall == 1 || ledger_is_complete(&work->question.ledger))
        return FAIL(err, ERROR_INPUT, "there is nothing to calibrate when every pair is judged; use run");
    if (!needs_new_attempt(work))
        return true;
    if (work->question.sample.size == 0 ||
        (work->design.scaffold.count == 0 && !needs_measuring(work, SCOPE_ALL)))
        return FAIL(err, ERROR_INPUT,
                    "there is no scaffold to calibrate; design one, or use run to judge every pair");
    if (work->design.scaffold.count > most_clauses(work->settings.recall))
        return FAIL(err, ERROR_INPUT,
                    "this recall target allows at most %zu clauses; remove some, or rebuild",
                    most_clauses(work->settings.recall));
    return spent_delta(work) + work->settings.delta < 1 - 1e-9 ||
           FAIL(err, ERROR_INPUT,
                "a further attempt would leave no confidence at all; lower delta, or use run to judge every "
                "pair");
}

static void estimate_calibration(struct estimate *estimate)
{
    const struct work *work = estimate->work;
    bool guessed = !estimate->forecast.known && !work_is_calibrated(work);
    estimate_judging(estimate, guessed ? first_rung_draws(work, guess_matches(work))
                                       : estimate->forecast.calibrate_calls);
    estimate_extraction(estimate, estimate->forecast.extract_calls);
}

static void warn_of_new_attempt(struct estimate *estimate)
{
    const struct work *work = estimate->work;
    if (spent_delta(work) > 0)
        buffer_printf(&estimate->stakes,
                      " This is a new attempt, and each spends its delta: confidence falls from %s to %s.",
                      promised_confidence(spent_delta(work)).text,
                      promised_confidence(spent_delta(work) + work->settings.delta).text);
}

static void estimate_calibrate(struct estimate *estimate)
{
    estimate_calibration(estimate);
    if (needs_new_attempt(estimate->work))
        warn_of_new_attempt(estimate);
}

static bool run_calibrate(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return run_calibrate_stage(work, err);
}

const struct job_type calibrate_job = {
    .traits = JOB_CERTIFIES,
    .result = RESULT_CERTIFICATE,
    .can_start = can_calibrate,
    .estimate = estimate_calibrate,
    .run = run_calibrate,
};

static bool can_climb(const struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    if (!has_a_lock(work, err))
        return false;
    if (!work_is_calibrated(work))
        return FAIL(err, ERROR_INPUT, "there is no rung to climb from; calibrate first");
    return work->question.attempt->reached < work->question.attempt->ladder.count ||
           FAIL(err, ERROR_INPUT, "this is the top rung; use run to join");
}

static double climb_calls(const struct work *work)
{
    const struct attempt *attempt = work->question.attempt;
    double matches =
        (double)attempt->ladder.rungs[attempt->reached].matches - (double)attempt->drawn.matches.count;
    return (double)work->pairs * drawing_cost(matches, guess_matches(work));
}

static void estimate_climb(struct estimate *estimate)
{
    estimate_judging(estimate, climb_calls(estimate->work));
}

static bool run_climb(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return measure_features(work, SCOPE_SCAFFOLD, err) && calibrate(work, true, err);
}

const struct job_type climb_job = {
    .traits = JOB_CERTIFIES,
    .result = RESULT_CERTIFICATE,
    .can_start = can_climb,
    .estimate = estimate_climb,
    .run = run_climb,
};

static bool can_join(const struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    if (!has_a_lock(work, err))
        return false;
    return work_is_calibrated(work) || should_judge_everything(work) ||
           FAIL(err, ERROR_INPUT,
                "the thresholds are not calibrated; use calibrate, or run for all that is left");
}

static void estimate_join(struct estimate *estimate)
{
    const struct work *work = estimate->work;
    estimate_judging(estimate, estimate->forecast.confirm_calls);
    if (estimate->forecast.known)
        describe_forecast(work, &estimate->forecast, &estimate->text);
    if (work_is_calibrated(work) && !work->filter.certifiable && stage_of(work) != STAGE_DONE)
        buffer_add_text(&estimate->stakes,
                        " A pin is tighter than calibration certified, so the result will not "
                        "be certified; unpin it, or climb, to avoid that.");
}

static bool run_join(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return run_join_stage(work, err);
}

const struct job_type join_job = {
    .traits = JOB_CERTIFIES,
    .result = RESULT_CERTIFICATE,
    .can_start = can_join,
    .estimate = estimate_join,
    .run = run_join,
};

static void estimate_sweep(struct estimate *estimate)
{
    const struct work *work = estimate->work;
    const struct forecast *forecast = &estimate->forecast;
    struct quote *quote = estimate->quote;
    quote->calls = quote->judge_calls = forecast->calibrate_calls + forecast->confirm_calls;
    quote->usd = forecast->usd;
    estimate_embedding(estimate);
    quote->confirm = quote->calls > 1 && work->settings.judge != JUDGE_KEY;
    if (forecast->known)
        describe_forecast(work, forecast, &estimate->text);
    if (work->question.delta_spent > 0 && work->question.sweep.rounds.count == 0 && quote->calls > 0)
        buffer_printf(
            &estimate->stakes,
            " The sweep spends its delta beside that of the earlier calibration: confidence falls to %s.",
            promised_confidence(work->question.delta_spent + work->settings.delta).text);
}

static void estimate_finish(struct estimate *estimate)
{
    estimate->opening = "A first guess, until there is a filter:";
    if (certifier_of(estimate->work)->by_rounds) {
        estimate_sweep(estimate);
        return;
    }
    if (!estimate->forecast.known)
        estimate_design(estimate);
    estimate_calibration(estimate);
    if (!estimate->work->filter.locked && !should_judge_everything(estimate->work))
        warn_of_new_attempt(estimate);
    estimate_join(estimate);
}

static bool run_finish(struct work *work, const struct job *job, struct error *err)
{
    return screen_judge(work, err) && certifier_of(work)->finish(work, job, err);
}

const struct job_type finish_job = {
    .traits = JOB_CERTIFIES,
    .result = RESULT_CERTIFICATE,
    .can_start = can_design,
    .estimate = estimate_finish,
    .run = run_finish,
};
