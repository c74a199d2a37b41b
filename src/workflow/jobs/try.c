/* Trying the condition on a few pairs; see preview.h. */
#include "../audit/audit.h"
#include "job.h"

static bool can_try(const struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return work->settings.judge != JUDGE_USER ||
           FAIL(err, ERROR_INPUT,
                "you are the judge here, so there are no verdicts to try; set judge model first");
}

/* A request for a reason is priced as one for a verdict, whose records it repeats. */
static void estimate_try(struct estimate *estimate)
{
    estimate_judging(estimate, preview_calls(estimate->work));
}

static bool run_try(struct work *work, const struct job *job, struct error *err)
{
    (void)job;
    return preview_run(work, err);
}

const struct job_type try_job = {
    .result = RESULT_PREVIEW,
    .can_start = can_try,
    .estimate = estimate_try,
    .run = run_try,
};
