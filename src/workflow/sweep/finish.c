/* The order of a sweep's steps. Each turn of the loop looks at how things stand, and takes the first step
 * that is due. */
#include "search.h"

/* The ladder is named once it is forecast to cost less than this share of the sweep. */
#define CLEARLY_CHEAPER 0.7

/* Judges the pairs that the user brought from another tool. */
static bool ask_known(struct work *work, struct error *err)
{
    work_step(work, "Judging the known pairs", PURPOSE_REFINEMENT, (double)work->known.count);
    return ask_judge(work, &work->known, ASKED_KNOWN, err);
}

static bool start(struct search *search, struct error *err)
{
    struct work *work = search->work;
    if (!prepare_second_opinions(work, err) || !ask_known(work, err) || !load_waves(search, err))
        return false;
    if (work->settings.recall < 1 && !(run_design(work, true, err) && accept_pending(work, err)))
        return false;
    work_mutex_lock(work);
    work->question.sweep.search.ended = false;
    refresh_standing(work);
    work_mutex_unlock(work);
    search->showing = showing_start(work);
    return work->question.sweep.search.stretches.count > 0 || end_stretch_aside(work, err);
}

static bool judge_rest(struct work *work, struct error *err)
{
    return judge_open_pairs(work, err) && end_stretch_aside(work, err) &&
           ask_second_opinions(work, work->standing.awaiting.count > 0, err);
}

static void tell_form(struct search *search)
{
    struct work *work = search->work;
    const struct standing *standing = &work->standing;
    if (!search->told_form && standing->outlook.next.kind == ROUND_PAIRS && allows_lineups(work) &&
        standing->matches.count >= FEWEST_PLANTS) {
        work_say(work, "For this join, single pairs are forecast to prove the recall for less than lineups "
                       "would, so they are used.");
        search->told_form = true;
    }
    work_mutex_lock(work);
    double ladder = work->filter.measured
                        ? work->filter.estimate.calibrate * (double)work->pairs * single_cost(work)
                        : INFINITY;
    work_mutex_unlock(work);
    struct sweep_position position = position_of(work, standing);
    struct bill least = sweep_bill(&standing->prices, &position, 0);
    if (!search->told_ladder && standing->tally.count == 0 && !counts_rows(work) && ladder > 0 &&
        ladder < CLEARLY_CHEAPER * least.tokens) {
        work_say(work,
                 "The ladder is forecast to prove this join for less: about %s tokens against %s. To use it, "
                 "stop and set method to ladder; the verdicts are kept.",
                 figure_count(roughly(ladder)).text, figure_count(roughly(least.tokens)).text);
        search->told_ladder = true;
    }
}

/* Which yeses before the first round need a second opinion must be settled before it, and never change. */
static bool close_search_before_rounds(struct work *work, struct error *err)
{
    const struct sweep_record *record = &work->question.sweep;
    uint64_t end = record->search.stretches.items[record->search.stretches.count - 1].end;
    return record->rounds.count > 0 || end == work->question.ledger.recorded || end_stretch_aside(work, err);
}

static bool sweep_on(struct search *search, struct error *err)
{
    struct work *work = search->work;
    if (!try_lineups(search, err) || !close_search_before_rounds(work, err) ||
        !ask_second_opinions(work, true, err))
        return false;
    if (target_is_reached(work) || target_is_out_of_reach(work))
        return true;
    if (work->standing.outlook.judge_rest)
        return judge_rest(work, err);
    tell_form(search);
    return begin_round(work, &search->showing, work->standing.outlook.next, err);
}

static bool end_search(struct work *work, struct error *err)
{
    bool disputes_unchecked = work->standing.disputed.count > 0 && !work->question.sweep.second.checked;
    if (work->standing.awaiting.count > 0 || disputes_unchecked)
        return ask_second_opinions(work, true, err);
    work_mutex_lock(work);
    work->question.sweep.search.ended = true;
    return sweep_publish(work, err);
}

static bool take_step(struct search *search, struct error *err)
{
    struct work *work = search->work;
    const struct sweep_record *record = &work->question.sweep;
    if (sweep_open_round(record))
        return finish_round(work, err);
    if (record->search.wave_open)
        return resume_wave(search, err);
    if (work->settings.recall == 1 && work->standing.open_pairs > 0)
        return judge_rest(work, err);
    bool changed = false;
    if (!follow_design(work, &changed, err))
        return false;
    if (changed || (!search_pays(search) && pass_bad_pins(work))) {
        search->pool_is_current = false;
        search->dry_value = 0;
    }
    if (record->search.followed_rounds < record->rounds.count)
        return (search->pool.features.count > 0 || work->standing.hits.count == 0 ||
                rank_pool(search, err)) &&
               search_rows_of_hits(search, err);
    bool searches = search_pays(search);
    if (should_learn(work, !searches) && !short_list_is_due(search)) {
        search->pool_is_current = false;
        return learn_from_matches(work, err);
    }
    if (searches)
        return search_on(search, err);
    if (picks_are_due(work))
        return settle_picks(work, err);
    if (target_is_reached(work) || target_is_out_of_reach(work))
        return end_search(work, err);
    return sweep_on(search, err);
}

static double forecast_total(struct work *work)
{
    work_mutex_lock(work);
    struct spending spent = work_spent(work);
    double total = (double)(spent.input_tokens + spent.output_tokens) + forecast_sweep(work).tokens;
    work_mutex_unlock(work);
    return total;
}

/* Only a model's tokens cost money. */
static bool check_forecast(struct work *work, const struct job *job, double *agreed, struct error *err)
{
    double total = forecast_total(work);
    if (work->settings.judge != JUDGE_MODEL || total <= FAR_DEARER * *agreed || target_is_reached(work))
        return true;
    *agreed = total;
    if (job->attended)
        return FAIL(err, ERROR_STOPPED,
                    "stopped, as this will cost much more than was forecast; run again to see the new "
                    "forecast and go on");
    struct buffer text = {0};
    work_mutex_lock(work);
    struct forecast forecast = forecast_sweep(work);
    describe_forecast(work, &forecast, &text);
    work_mutex_unlock(work);
    work_say(work, "Note that this will cost much more than was forecast. %s", buffer_text(&text));
    buffer_dispose(&text);
    return true;
}

/* A stopped run's last verdicts belong in its plot. A failure to save that is not the one to report. */
static void publish_after_stop(struct work *work)
{
    struct error unsaved;
    work_mutex_lock(work);
    sweep_publish(work, &unsaved);
}

bool finish_sweep(struct work *work, const struct job *job, struct error *err)
{
    if (work_holds(work, work_is_done))
        return true;
    struct search search = {.work = work};
    double agreed = forecast_total(work);
    bool ok = start(&search, err);
    while (ok && !work->question.sweep.search.ended)
        ok = progress_check(&work->progress, err) && take_step(&search, err) &&
             check_forecast(work, job, &agreed, err);
    if (!ok && err->kind == ERROR_STOPPED)
        publish_after_stop(work);
    showing_dispose(&search.showing);
    pool_dispose(&search.pool);
    lineups_dispose(&search.shown);
    return ok;
}
