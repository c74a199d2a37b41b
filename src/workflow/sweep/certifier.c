/* The sweep as a certifier. */
#include "sweep.h"

static bool judges_everything(const struct work *work)
{
    return work->settings.recall == 1;
}

/* A running job reads the standing without the mutex, so an edit beside it renews only the forecast. */
static void recompute(struct work *work)
{
    if (work->busy && work->standing.tallies)
        forecast_standing(work, &work->standing);
    else
        refresh_standing(work);
}

const struct certifier sweep_certifier = {
    .rule = &ladder_rule,
    .by_rounds = true,
    .recompute = recompute,
    .allows = sweep_allows,
    .stage = sweep_stage,
    .judges_everything = judges_everything,
    .assess = assess_sweep,
    .forecast = forecast_sweep,
    .finish = finish_sweep,
    .retry = retry_second_opinions,
    .verify = verify_sweep,
};
