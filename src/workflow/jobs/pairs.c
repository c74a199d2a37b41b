/* The jobs that ask about particular pairs. */
#include "job.h"

static void estimate_retry(struct estimate *estimate)
{
    estimate_judging(estimate, (double)(estimate->work->question.ledger.undecided.count +
                                        estimate->work->standing.doubtful.count));
}

static bool run_retry(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return ask_about_undecided(work, err) &&
           (!certifier_of(work)->retry || certifier_of(work)->retry(work, err));
}

const struct job_type retry_job = {
    .result = RESULT_UNDECIDED,
    .estimate = estimate_retry,
    .run = run_retry,
};

static void estimate_one_call(struct estimate *estimate)
{
    estimate_judging(estimate, 1);
}

static bool run_ask(struct work *work, const struct job *job, struct error *err)
{
    pair_id pair = job->pair;
    work_step(work, "Asking the judge", PURPOSE_LABELLING, 1);
    return ask_judge(work, &(struct pair_list){&pair, 1, 1}, ASKED_BY_HAND, err);
}

const struct job_type ask_job = {
    .traits = JOB_TAKES_PAIR,
    .result = RESULT_VERDICT,
    .estimate = estimate_one_call,
    .run = run_ask,
};

static bool can_explain(const struct work *work, const struct job *job, struct error *err)
{
    enum answer answer = ledger_find(&work->question.ledger, job->pair).latest;
    if (work->settings.judge != JUDGE_MODEL)
        return FAIL(err, ERROR_INPUT,
                    "only a model can be asked for its reason, and the judge here is not one");
    return answer == ANSWER_YES || answer == ANSWER_NO ||
           FAIL(err, ERROR_INPUT, "the judge has not decided this pair; use ask or retry first");
}

static bool run_reason(struct work *work, const struct job *job, struct error *err)
{
    return ask_for_reason(work, job->pair, err);
}

const struct job_type reason_job = {
    .traits = JOB_TAKES_PAIR,
    .result = RESULT_REASON,
    .can_start = can_explain,
    .estimate = estimate_one_call,
    .run = run_reason,
};
