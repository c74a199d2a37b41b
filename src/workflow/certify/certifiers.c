/* Ladder and paper as certifiers. */
#include "certify.h"

static enum stage attempt_stage(const struct work *work)
{
    if (ledger_is_complete(&work->question.ledger) ||
        (work_is_joined(work) && work->question.attempt->topped_up))
        return STAGE_DONE;
    if (work_is_calibrated(work) || filter_is_pointless(work))
        return STAGE_JOIN;
    return work->filter.locked ? STAGE_CALIBRATE : design_stage(work);
}

#define BY_ATTEMPTS                                                                                          \
    .stage = attempt_stage, .judges_everything = filter_is_pointless, .assess = assess_attempt,              \
    .forecast = forecast_attempt, .finish = finish_attempt, .verify = verify_attempt

const struct certifier ladder_certifier = {.rule = &ladder_rule, BY_ATTEMPTS};
const struct certifier paper_certifier = {.rule = &paper_rule, .uniform_sample = true, BY_ATTEMPTS};
