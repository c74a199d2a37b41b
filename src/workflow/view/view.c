/* The view. Features and scaffold are rebuilt when the filter changes, and the counters after every verdict.
 */
#include "view.h"

#include "fdj/base/numbers.h"

#include <string.h>

unsigned cover_bin(double cost)
{
    unsigned bin = cost > 0;
    while (bin > 0 && bin + 1 < COVER_BINS && cost > pow(10, bin))
        bin++;
    return bin;
}

/* Of the lesser of the two costs; `other` may be NULL. */
static struct cover summarise(const double *costs, const double *other, size_t count)
{
    struct cover cover = {0};
    double *sorted = xcalloc(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = other ? fmin(costs[i], other[i]) : costs[i];
        cover.bins[cover_bin(sorted[i])]++;
    }
    sort_doubles(sorted, count);
    if (count > 0) {
        cover.median = sorted[count / 2];
        cover.worst = sorted[count - 1];
    }
    free(sorted);
    return cover;
}

const struct measure *measure_of(const struct work *work, size_t feature)
{
    return measurements_get(work->measurements, work->design.features.items[feature].definition);
}

/* For each sampled match, the lowest cost to cover among features that are accepted or in `state`. */
static double *cover_under(const struct work *work, enum feature_state state)
{
    size_t count = work->measurements ? work->measurements->matches.count : 0;
    double *costs = xcalloc(count, sizeof *costs);
    for (size_t i = 0; i < count; i++)
        costs[i] = (double)work->pairs;
    for (size_t f = 0; f < work->design.features.count; f++) {
        enum feature_state own = work->design.features.items[f].state;
        const struct measure *measure = own == state || own == FEATURE_ACCEPTED ? measure_of(work, f) : NULL;
        for (size_t i = 0; measure && i < count; i++)
            costs[i] = fmin(costs[i], measure->cover[i]);
    }
    return costs;
}

static struct feature_view show_feature(const struct work *work, size_t index)
{
    const struct design_feature *candidate = &work->design.features.items[index];
    const struct measure *measure = candidate->problem ? NULL : measure_of(work, index);
    struct feature_view shown = {.name = candidate->name,
                                 .definition = candidate->definition,
                                 .description = candidate->description,
                                 .veto_reason = candidate->veto_reason,
                                 .problem = measure ? measure->problem : candidate->problem,
                                 .state = candidate->state,
                                 .origin = candidate->origin,
                                 .round = candidate->round,
                                 .edited = candidate->edited,
                                 .in_scaffold = scaffold_find(&work->design.scaffold, index) >= 0};
    if (measure && measure->feature) {
        shown.feature = measure->feature;
        shown.alone = summarise(measure->cover, NULL, work->view.sample_matches);
        shown.with_accepted = summarise(measure->cover, work->accepted_cover, work->view.sample_matches);
    }
    return shown;
}

static void show_features(struct work *work)
{
    struct view *view = &work->view;
    view_dispose(work);
    work->accepted_cover = cover_under(work, FEATURE_ACCEPTED);
    view->sample_matches = view->scaffold_matches =
        work->measurements ? (unsigned)work->measurements->matches.count : 0;
    view->accepted = summarise(work->accepted_cover, NULL, view->sample_matches);
    view->feature_count = work->design.features.count;
    view->features = xcalloc(view->feature_count, sizeof *view->features);
    view->pending_count = 0;
    bool any_accepted = false;
    for (size_t i = 0; i < view->feature_count; i++) {
        view->features[i] = show_feature(work, i);
        view->pending_count += view->features[i].state == FEATURE_PENDING;
        any_accepted |= view->features[i].state == FEATURE_ACCEPTED;
    }
    work->listed_cover = cover_under(work, any_accepted ? FEATURE_ACCEPTED : FEATURE_PENDING);
    view->needs_refresh = needs_measuring(work, SCOPE_ALL);
}

static void show_scaffold(struct work *work)
{
    struct view *view = &work->view;
    const struct filter_state *filter = &work->filter;
    view->clause_count = work->design.scaffold.count;
    for (size_t c = 0; c < view->clause_count; c++) {
        const struct clause *clause = &work->design.scaffold.clauses[c];
        struct clause_view *shown = &view->clauses[c];
        *shown = (struct clause_view){.count = clause->count,
                                      .threshold = filter->thresholds.of[c],
                                      .pinned = !isnan(filter->pins.of[c]),
                                      .passes = filter->clause_passes[c],
                                      .keeps = filter->clause_keeps[c]};
        for (size_t i = 0; i < clause->count; i++) {
            float cutoff = filter_state_cutoff(filter, c, i, filter->thresholds.of[c]);
            shown->predicates[i] = (struct predicate_view){
                clause->features[i], cutoff, describe_cutoff(filter->placed[c][i].feature, cutoff)};
        }
    }
    view->by_hand = work->design.by_hand;
    view->locked = filter->locked;
    view->passes = filter->passes;
    view->keeps = filter->keeps;
    view->trials = work->search_result.trials.items;
    view->trial_count = work->search_result.trials.count;
}

static void show_survivors_by_rung(const struct work *work, struct attempt_view *shown)
{
    const struct attempt *attempt = work->question.attempt;
    if (attempt->reached == 0 || !work->measurements)
        return;
    struct scaffold measured_scaffold = attempt_in_measurements(work);
    struct points probe = points_of(&work->measurements->evidence.probe, &measured_scaffold);
    for (size_t r = 0; r < attempt->reached; r++) {
        struct thresholds thresholds = attempt_rule(work)->at_rung(attempt, r);
        shown->rungs[r].survivors = fmin(points_passing(&probe, &thresholds), 1) * (double)work->pairs;
    }
    points_dispose(&probe);
}

static struct attempt_view show_attempt(const struct work *work)
{
    const struct attempt *attempt = work->question.attempt;
    struct ladder ladder = attempt                 ? attempt->ladder
                           : work->filter.measured ? work->filter.estimate.ladder
                                                   : ladder_costs_first_ladder(work->ladder_costs);
    struct attempt_view shown = {0};
    size_t chosen = 0;
    if (attempt) {
        shown = (struct attempt_view){.number = attempt->number,
                                      .current = work->filter.locked,
                                      .calibrated = attempt->calibrated,
                                      .thresholds_accepted = attempt->accepted,
                                      .draws = attempt->drawn.draws,
                                      .drawn_matches = attempt->drawn.matches.count,
                                      .drawn_undecided = attempt->drawn.undecided.count,
                                      .forecast_calls = attempt->forecast_calls,
                                      .survivors = attempt->survivors};
        attempt_setting(attempt, &chosen);
        show_survivors_by_rung(work, &shown);
    }
    shown.rung_count = ladder.count;
    for (size_t r = 0; r < ladder.count; r++) {
        shown.rungs[r].rung = ladder.rungs[r];
        shown.rungs[r].reached = attempt && r < attempt->reached;
        shown.rungs[r].chosen = shown.calibrated && r == chosen;
    }
    return shown;
}

static void show_counters(struct work *work)
{
    struct view *view = &work->view;
    const struct history *history = &work->history;
    view->stage = stage_of(work);
    view->next_job = view->stage >= STAGE_JOIN                               ? JOB_JOIN
                     : work->filter.locked || work->question.sample.designed ? JOB_CALIBRATE
                                                                             : JOB_DESIGN;
    if (certifier_of(work)->by_rounds && view->next_job != JOB_DESIGN)
        view->next_job = JOB_FINISH;
    view->sweep = show_sweep(work);
    view->busy = work->busy;
    view->activity = work->activity;
    view->judge_calls = work->question.ledger.judged;
    memcpy(view->calls_in, work->question.ledger.judged_in, sizeof view->calls_in);
    memcpy(view->spending, work->spending, sizeof view->spending);
    view->spent = work_spent(work);
    view->rounds = work->question.sample.rounds;
    view->forecast = forecast_of(work);
    view->guarantee = guarantee_of(work);
    view->undo_label = history->done > 0 ? history->titles.items[history->done - 1] : NULL;
    count_output(work, view);
}

const struct view *work_view(struct work *work)
{
    struct view *view = &work->view;
    view->path = store_path(work->store);
    if (work->view_filter_revision != work->filter_revision) {
        work->view_filter_revision = work->filter_revision;
        view->tables = work->tables;
        view->pairs = work->pairs;
        view->settings = &work->settings;
        view->models = work->models;
        view->hints = &work->design.hints;
        show_features(work);
        show_scaffold(work);
        view->attempt = show_attempt(work);
    }
    if (view->revision != work->revision) {
        view->revision = work->revision;
        show_counters(work);
    }
    return view;
}

void view_dispose(struct work *work)
{
    free(work->view.features);
    free(work->accepted_cover);
    free(work->listed_cover);
}
