/* A few random pairs, asked first, so that a judge that is plainly too weak is named before it has cost much.
 * state/unrelated.c reads their verdicts. */
#include "stages.h"

#define FIRST_DRAWS 24
#define DRAWS_AFTER_A_YES 128

/* These are the design sample's first draws, which a ladder makes anyway on so many pairs. On fewer, the
 * sample is cheap, and the check waits for it. */
#define MANY_PAIRS 25000

static bool ask_draws(struct work *work, size_t draws, bool *met_yes, struct error *err)
{
    struct random random = sample_stream(work);
    struct pair_list pairs = {0};
    while (pairs.count < draws)
        PUSH(&pairs, pair_draw(work->space, &random));
    bool ok = ask_judge(work, &pairs, ASKED_SAMPLE, err);
    for (size_t i = 0; i < pairs.count; i++)
        *met_yes |= ledger_find(&work->question.ledger, pairs.items[i]).latest == ANSWER_YES;
    pair_list_dispose(&pairs);
    return ok;
}

bool screen_judge(struct work *work, struct error *err)
{
    bool is_due = work->pairs >= MANY_PAIRS ||
                  (certifier_of(work)->by_rounds && work->pairs > (uint64_t)2 * FIRST_DRAWS);
    if (work->settings.judge != JUDGE_MODEL || !is_due || work->question.attempt ||
        work->question.sweep.rounds.count > 0 || work_holds(work, work_is_done))
        return true;
    work_step(work, "Trying the judge on random pairs", PURPOSE_LABELLING, 0);
    bool met_yes = false;
    return ask_draws(work, FIRST_DRAWS, &met_yes, err) &&
           (!met_yes || ask_draws(work, DRAWS_AFTER_A_YES, &met_yes, err));
}
