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
    work->ladder_costs =
        (settings->method == METHOD_PAPER ? ladder_costs_for_paper
                                          : ladder_costs_for_ladder)(recall, recall_delta(settings));
    work->ladder_costs_basis = basis;
}

static const struct candidate *candidate_at(const struct design *design, size_t clause, size_t place)
{
    return &design->features.items[design->scaffold.clauses[clause].features[place]];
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
    const struct attempt *attempt = work->found.attempt;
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
    if (!draft_update(work) || design->by_hand || design_has_pins(design) || match_attempt(work, unused) ||
        text_equal(design->searched.hex, work->draft.basis.hex))
        return;
    design->scaffold = work->draft.scaffold;
    design->searched = work->draft.basis;
}

static void place_feature(struct work *work, size_t clause, size_t place)
{
    struct layout *layout = &work->layout;
    const struct candidate *candidate = candidate_at(&work->design, clause, place);
    struct placed_feature *placed = &layout->placed[clause][place];
    int surveyed = survey_find(work->survey, candidate->definition);
    layout->measured &= surveyed >= 0;
    layout->surveyed.clauses[clause].features[place] = (size_t)surveyed;
    if (layout->locked) {
        const struct locked_feature *locked =
            find_in_clause(work->found.attempt, layout->locked_clause[clause], candidate->definition);
        *placed = (struct placed_feature){locked->feature, &locked->scale, locked->whole};
    } else if (surveyed >= 0) {
        const struct measure *measure = work->survey->measures.items[surveyed];
        *placed = (struct placed_feature){measure->feature, &measure->scale,
                                          measure->feature && feature_is_whole(measure->feature)};
    }
    if (candidate->pinned && placed->scale)
        layout->pins.of[clause] = scale_selectivity(placed->scale, candidate->pin);
}

static void set_thresholds(struct work *work)
{
    struct layout *layout = &work->layout;
    const struct attempt *attempt = work->found.attempt;
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        float *threshold = &layout->thresholds.of[c];
        if (!isnan(layout->pins.of[c]))
            *threshold = layout->pins.of[c];
        else if (layout->locked)
            *threshold =
                (attempt->calibrated ? attempt->certified : attempt->dial.base).of[layout->locked_clause[c]];
        else if (layout->measured)
            *threshold = layout->estimate.dial.base.of[c];
        if (layout->locked)
            layout->locked_thresholds.of[layout->locked_clause[c]] = *threshold;
    }
    layout->certifiable =
        layout_is_calibrated(work) && attempt_certifies(attempt, &layout->locked_thresholds);
}

static void count_passing(struct layout *layout, const struct evidence *evidence)
{
    struct points matches = points_of(&evidence->matches, &layout->surveyed);
    struct points probe = points_of(&evidence->probe, &layout->surveyed);
    struct thresholds open = thresholds_open();
    double whole = fmax(points_passing(&probe, &open), 1e-9);
    layout->passes = points_passing(&probe, &layout->thresholds) / whole;
    layout->keeps = (unsigned)points_passing(&matches, &layout->thresholds);
    for (size_t c = 0; c < layout->surveyed.count; c++) {
        struct thresholds alone = open;
        alone.of[c] = layout->thresholds.of[c];
        layout->clause_passes[c] = points_passing(&probe, &alone) / whole;
        layout->clause_keeps[c] = (unsigned)points_passing(&matches, &alone);
    }
    points_dispose(&matches);
    points_dispose(&probe);
}

void work_settle(struct work *work)
{
    update_ladder_costs(work);
    follow_search(work);
    struct layout *layout = &work->layout;
    *layout = (struct layout){.thresholds = thresholds_open(),
                              .locked_thresholds = thresholds_open(),
                              .measured = work->survey,
                              .surveyed = work->design.scaffold};
    layout->locked = match_attempt(work, layout->locked_clause);
    for (size_t c = 0; c < MOST_CLAUSES; c++)
        layout->pins.of[c] = NAN;
    for (size_t c = 0; c < work->design.scaffold.count; c++)
        for (size_t i = 0; i < work->design.scaffold.clauses[c].count; i++)
            place_feature(work, c, i);
    if (layout->measured) {
        struct evidence evidence =
            work_evidence(work, work->survey, sample_estimate(work, (struct tally){0}));
        layout->estimate = estimate_cost(&evidence, &layout->surveyed, &layout->pins);
    }
    set_thresholds(work);
    if (layout->measured)
        count_passing(layout, &work->survey->evidence);
    work->layout_revision++;
    work_touch(work);
}

float layout_cutoff(const struct layout *layout, size_t clause, size_t place, float threshold)
{
    const struct placed_feature *placed = &layout->placed[clause][place];
    return placed->scale ? natural_cutoff(placed->scale, placed->whole, threshold) : NAN;
}

bool layout_is_calibrated(const struct work *work)
{
    return work->layout.locked && work->found.attempt->calibrated;
}

bool layout_is_joined(const struct work *work)
{
    const struct attempt *attempt = work->found.attempt;
    return layout_is_calibrated(work) && attempt->joined &&
           attempt_within(attempt, &work->layout.locked_thresholds, &attempt->joined_at);
}

struct scaffold attempt_in_survey(const struct work *work)
{
    const struct attempt *attempt = work->found.attempt;
    struct scaffold scaffold = attempt->scaffold;
    for (size_t c = 0; c < scaffold.count; c++) {
        for (size_t i = 0; i < scaffold.clauses[c].count; i++) {
            size_t *place = &scaffold.clauses[c].features[i];
            *place = (size_t)survey_find(work->survey, attempt->features[*place].definition);
        }
    }
    return scaffold;
}

bool attempt_publish(struct work *work, struct error *err)
{
    bool ok = attempt_save(work->found.attempt, work->store, err);
    work_settle(work);
    return ok;
}
