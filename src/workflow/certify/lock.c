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

/* Measurements in which the scaffold's paid features hold every record. */
static bool extract_in_full(struct work *work, const struct design *design, struct measurements *measurements,
                            struct error *err)
{
    struct strings definitions = {0};
    list_placed(design, &definitions);
    work_step(work, "Extracting from every record", PURPOSE_INFERENCE, 0);
    struct extract_context context = extract_context_for(work, NULL);
    bool ok = prefetch_definitions(&definitions, &context, err);
    for (size_t i = 0; ok && i < definitions.count; i++) {
        const struct measure *measure = measurements_get(work->measurements, definitions.items[i]);
        if (measure->feature && !feature_spec_is_paid(feature_spec(measure->feature)))
            continue;
        struct feature *feature = build_definition(definitions.items[i], &context, err);
        if (!feature)
            error_prefix(err, "%s", design_find_definition(design, definitions.items[i])->name);
        ok = feature &&
             measurements_add(measurements, definitions.items[i], feature, NULL, &work->progress, err);
    }
    list_to_measure(work, design, SCOPE_ALL, &definitions);
    ok = ok && measurements_extend(work, measurements, &definitions, err);
    strings_dispose(&definitions);
    return ok;
}

static bool lock_feature(struct work *work, const struct design_feature *candidate,
                         const struct measure *measure, struct locked_feature *locked, struct error *err)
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

static bool fill_attempt(struct work *work, const struct design *design,
                         const struct measurements *measurements, struct attempt *attempt, struct error *err)
{
    work_step(work, "Locking the scaffold", PURPOSE_INFERENCE, 0);
    struct scaffold measured_scaffold = {0};
    struct thresholds pins;
    for (size_t c = 0; c < design->scaffold.count; c++) {
        pins.of[c] = NAN;
        for (size_t i = 0; i < design->scaffold.clauses[c].count; i++) {
            const struct design_feature *candidate =
                &design->features.items[design->scaffold.clauses[c].features[i]];
            size_t index = measurements_index(measurements, candidate->definition);
            const struct measure *measure = measurements->measures.items[index];
            scaffold_add(&measured_scaffold, c, index);
            scaffold_add(&attempt->scaffold, c, attempt->feature_count);
            if (candidate->pinned)
                pins.of[c] = scale_selectivity(&measure->scale, candidate->pin);
            if (!lock_feature(work, candidate, measure, &attempt->features[attempt->feature_count++], err))
                return false;
        }
    }
    struct evidence evidence = work_evidence(work, measurements, sample_estimate(work, (struct tally){0}));
    struct cost_estimate estimate = estimate_cost(&evidence, &measured_scaffold, &pins);
    attempt->dial = estimate.dial;
    attempt->ladder = certifier_of(work)->rule->rungs(attempt, estimate.ladder);
    return progress_check(&work->progress, err);
}

static void swap_attempt(struct work *work, struct attempt **attempt)
{
    struct attempt *old = work->question.attempt;
    work->question.attempt = *attempt;
    *attempt = old;
}

/* On success, swaps the attempt and the measurements with the work's. The caller frees what it is left with.
 */
static bool commit_lock(struct work *work, struct attempt **attempt, struct measurements **measurements,
                        struct error *err)
{
    work_mutex_lock(work);
    double delta_before = work->question.delta_spent;
    (*attempt)->forecast_calls = forecast_of(work).total_calls;
    (*attempt)->number = ++work->attempts;
    work->question.delta_spent += work->settings.delta;
    swap_attempt(work, attempt);
    for (size_t i = 0; i < work->design.features.count; i++)
        if (scaffold_find(&work->design.scaffold, i) >= 0)
            work->design.features.items[i].state = FEATURE_ACCEPTED;
    bool ok = store_begin(work->store, err) &&
              store_commit(work->store,
                           attempt_save(work->question.attempt, work->store, err) &&
                               question_state_save(work, err) && work_save(work, err),
                           err);
    if (ok) {
        struct measurements *old = work->measurements;
        work->measurements = *measurements;
        *measurements = old;
    } else {
        swap_attempt(work, attempt);
        work->question.delta_spent = delta_before;
        work->attempts--;
    }
    work_recompute(work);
    work_mutex_unlock(work);
    return ok;
}

bool lock_scaffold(struct work *work, struct error *err)
{
    struct design design = work_design_copy(work);
    struct measurements *measurements = measurements_begin(work, &design);
    struct attempt *attempt = xcalloc(1, sizeof *attempt);
    attempt->question = work->question.digest;
    attempt->settings = settings_copy(&work->settings);
    bool ok = extract_in_full(work, &design, measurements, err);
    if (ok)
        measurements_seal(measurements);
    ok = ok && fill_attempt(work, &design, measurements, attempt, err) &&
         commit_lock(work, &attempt, &measurements, err);
    attempt_free(attempt);
    measurements_free(measurements);
    design_dispose(&design);
    return ok;
}
