/* The jobs that prepare a filter: measuring, designing, sampling and proposing. */
#include "job.h"

static void estimate_refresh(struct estimate *estimate)
{
    estimate->not_to_judge = true;
    estimate_extraction(estimate, measuring_calls(estimate->work));
}

static bool run_refresh(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return measure_features(work, SCOPE_ALL, err);
}

const struct job_type refresh_job = {
    .traits = JOB_ONLY_MEASURES,
    .result = RESULT_NONE,
    .estimate = estimate_refresh,
    .run = run_refresh,
};

static bool proposer_is_ready(const struct work *work, struct error *err)
{
    return work->settings.proposer != PROPOSER_MODEL || model_proposes(work) ||
           FAIL(err, ERROR_INPUT,
                "no model is set up to propose features; run fdj doctor, or set proposer to builtin");
}

bool can_design(const struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return work->question.sample.designed || proposer_is_ready(work, err);
}

static void estimate_first_stages(struct estimate *estimate)
{
    struct work *work = estimate->work;
    estimate_design(estimate);
    estimate_embedding(estimate);
    estimate_extraction(estimate, measuring_calls(work));
    if (work->settings.judge == JUDGE_USER)
        buffer_printf(
            &estimate->remarks,
            " A guarantee would then take some %s more; stopping early gives an uncertified result.",
            figure_count(first_rung_draws(work, guess_matches(work))).text);
}

static bool run_first_stages(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return screen_judge(work, err) && run_design(work, false, err) && measure_features(work, SCOPE_ALL, err);
}

const struct job_type design_job = {
    .traits = JOB_PROPOSES,
    .result = RESULT_SAMPLE,
    .can_start = can_design,
    .estimate = estimate_first_stages,
    .run = run_first_stages,
};

static bool run_sample(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return sample_absorb_attempt(work, err) && sample_enlarge(work, err) &&
           measure_features(work, SCOPE_ALL, err);
}

const struct job_type sample_job = {
    .result = RESULT_SAMPLE,
    .estimate = estimate_sample,
    .run = run_sample,
};

static bool can_propose(const struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return proposer_is_ready(work, err) &&
           (work->question.sample.matches.count > 0 ||
            FAIL(err, ERROR_INPUT,
                 "proposals need matches to learn from, and the sample has none; use sample"));
}

static void estimate_propose(struct estimate *estimate)
{
    estimate_refresh(estimate);
    estimate_rounds(estimate, 1);
}

static bool run_propose(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return sample_absorb_attempt(work, err) && propose_round(work, err);
}

const struct job_type propose_job = {
    .traits = JOB_PROPOSES | JOB_TAKES_HINT,
    .result = RESULT_PROPOSALS,
    .can_start = can_propose,
    .estimate = estimate_propose,
    .run = run_propose,
};
