/* Where the thresholds stand. A clause's threshold is its pin if it has one; else the calibrated one, if the
 * attempt belongs to this scaffold; else the one fitted to the design sample. */
#include "state.h"

#include <stdio.h>

/* A target of 1 needs no ladder, but the screen still shows what filters would do. */
#define RECALL_FOR_SHOW 0.99

static void update_ladder_costs(struct work *work)
{
    const struct settings *settings = &work->settings;
    double recall = settings->recall < 1 ? settings->recall : RECALL_FOR_SHOW;
    char text[96];
    snprintf(text, sizeof text, "%d %.17g %.17g", (int)settings->method, recall, recall_delta(settings));
    struct digest basis = digest_texts((const char *[]){text}, 1);
    if (text_equal(basis.hex, work->ladder_costs_basis.hex))
        return;
    ladder_costs_free(work->ladder_costs);
    work->ladder_costs = certifier_of(work)->rule->costs(recall, recall_delta(settings));
    work->ladder_costs_basis = basis;
}

static const struct design_feature *candidate_at(const struct design *design, size_t clause, size_t index)
{
    return &design->features.items[design->scaffold.clauses[clause].features[index]];
}

static const struct locked_feature *find_in_clause(const struct attempt *attempt, size_t clause,
                                                   const char *definition)
{
    for (size_t i = 0; i < attempt->scaffold.clauses[clause].count; i++) {
        const struct locked_feature *locked =
            &attempt->features[attempt->scaffold.clauses[clause].features[i]];
        if (text_equal(locked->definition, definition))
            return locked;
    }
    return NULL;
}

/* No two features of a design share a definition, so equal counts make equal sets. */
static bool is_same_clause(const struct design *design, size_t clause, const struct attempt *attempt,
                           size_t locked)
{
    size_t count = design->scaffold.clauses[clause].count;
    for (size_t i = 0; i < count; i++)
        if (!find_in_clause(attempt, locked, candidate_at(design, clause, i)->definition))
            return false;
    return count == attempt->scaffold.clauses[locked].count;
}

/* Every clause must be one that was locked. Dropping a whole clause only loosens the filter. */
static bool match_attempt(const struct work *work, size_t *locked_clause)
{
    const struct attempt *attempt = work->question.attempt;
    const struct settings *now = &work->settings;
    if (!attempt || work->design.scaffold.count == 0 || attempt->settings.method != now->method ||
        attempt->settings.recall != now->recall || attempt->settings.precision != now->precision ||
        attempt->settings.delta != now->delta)
        return false;
    bool taken[MOST_CLAUSES] = {0};
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        size_t locked = 0;
        while (locked < attempt->scaffold.count &&
               (taken[locked] || !is_same_clause(&work->design, c, attempt, locked)))
            locked++;
        if (locked == attempt->scaffold.count)
            return false;
        taken[locked] = true;
        locked_clause[c] = locked;
    }
    return true;
}

static void follow_search(struct work *work)
{
    struct design *design = &work->design;
    size_t unused[MOST_CLAUSES];
    if (!search_result_update(work) || design->by_hand || design_has_pins(design) ||
        match_attempt(work, unused) || text_equal(design->searched.hex, work->search_result.basis.hex))
        return;
    design->scaffold = work->search_result.scaffold;
    design->searched = work->search_result.basis;
}

static void place_feature(struct work *work, size_t clause, size_t index)
{
    struct filter_state *filter = &work->filter;
    const struct design_feature *candidate = candidate_at(&work->design, clause, index);
    struct placed_feature *placed = &filter->placed[clause][index];
    int measured = measurements_find(work->measurements, candidate->definition);
    filter->measured &= measured >= 0;
    filter->measured_scaffold.clauses[clause].features[index] = (size_t)GREATER(measured, 0);
    if (filter->locked) {
        const struct locked_feature *locked =
            find_in_clause(work->question.attempt, filter->locked_clause[clause], candidate->definition);
        *placed = (struct placed_feature){locked->feature, &locked->scale, locked->whole};
    } else if (measured >= 0) {
        const struct measure *measure = work->measurements->measures.items[measured];
        *placed = (struct placed_feature){measure->feature, &measure->scale,
                                          measure->feature && feature_is_whole(measure->feature)};
    }
    if (candidate->pinned && placed->scale)
        filter->pins.of[clause] = scale_selectivity(placed->scale, candidate->pin);
}

static void set_thresholds(struct work *work)
{
    struct filter_state *filter = &work->filter;
    const struct attempt *attempt = work->question.attempt;
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        float *threshold = &filter->thresholds.of[c];
        if (!isnan(filter->pins.of[c]))
            *threshold = filter->pins.of[c];
        else if (filter->locked)
            *threshold =
                (attempt->calibrated ? attempt->certified : attempt->dial.base).of[filter->locked_clause[c]];
        else if (filter->measured)
            *threshold = filter->estimate.dial.base.of[c];
        if (filter->locked)
            filter->locked_thresholds.of[filter->locked_clause[c]] = *threshold;
    }
    filter->certifiable =
        work_is_calibrated(work) && attempt_rule(work)->certifies(attempt, &filter->locked_thresholds);
}

static void count_passing(struct filter_state *filter, const struct evidence *evidence)
{
    struct points matches = points_of(&evidence->matches, &filter->measured_scaffold);
    struct points probe = points_of(&evidence->probe, &filter->measured_scaffold);
    struct thresholds open = thresholds_open();
    double whole = fmax(points_passing(&probe, &open), 1e-9);
    filter->passes = points_passing(&probe, &filter->thresholds) / whole;
    filter->keeps = (unsigned)points_passing(&matches, &filter->thresholds);
    for (size_t c = 0; c < filter->measured_scaffold.count; c++) {
        struct thresholds alone = open;
        alone.of[c] = filter->thresholds.of[c];
        filter->clause_passes[c] = points_passing(&probe, &alone) / whole;
        filter->clause_keeps[c] = (unsigned)points_passing(&matches, &alone);
    }
    points_dispose(&matches);
    points_dispose(&probe);
}

void work_recompute(struct work *work)
{
    shortened_follow_setting(&work->question, work->settings.allow_shortened);
    unrelated_update(work);
    update_ladder_costs(work);
    follow_search(work);
    struct filter_state *filter = &work->filter;
    *filter = (struct filter_state){.thresholds = thresholds_open(),
                                    .locked_thresholds = thresholds_open(),
                                    .measured = work->measurements,
                                    .measured_scaffold = work->design.scaffold};
    filter->locked = match_attempt(work, filter->locked_clause);
    for (size_t c = 0; c < MOST_CLAUSES; c++)
        filter->pins.of[c] = NAN;
    for (size_t c = 0; c < work->design.scaffold.count; c++)
        for (size_t i = 0; i < work->design.scaffold.clauses[c].count; i++)
            place_feature(work, c, i);
    if (filter->measured) {
        struct evidence evidence =
            work_evidence(work, work->measurements, sample_estimate(work, (struct tally){0}));
        filter->estimate = estimate_cost(&evidence, &filter->measured_scaffold, &filter->pins);
    }
    set_thresholds(work);
    if (filter->measured)
        count_passing(filter, &work->measurements->evidence);
    if (certifier_of(work)->recompute)
        certifier_of(work)->recompute(work);
    else
        standing_dispose(&work->standing);
    work->filter_revision++;
    work_touch(work);
}

float filter_state_cutoff(const struct filter_state *filter, size_t clause, size_t index, float threshold)
{
    const struct placed_feature *placed = &filter->placed[clause][index];
    return placed->scale ? natural_cutoff(placed->scale, placed->whole, threshold) : NAN;
}

bool work_is_calibrated(const struct work *work)
{
    return work->filter.locked && work->question.attempt->calibrated;
}

bool work_is_joined(const struct work *work)
{
    const struct attempt *attempt = work->question.attempt;
    return work_is_calibrated(work) && attempt->joined &&
           attempt_within(attempt, &work->filter.locked_thresholds, &attempt->joined_at);
}

struct scaffold attempt_in_measurements(const struct work *work)
{
    const struct attempt *attempt = work->question.attempt;
    struct scaffold scaffold = attempt->scaffold;
    for (size_t c = 0; c < scaffold.count; c++) {
        for (size_t i = 0; i < scaffold.clauses[c].count; i++) {
            size_t *index = &scaffold.clauses[c].features[i];
            *index = measurements_index(work->measurements, attempt->features[*index].definition);
        }
    }
    return scaffold;
}

bool attempt_publish(struct work *work, struct error *err)
{
    bool ok = attempt_save(work->question.attempt, work->store, err);
    work_recompute(work);
    return ok;
}
