/* Each job as a sequence of stages. */
#include "certify/certify.h"
#include "quote.h"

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
        return run_calibrate_stage(work, err);
    case JOB_CLIMB:
        return measure_features(work, SCOPE_SCAFFOLD, err) && calibrate(work, true, err);
    case JOB_JOIN:
        return run_join_stage(work, err);
    case JOB_FINISH:
        return certifier_of(work)->finish(work, job, err);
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
