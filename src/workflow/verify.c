/* Recomputing the certificate from the file: the checks that all methods share, then the method's own. */
#include "status/status.h"

#define MISMATCH(...) FAIL(err, ERROR_FAILED, __VA_ARGS__)

static bool check_inputs(struct work *work, struct strings *checked, struct error *err)
{
    if (!text_equal(records_digest(work->tables).hex, work->records.hex))
        return MISMATCH("the records are not those that the session began with");
    strings_add(checked, "The records are those that the session began with.");
    if (work->settings.judge != JUDGE_KEY)
        return true;
    if (!text_equal(key_digest(&work->key).hex, work->judge.hex))
        return MISMATCH("the stored answer key is not the one that judged");
    const struct ledger *ledger = &work->question.ledger;
    size_t agreeing = 0;
    for (size_t i = 0; i < work->key.count; i++) {
        enum answer answer = ledger_find(ledger, work->key.items[i]).latest;
        agreeing += answer == ANSWER_YES;
        if (answer != ANSWER_NONE && answer != ANSWER_YES)
            return MISMATCH("a verdict turns down a pair that the stored answer key holds");
    }
    return agreeing == ledger->yeses.count ||
           MISMATCH("a verdict accepts a pair that the stored answer key lacks");
}

bool work_verify(struct work *work, struct strings *checked, struct strings *limits, struct error *err)
{
    struct guarantee guarantee = guarantee_of(work);
    strings_add(limits, "That the verdicts really came from the judge, or that the judge is right.");
    if (guarantee.shortened)
        strings_printf(
            limits, "That the judge would also say no to the whole records of the %s that it saw shortened.",
            figure_counted((double)guarantee.shortened, "pair", "pairs").text);
    if (!check_inputs(work, checked, err))
        return false;
    if (work_is_calibrated(work) && !work->filter.certifiable && !guarantee.exhaustive)
        return MISMATCH("there is no certificate: a threshold is tighter than the calibration draws certify");
    if (guarantee.state != GUARANTEE_CERTIFIED)
        return MISMATCH("there is no certificate: %s", guarantee.reason);
    if (guarantee.exhaustive) {
        strings_printf(checked, "All %s pairs have a verdict.", figure_count((double)work->pairs).text);
        return true;
    }
    return certifier_of(work)->verify(work, checked, limits, err);
}
