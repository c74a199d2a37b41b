/* What a user who is present must hear of before more is spent: a judge that says yes to unrelated records,
 * and a forecast that has outgrown the one agreed to. Neither is ever a refusal: running again goes on. */
#include "filing.h"

#define SHOWN_BYTES 70

#define FEW_CALLS 100 /* an overrun of no more than this is not worth stopping for */

static void add_excerpt(struct buffer *text, const struct work *work, pair_id pair, enum side side)
{
    const struct table *table = work->tables.side[side];
    struct buffer cells = {0};
    for (size_t column = 0; column < table->columns.count && cells.length <= SHOWN_BYTES; column++) {
        const char *cell = table_cell(table, pair_row(pair, side), column);
        buffer_printf(&cells, "%s%s", cells.length && *cell ? ", " : "", cell);
    }
    size_t length = text_prefix_length(buffer_text(&cells), SHOWN_BYTES);
    buffer_printf(text, "\"%.*s%s\"", (int)length, buffer_text(&cells), length < cells.length ? "..." : "");
    buffer_dispose(&cells);
}

static void show_unrelated(struct work *work)
{
    const struct unrelated *unrelated = &work->question.unrelated;
    work_say(work,
             "Warning: the judge said yes to %u of %u random pairs that have little in common. If the three "
             "below are no matches, the model is too weak or the condition too vague:",
             unrelated->yeses, unrelated->pairs);
    for (size_t i = 0; i < UNRELATED_EXAMPLES; i++) {
        struct buffer text = {0};
        add_excerpt(&text, work, unrelated->examples[i], LEFT);
        buffer_add_text(&text, " with ");
        add_excerpt(&text, work, unrelated->examples[i], RIGHT);
        work_say(work, "  %s: %s", name_pair(work, unrelated->examples[i]).text, text.data);
        buffer_dispose(&text);
    }
}

static bool check_judge(struct work *work, struct error *err)
{
    unrelated_update(work);
    const struct unrelated *unrelated = &work->question.unrelated;
    if (!unrelated->too_many || work->job.warned_of_judge)
        return true;
    work->job.warned_of_judge = true;
    show_unrelated(work);
    return !work->job.attended ||
           FAIL(err, ERROR_STOPPED,
                "stopped, as the judge said yes to %u of %u random pairs that have little in common; the "
                "messages show three. Change the model or the condition, or run again to go on",
                unrelated->yeses, unrelated->pairs);
}

/* While the design is still improving, its forecast is too high to go by. */
static double calls_to_come(const struct work *work)
{
    if (!work->question.sample.designed && !work->filter.locked)
        return 0;
    struct forecast forecast = forecast_of(work);
    if (work->job.kind == JOB_CALIBRATE)
        return forecast.calibrate_calls;
    return work->job.kind == JOB_CLIMB ? 0 : forecast.calibrate_calls + forecast.confirm_calls;
}

static bool check_forecast(const struct work *work, struct error *err)
{
    double agreed = work->job.agreed_calls;
    if (isinf(agreed))
        return true;
    double calls = (double)work->question.ledger.judged - work->job.judged_before + calls_to_come(work);
    return calls <= fmax(FAR_DEARER * agreed, agreed + FEW_CALLS) ||
           FAIL(err, ERROR_STOPPED,
                "stopped, as this will cost much more than was forecast: about %s %s, not %s; run again to "
                "see the new forecast and go on",
                figure_count(calls).text, calls_word(work, calls), figure_count(agreed).text);
}

bool oversee(struct work *work, struct error *err)
{
    work_mutex_lock(work);
    bool ok = check_judge(work, err) && check_forecast(work, err);
    work_mutex_unlock(work);
    return ok;
}
