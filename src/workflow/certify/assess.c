/* What an attempt has proved so far. */
#include "certify.h"

#include <stdio.h>

static size_t count_answered(const struct ledger *ledger, const struct pair_list *pairs, enum answer latest)
{
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++)
        count += ledger_find(ledger, pairs->items[i]).latest == latest;
    return count;
}

/* Only a no clears an undecided draw. A later yes is a match that calibration left out, and it stands for
 * others like it that were never drawn, so no retry can reach them. */
static bool draws_are_in_doubt(const struct work *work, struct assessment *assessment)
{
    const struct drawn *drawn = &work->question.attempt->drawn;
    size_t undecided = count_answered(&work->question.ledger, &drawn->undecided, ANSWER_UNDECIDED);
    size_t late = count_answered(&work->question.ledger, &drawn->undecided, ANSWER_YES);
    if (!could_hide_matches(work, undecided + late, drawn->matches.count))
        return false;
    if (could_hide_matches(work, late, drawn->matches.count))
        conclude(
            assessment, PROOF_VOID,
            "%s of calibration's draws proved matches only on a retry, beside the %s that it counted, so "
            "the filter may miss many like them; set recall to 1, or set allow-undecided",
            figure_count((double)late).text, figure_count((double)drawn->matches.count).text);
    else
        ask_for_retry(assessment, "calibration's draws", undecided, drawn->matches.count);
    return true;
}

static void assess_calibration(const struct work *work, struct assessment *assessment)
{
    const struct drawn *drawn = &work->question.attempt->drawn;
    if (assessment->delta >= 1 - 1e-9) {
        conclude(
            assessment, PROOF_VOID,
            "the attempts have spent all confidence; only judging every pair can certify this question now");
    } else if (!work->filter.certifiable) {
        conclude(assessment, PROOF_VOID,
                 "a pinned threshold is tighter than calibration certified; loosen or unpin it");
    } else if (draws_are_in_doubt(work, assessment)) {
        return;
    } else if (!work_is_joined(work)) {
        conclude(assessment, PROOF_AWAITS_JOIN,
                 "it holds once the pairs that pass these thresholds are judged");
    } else {
        conclude(assessment, PROOF_COMPLETE, "it rests on %s matches among %s random draws",
                 figure_count((double)drawn->matches.count).text, figure_count((double)drawn->draws).text);
        if (count_answered(&work->question.ledger, &drawn->undecided, ANSWER_YES) > 0)
            snprintf(assessment->against, sizeof assessment->against,
                     "the judge's first verdicts, not its retries");
    }
}

struct assessment assess_attempt(const struct work *work)
{
    const struct question_state *question = &work->question;
    const struct attempt *attempt = question->attempt;
    bool current = attempt && work->filter.locked;
    /* Without an attempt of their own, the present targets can be had only at the price of one more. */
    double promised = spent_delta(work) + (current ? 0 : work->settings.delta);
    struct assessment assessment = {.delta = attempt ? spent_delta(work) : promised,
                                    .promised_delta = promised,
                                    .seed = current ? attempt->settings.seed : work->settings.seed};
    if (ledger_is_complete(&question->ledger))
        conclude(&assessment, PROOF_COMPLETE,
                 work->pairs ? "every pair was judged" : "there is no pair to judge");
    else if (attempt && work_is_calibrated(work))
        assess_calibration(work, &assessment);
    else if (should_judge_everything(work))
        conclude(&assessment, PROOF_NOT_YET, "it holds once every pair is judged");
    else if (attempt && !current)
        conclude(&assessment, attempt->calibrated ? PROOF_VOID : PROOF_NOT_YET,
                 "the scaffold or a target changed after the lock; undo that, or calibrate again for %s "
                 "confidence",
                 promised_confidence(promised).text);
    else
        conclude(&assessment, PROOF_NOT_YET,
                 attempt ? "calibration has not finished" : "the thresholds are not calibrated");
    return assessment;
}
