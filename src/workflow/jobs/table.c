#include "job.h"

#include <assert.h>

const struct job_type *job_type_of(enum job_kind kind)
{
    static const struct job_type *const types[JOB_COUNT] = {
        [JOB_REFRESH] = &refresh_job, [JOB_DESIGN] = &design_job,       [JOB_SAMPLE] = &sample_job,
        [JOB_PROPOSE] = &propose_job, [JOB_CALIBRATE] = &calibrate_job, [JOB_CLIMB] = &climb_job,
        [JOB_JOIN] = &join_job,       [JOB_FINISH] = &finish_job,       [JOB_RETRY] = &retry_job,
        [JOB_ASK] = &ask_job,         [JOB_REASON] = &reason_job,       [JOB_TRY] = &try_job,
    };
    assert(kind < JOB_COUNT && types[kind]);
    return types[kind];
}

bool job_has(enum job_kind kind, enum job_trait trait)
{
    return job_type_of(kind)->traits & trait;
}

enum job_result job_result(enum job_kind kind)
{
    return job_type_of(kind)->result;
}
