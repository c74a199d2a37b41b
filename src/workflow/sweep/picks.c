/* Precision below 1. The search's picks may then go into the output unconfirmed. Before the first round their
 * list is frozen and tested once, on uniform draws, at half of delta. If the test fails, every pick is
 * confirmed after all. */
#include "sweep.h"

#define MOST_DRAWS 2000
#define BATCH 16

/* A test takes about this many draws for each wrong pick that the target allows, so a shorter list is just
 * confirmed. */
#define DRAWS_PER_ALLOWED 8

bool may_leave_picks(const struct work *work)
{
    const struct sweep_record *record = &work->question.sweep;
    return work->settings.precision < 1 && !counts_rows(work) && record->rounds.count == 0 &&
           record->picks.precision == 0 && second_opinion_of(work) != SECOND_ALL;
}

bool picks_are_due(const struct work *work)
{
    const struct picks_record *picks = &work->question.sweep.picks;
    return picks->pairs.count > 0 && (!picks->accepted || work->standing.owed > 0);
}

bool test_picks(struct work *work, bool replay, bool *passed, struct error *err)
{
    const struct picks_record *picks = &work->question.sweep.picks;
    struct random random = random_stream(picks->seed, "picks", 0);
    struct share_test test = share_test_start(picks->precision, picks->delta);
    while (!share_test_passed(&test) &&
           !share_test_hopeless(&test, (unsigned)LESSER(picks->pairs.count, MOST_DRAWS))) {
        pair_id batch[BATCH];
        for (size_t i = 0; i < BATCH; i++)
            batch[i] = picks->pairs.items[random_below(&random, picks->pairs.count)];
        if (!replay && !ask_judge(work, &(struct pair_list){batch, BATCH, BATCH}, ASKED_PICK, err))
            return false;
        for (size_t i = 0; i < BATCH; i++) {
            enum answer answer = ledger_find(&work->question.ledger, batch[i]).first;
            if (answer == ANSWER_NONE)
                return FAIL(err, ERROR_FAILED, "a draw of the precision test has no verdict");
            share_test_add(&test, answer == ANSWER_YES);
        }
    }
    *passed = share_test_passed(&test);
    return true;
}

/* The test's terms are stored first, so that stopping it and changing them cannot buy a second try. */
static bool freeze_picks(struct work *work, struct error *err)
{
    struct picks_record *picks = &work->question.sweep.picks;
    work_mutex_lock(work);
    size_t kept = 0;
    for (size_t i = 0; i < picks->pairs.count; i++)
        if (!ledger_find(&work->question.ledger, picks->pairs.items[i]).first)
            picks->pairs.items[kept++] = picks->pairs.items[i];
    picks->pairs.count = kept;
    picks->precision = work->settings.precision;
    picks->delta = work->settings.delta / 2;
    picks->seed = origin_seed(&work->origin, work->settings.seed);
    return sweep_publish(work, err);
}

static bool confirm_picks(struct work *work, struct error *err)
{
    struct picks_record *picks = &work->question.sweep.picks;
    work_step(work, "Confirming picks", PURPOSE_REFINEMENT, (double)picks->pairs.count);
    if (!ask_judge(work, &picks->pairs, ASKED_PICK, err))
        return false;
    work_mutex_lock(work);
    picks->pairs.count = picks->accepted ? picks->pairs.count : 0;
    return sweep_publish(work, err);
}

bool settle_picks(struct work *work, struct error *err)
{
    struct picks_record *picks = &work->question.sweep.picks;
    bool worth_a_test = may_leave_picks(work) &&
                        (double)picks->pairs.count * (1 - work->settings.precision) >= DRAWS_PER_ALLOWED;
    if (worth_a_test && !freeze_picks(work, err))
        return false;
    if (picks->precision == 0 || picks->tested || picks->pairs.count == 0)
        return confirm_picks(work, err);
    bool passed = false;
    work_step(work, "Testing precision", PURPOSE_REFINEMENT, 0);
    if (!test_picks(work, false, &passed, err))
        return false;
    work_mutex_lock(work);
    picks->tested = true;
    picks->accepted = passed;
    return sweep_publish(work, err);
}
