/* Stages 1 to 3 in one go: sample, then propose and sample further for as long as that seems to pay. */
#include "stages.h"

#define MOST_ROUNDS 4

/* The paper's alpha: the design is good enough once refinement costs this little beside calibration. */
#define ENOUGH 0.05

/* A larger sample can lower only the cost of refinement, so further uniform draws may cost this share of
 * that. Each batch must be expected to find at least SMALLEST_STEP matches, since all features are measured
 * again. */
#define SHARE_OF_REFINEMENT 0.12
#define SMALLEST_STEP 8
#define FIRST_STEP 40
#define MOST_UNIFORM_MATCHES 600

static struct cost_estimate present_estimate(struct work *work)
{
    work_mutex_lock(work);
    struct cost_estimate estimate = work->filter.estimate;
    work_mutex_unlock(work);
    return estimate;
}

static uint64_t draws_worth_making(struct work *work)
{
    const struct tally *drawn = &work->question.sample.drawn;
    if (certifier_of(work)->uniform_sample || certifier_of(work)->by_rounds ||
        work->settings.judge == JUDGE_USER || drawn->matches >= MOST_UNIFORM_MATCHES ||
        ledger_is_half_full(&work->question.ledger))
        return 0;
    double per_match = (double)work->pairs / fmax(sample_estimate(work, (struct tally){0}), 1);
    double budget = SHARE_OF_REFINEMENT * present_estimate(work).confirm * (double)work->pairs;
    double draws = fmin(budget - (double)drawn->draws, per_match * fmax(FIRST_STEP, (double)drawn->matches));
    return draws >= SMALLEST_STEP * per_match && draws >= (double)drawn->draws / 2 ? (uint64_t)draws : 0;
}

static bool another_round_may_pay(struct work *work)
{
    const struct sample *sample = &work->question.sample;
    struct cost_estimate estimate = present_estimate(work);
    return sample->rounds < MOST_ROUNDS && !sample->stalled && estimate.confirm > ENOUGH * estimate.calibrate;
}

/* The model is asked at least once if the user chose it by name, or is there to read its ideas. */
static bool next_round(struct work *work, bool unattended, struct error *err)
{
    bool wanted =
        work->question.sample.rounds == 0 && (!unattended || work->settings.proposer == PROPOSER_MODEL);
    return wanted ? propose_round(work, err) : propose_thrifty_round(work, err);
}

static bool refine(struct work *work, bool unattended, struct error *err)
{
    for (;;) {
        if (!measure_features(work, SCOPE_ALL, err))
            return false;
        uint64_t draws = work->question.sample.rounds > 0 ? draws_worth_making(work) : 0;
        if (draws == 0 && work->question.sample.rounds > 0 && !another_round_may_pay(work))
            return true;
        if (!(draws > 0 ? sample_draw_more(work, draws, err) : next_round(work, unattended, err)))
            return false;
    }
}

/* If embeddings are worth making, the first sample missed most matches, and is enlarged by them. */
static bool sample_by_meaning(struct work *work, struct error *err)
{
    return embed_if_it_pays(work, err) &&
           (!embeds_whole_records(work) || work->question.sample.size > 1 || sample_enlarge(work, err));
}

bool run_design(struct work *work, bool unattended, struct error *err)
{
    struct sample *sample = &work->question.sample;
    if (sample->size == 0 && !sample_enlarge(work, err))
        return false;
    if (sample->designed)
        return true;
    if (sample->rounds == 0 && !sample_by_meaning(work, err))
        return false;
    bool pointless =
        sample->matches.count == 0 || (unattended && ledger_is_half_full(&work->question.ledger));
    if (!pointless && !refine(work, unattended, err))
        return false;
    work_mutex_lock(work);
    sample->designed = true;
    bool ok = question_state_save(work, err);
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}

bool accept_pending(struct work *work, struct error *err)
{
    work_mutex_lock(work);
    design_accept_pending(&work->design);
    bool ok = work_save(work, err);
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}
