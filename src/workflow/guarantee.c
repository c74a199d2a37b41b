/* The one place that says "certified". */
#include "state.h"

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

static void write_promise(struct guarantee *guarantee, const struct settings *settings)
{
    char precision[80] = "";
    if (settings->precision < 1)
        snprintf(precision, sizeof precision, " and precision at least %s",
                 figure_promise(settings->precision).text);
    if (guarantee->exhaustive || settings->recall == 1)
        snprintf(guarantee->promise, sizeof guarantee->promise, "recall 100%%, by judging every pair");
    else
        snprintf(guarantee->promise, sizeof guarantee->promise, "recall at least %.8s%s at %.12s confidence",
                 figure_promise(settings->recall).text, precision,
                 promised_confidence(guarantee->delta).text);
}

static size_t still_undecided(const struct ledger *ledger, const struct pair_list *pairs)
{
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++)
        count += ledger_find(ledger, pairs->items[i]).latest == ANSWER_UNDECIDED;
    return count;
}

static bool too_many_undecided(const struct work *work, struct guarantee *guarantee, size_t undecided,
                               size_t yeses)
{
    if (work->settings.allow_undecided || (double)undecided <= UNDECIDED_SHARE * (double)yeses)
        return false;
    conclude(
        guarantee, GUARANTEE_VOID,
        "%s %s undecided beside %s yeses, which could hide many matches; retry them, or set allow-undecided",
        figure_count((double)undecided).text,
        guarantee->exhaustive ? "of the pairs stayed" : "of calibration's draws stayed",
        figure_count((double)yeses).text);
    return true;
}

static void certify(const struct work *work, struct guarantee *guarantee, const char *grounds)
{
    size_t undecided = work->found.ledger.undecided.count;
    if (undecided > 0)
        conclude(guarantee, GUARANTEE_CERTIFIED, "%s; it covers the judge's yeses, and %s stayed undecided",
                 grounds, figure_count((double)undecided).text);
    else
        conclude(guarantee, GUARANTEE_CERTIFIED, "%s; it is measured against the judge's verdicts", grounds);
}

static void judge_calibration(const struct work *work, struct guarantee *guarantee)
{
    const struct attempt *attempt = work->found.attempt;
    const struct drawn *drawn = &attempt->drawn;
    if (guarantee->delta >= 1 - 1e-9) {
        conclude(
            guarantee, GUARANTEE_VOID,
            "the attempts have spent all confidence; only judging every pair can certify this question now");
    } else if (!work->layout.certifiable) {
        conclude(guarantee, GUARANTEE_VOID,
                 "a pinned threshold is tighter than calibration certified; loosen or unpin it");
    } else if (too_many_undecided(work, guarantee, still_undecided(&work->found.ledger, &drawn->undecided),
                                  drawn->matches.count)) {
        return;
    } else if (!layout_is_joined(work)) {
        conclude(guarantee, GUARANTEE_CALIBRATED,
                 "it holds once the pairs that pass these thresholds are judged");
    } else {
        char grounds[200];
        snprintf(grounds, sizeof grounds, "it rests on %s matches among %s random draws",
                 figure_count((double)drawn->matches.count).text, figure_count((double)drawn->draws).text);
        certify(work, guarantee, grounds);
    }
}

struct guarantee guarantee_of(const struct work *work)
{
    const struct findings *found = &work->found;
    struct guarantee guarantee = {.delta = found->attempt ? found->delta_spent : work->settings.delta,
                                  .exhaustive = ledger_is_complete(&found->ledger)};
    if (guarantee.exhaustive) {
        if (!too_many_undecided(work, &guarantee, found->ledger.undecided.count, found->ledger.yeses.count))
            certify(work, &guarantee, work->pairs ? "every pair was judged" : "there is no pair to judge");
    } else if (found->attempt && layout_is_calibrated(work)) {
        judge_calibration(work, &guarantee);
    } else if (should_judge_everything(work)) {
        conclude(&guarantee, GUARANTEE_NOT_YET, "it holds once every pair is judged");
    } else if (found->attempt && !work->layout.locked) {
        conclude(&guarantee, found->attempt->calibrated ? GUARANTEE_VOID : GUARANTEE_NOT_YET,
                 "the scaffold or a target changed after the lock; undo that, or calibrate again for %s "
                 "confidence",
                 promised_confidence(found->delta_spent + work->settings.delta).text);
    } else {
        conclude(&guarantee, GUARANTEE_NOT_YET,
                 found->attempt ? "calibration has not finished" : "the thresholds are not calibrated");
    }
    write_promise(&guarantee, &work->settings);
    return guarantee;
}
