/* The lock. It fixes every pair's score, the dial and the ladder, and charges delta, all in one transaction
 * before the first draw. */
#include "certify.h"

static void list_placed(const struct design *design, struct strings *definitions)
{
    for (size_t c = 0; c < design->scaffold.count; c++)
        for (size_t i = 0; i < design->scaffold.clauses[c].count; i++)
            strings_add(definitions,
                        design->features.items[design->scaffold.clauses[c].features[i]].definition);
}

/* A survey in which the scaffold's paid features hold every record. */
static bool extract_in_full(struct work *work, const struct design *design, struct survey *survey,
                            struct error *err)
{
    struct strings definitions = {0};
    list_placed(design, &definitions);
    work_step(work, "Extracting from every record", PURPOSE_INFERENCE, 0);
    struct extract_context context = extract_context_for(work, NULL);
    bool ok = prefetch_definitions(&definitions, &context, err);
    for (size_t i = 0; ok && i < definitions.count; i++) {
        const struct measure *measure = survey_measure_of(work->survey, definitions.items[i]);
        if (measure->feature && !feature_spec_is_paid(feature_spec(measure->feature)))
            continue;
        struct feature *feature = build_definition(definitions.items[i], &context, err);
        if (!feature)
            error_prefix(err, "%s", design_find_definition(design, definitions.items[i])->name);
        ok = feature && survey_measure(survey, definitions.items[i], feature, NULL, &work->progress, err);
    }
    list_to_measure(work, design, SCOPE_ALL, &definitions);
    ok = ok && survey_extend(work, survey, &definitions, err);
    strings_dispose(&definitions);
    return ok;
}

static bool lock_feature(struct work *work, const struct candidate *candidate, const struct measure *measure,
                         struct locked_feature *locked, struct error *err)
{
    *locked = (struct locked_feature){
        .name = xstrdup(candidate->name),
        .definition = xstrdup(candidate->definition),
        .scale = scale_copy(&measure->scale),
        .whole = feature_is_whole(measure->feature),
        .feature = feature_with_rank(measure->feature, feature_spec(measure->feature)->rank)};
    struct buffer frozen = {0};
    feature_freeze(locked->feature, &frozen);
    locked->frozen = digest_bytes(frozen.data, frozen.length);
    work_mutex_lock(work);
    bool ok = store_put(work->store, name_by_digest("frozen", &locked->frozen).text, frozen.data,
                        frozen.length, err);
    work_mutex_unlock(work);
    buffer_dispose(&frozen);
    return ok;
}

static bool fill_attempt(struct work *work, const struct design *design, const struct survey *survey,
                         struct attempt *attempt, struct error *err)
{
    work_step(work, "Locking the scaffold", PURPOSE_INFERENCE, 0);
    struct scaffold surveyed = {0};
    struct thresholds pins;
    for (size_t c = 0; c < design->scaffold.count; c++) {
        pins.of[c] = NAN;
        for (size_t i = 0; i < design->scaffold.clauses[c].count; i++) {
            const struct candidate *candidate =
                &design->features.items[design->scaffold.clauses[c].features[i]];
            size_t place = (size_t)survey_find(survey, candidate->definition);
            const struct measure *measure = survey->measures.items[place];
            scaffold_add(&surveyed, c, place);
            scaffold_add(&attempt->scaffold, c, attempt->feature_count);
            if (candidate->pinned)
                pins.of[c] = scale_selectivity(&measure->scale, candidate->pin);
            if (!lock_feature(work, candidate, measure, &attempt->features[attempt->feature_count++], err))
                return false;
        }
    }
    struct evidence evidence = work_evidence(work, survey, sample_estimate(work, (struct tally){0}));
    struct cost_estimate estimate = estimate_cost(&evidence, &surveyed, &pins);
    attempt->dial = estimate.dial;
    attempt->ladder = estimate.ladder;
    if (work->settings.method == METHOD_PAPER)
        attempt->ladder.rungs[0] =
            paper_rung((unsigned)surveyed.count, work->settings.recall, recall_delta(&work->settings));
    return progress_check(&work->progress, err);
}

static void swap_attempt(struct work *work, struct attempt **attempt)
{
    struct attempt *old = work->found.attempt;
    work->found.attempt = *attempt;
    *attempt = old;
}

/* Leaves whichever attempt and survey are not the work's with the caller. */
static bool commit_lock(struct work *work, struct attempt **attempt, struct survey **survey,
                        struct error *err)
{
    work_mutex_lock(work);
    double delta_before = work->found.delta_spent;
    (*attempt)->forecast_calls = forecast_of(work).total_calls;
    (*attempt)->number = ++work->attempts;
    work->found.delta_spent += work->settings.delta;
    swap_attempt(work, attempt);
    for (size_t i = 0; i < work->design.features.count; i++)
        if (scaffold_find(&work->design.scaffold, i) >= 0)
            work->design.features.items[i].state = FEATURE_ACCEPTED;
    bool ok =
        store_begin(work->store, err) && store_commit(work->store,
                                                      attempt_save(work->found.attempt, work->store, err) &&
                                                          findings_save(work, err) && work_save(work, err),
                                                      err);
    if (ok) {
        struct survey *old = work->survey;
        work->survey = *survey;
        *survey = old;
    } else {
        swap_attempt(work, attempt);
        work->found.delta_spent = delta_before;
        work->attempts--;
    }
    work_settle(work);
    work_mutex_unlock(work);
    return ok;
}

bool lock_scaffold(struct work *work, struct error *err)
{
    struct design design = work_design_copy(work);
    struct survey *survey = survey_begin(work, &design);
    struct attempt *attempt = xcalloc(1, sizeof *attempt);
    attempt->question = work->found.question;
    attempt->settings = settings_copy(&work->settings);
    bool ok = extract_in_full(work, &design, survey, err);
    if (ok)
        survey_seal(survey);
    ok = ok && fill_attempt(work, &design, survey, attempt, err) && commit_lock(work, &attempt, &survey, err);
    attempt_free(attempt);
    survey_free(survey);
    design_dispose(&design);
    return ok;
}
