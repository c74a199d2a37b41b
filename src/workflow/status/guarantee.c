/* The one place that says "certified". */
#include "status.h"

#include <stdio.h>

/* Undecided pairs may number this part of the yeses. Matches are rare, so a few could hide many. */
#define UNDECIDED_SHARE 0.1

struct figure promised_confidence(double delta)
{
    return figure_promise(fmax(1 - delta, 0));
}

static void conclude(struct guarantee *guarantee, enum guarantee_state state, const char *format, ...)
    PRINTF_LIKE(3, 4);

static void conclude(struct guarantee *guarantee, enum guarantee_state state, const char *format, ...)
{
    guarantee->state = state;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(guarantee->reason, sizeof guarantee->reason, format, arguments);
    va_end(arguments);
}

static void write_promise(struct guarantee *guarantee, const struct settings *settings, double delta)
{
    char precision[80] = "";
    if (settings->precision < 1)
        snprintf(precision, sizeof precision, " and precision at least %s",
                 figure_promise(settings->precision).text);
    if (guarantee->exhaustive || settings->recall == 1)
        snprintf(guarantee->promise, sizeof guarantee->promise, "recall 100%%");
    else
        snprintf(guarantee->promise, sizeof guarantee->promise, "recall at least %.8s%s at %.12s confidence",
                 figure_promise(settings->recall).text, precision, promised_confidence(delta).text);
}

static size_t count_answered(const struct ledger *ledger, const struct pair_list *pairs, enum answer latest)
{
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++)
        count += ledger_find(ledger, pairs->items[i]).latest == latest;
    return count;
}

static bool could_hide_matches(const struct work *work, size_t doubtful, size_t matches)
{
    return !work->settings.allow_undecided && (double)doubtful > UNDECIDED_SHARE * (double)matches;
}

static void ask_for_retry(struct guarantee *guarantee, const char *among, size_t undecided, size_t matches)
{
    conclude(guarantee, GUARANTEE_VOID,
             "%s of %s stayed undecided beside %s matches, which could hide many more; retry them, or set "
             "allow-undecided",
             figure_count((double)undecided).text, among, figure_count((double)matches).text);
}

/* Only a no clears an undecided draw. A later yes is a match that calibration left out, and it stands for
 * others like it that were never drawn, so no retry can reach them. */
static bool draws_are_in_doubt(const struct work *work, struct guarantee *guarantee)
{
    const struct drawn *drawn = &work->question.attempt->drawn;
    size_t undecided = count_answered(&work->question.ledger, &drawn->undecided, ANSWER_UNDECIDED);
    size_t late = count_answered(&work->question.ledger, &drawn->undecided, ANSWER_YES);
    if (!could_hide_matches(work, undecided + late, drawn->matches.count))
        return false;
    if (could_hide_matches(work, late, drawn->matches.count))
        conclude(
            guarantee, GUARANTEE_VOID,
            "%s of calibration's draws proved matches only on a retry, beside the %s that it counted, so "
            "the filter may miss many like them; set recall to 1, or set allow-undecided",
            figure_count((double)late).text, figure_count((double)drawn->matches.count).text);
    else
        ask_for_retry(guarantee, "calibration's draws", undecided, drawn->matches.count);
    return true;
}

static void certify(const struct work *work, struct guarantee *guarantee, const char *grounds)
{
    const struct ledger *ledger = &work->question.ledger;
    struct buffer text = {0};
    if (!guarantee->exhaustive &&
        count_answered(ledger, &work->question.attempt->drawn.undecided, ANSWER_YES))
        buffer_add_text(&text, "it is measured against the judge's first verdicts, not its retries");
    else if (ledger->undecided.count > 0)
        buffer_add_text(&text, "it covers the judge's yeses");
    else
        buffer_add_text(&text, "it is measured against the judge's verdicts");
    size_t overruled = count_overruled(work);
    if (overruled > 0)
        buffer_printf(&text, ", before %s by hand",
                      figure_counted((double)overruled, "overruling", "overrulings").text);
    if (ledger->undecided.count > 0)
        buffer_printf(&text, ", and %s stayed undecided", figure_count((double)ledger->undecided.count).text);
    conclude(guarantee, GUARANTEE_CERTIFIED, "%s; %s", grounds, buffer_text(&text));
    buffer_dispose(&text);
}

/* The draws cannot vouch for a judge that stopped answering after them, so all pairs asked are counted too.
 */
static void assess_result(const struct work *work, struct guarantee *guarantee, const char *grounds)
{
    const struct ledger *ledger = &work->question.ledger;
    size_t matches = ledger->yeses.count + (ledger->undecided.count > 0 ? count_inferred(work) : 0);
    if (could_hide_matches(work, ledger->undecided.count, matches))
        ask_for_retry(guarantee, "the pairs", ledger->undecided.count, matches);
    else
        certify(work, guarantee, grounds);
}

static void assess_calibration(const struct work *work, struct guarantee *guarantee)
{
    const struct attempt *attempt = work->question.attempt;
    const struct drawn *drawn = &attempt->drawn;
    if (guarantee->delta >= 1 - 1e-9) {
        conclude(
            guarantee, GUARANTEE_VOID,
            "the attempts have spent all confidence; only judging every pair can certify this question now");
    } else if (!work->filter.certifiable) {
        conclude(guarantee, GUARANTEE_VOID,
                 "a pinned threshold is tighter than calibration certified; loosen or unpin it");
    } else if (draws_are_in_doubt(work, guarantee)) {
        return;
    } else if (!work_is_joined(work)) {
        conclude(guarantee, GUARANTEE_CALIBRATED,
                 "it holds once the pairs that pass these thresholds are judged");
    } else {
        char grounds[200];
        snprintf(grounds, sizeof grounds, "it rests on %s matches among %s random draws",
                 figure_count((double)drawn->matches.count).text, figure_count((double)drawn->draws).text);
        assess_result(work, guarantee, grounds);
    }
}

struct guarantee guarantee_of(const struct work *work)
{
    const struct question_state *found = &work->question;
    bool current = found->attempt && work->filter.locked;
    struct guarantee guarantee = {.delta = found->attempt ? found->delta_spent : work->settings.delta,
                                  .seed = current ? found->attempt->settings.seed : work->settings.seed,
                                  .exhaustive = ledger_is_complete(&found->ledger)};
    if (guarantee.exhaustive) {
        assess_result(work, &guarantee, work->pairs ? "every pair was judged" : "there is no pair to judge");
    } else if (found->attempt && work_is_calibrated(work)) {
        assess_calibration(work, &guarantee);
    } else if (should_judge_everything(work)) {
        conclude(&guarantee, GUARANTEE_NOT_YET, "it holds once every pair is judged");
    } else if (found->attempt && !current) {
        conclude(&guarantee, found->attempt->calibrated ? GUARANTEE_VOID : GUARANTEE_NOT_YET,
                 "the scaffold or a target changed after the lock; undo that, or calibrate again for %s "
                 "confidence",
                 promised_confidence(found->delta_spent + work->settings.delta).text);
    } else {
        conclude(&guarantee, GUARANTEE_NOT_YET,
                 found->attempt ? "calibration has not finished" : "the thresholds are not calibrated");
    }
    /* Without an attempt of their own, the present targets can be had only at the price of one more. */
    write_promise(&guarantee, &work->settings, found->delta_spent + (current ? 0 : work->settings.delta));
    return guarantee;
}
