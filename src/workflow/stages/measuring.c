/* Measuring the design's features on the sample. Building a feature is the slow part, so it is done once: a
 * locked feature is thawed, and a free one is shared with any other that differs only in its rank mode. */
#include "stages.h"

static struct locked_feature *find_locked(const struct work *work, const char *definition)
{
    struct attempt *attempt = work->question.attempt;
    for (size_t i = 0; attempt && i < attempt->feature_count; i++)
        if (text_equal(attempt->features[i].definition, definition))
            return &attempt->features[i];
    return NULL;
}

/* The cache key that says a paid feature was measured on this sample. Quotes then count no calls for it. */
static struct digest receipt_key(const struct measurements *measurements, const char *definition)
{
    return digest_texts((const char *[]){"measured", measurements->sample_digest.hex, definition}, 3);
}

double measuring_calls(struct work *work)
{
    if (!work->client || !needs_measuring(work, SCOPE_ALL))
        return 0;
    struct measurements *measurements = measurements_begin(work, &work->design);
    struct strings wanted = {0};
    struct buffer receipt = {0};
    list_to_measure(work, &work->design, SCOPE_ALL, &wanted);
    bool owed = false;
    for (size_t i = 0; i < wanted.count; i++) {
        struct digest key = receipt_key(measurements, wanted.items[i]);
        owed |= is_paid(wanted.items[i]) && !find_locked(work, wanted.items[i]) &&
                !store_cache_get(work->store, &key, &receipt);
    }
    double records = 0;
    for (enum side side = LEFT; owed && side <= (work->space.self ? LEFT : RIGHT); side++)
        for (uint32_t row = 0; row < work->space.rows[side]; row++)
            records += measurements->sampled[side][row];
    buffer_dispose(&receipt);
    strings_dispose(&wanted);
    measurements_free(measurements);
    return records;
}

bool thaw_attempt(struct work *work, struct error *err)
{
    struct attempt *attempt = work->question.attempt;
    bool ok = true;
    for (size_t i = 0; ok && attempt && i < attempt->feature_count; i++) {
        struct locked_feature *locked = &attempt->features[i];
        if (locked->feature)
            continue;
        struct buffer frozen = {0};
        work_mutex_lock(work);
        ok = store_get(work->store, name_by_digest("frozen", &locked->frozen).text, &frozen, err);
        work_mutex_unlock(work);
        if (ok && !text_equal(digest_bytes(frozen.data, frozen.length).hex, locked->frozen.hex))
            ok = FAIL(err, ERROR_FAILED,
                      "the stored values of the feature %.80s are not those that were locked; use a backup "
                      "of the file",
                      locked->name);
        struct feature *feature = ok ? feature_thaw(frozen.data, frozen.length, work->tables, err) : NULL;
        buffer_dispose(&frozen);
        work_mutex_lock(work);
        locked->feature = feature;
        work_mutex_unlock(work);
        ok = feature;
    }
    return ok;
}

struct extract_context extract_context_for(struct work *work, const struct measurements *sample)
{
    return (struct extract_context){
        work->tables,
        work->client,
        {sample ? sample->sampled[LEFT] : NULL, sample ? sample->sampled[RIGHT] : NULL},
        &work->progress};
}

struct feature *build_definition(const char *definition, const struct extract_context *context,
                                 struct error *err)
{
    struct feature_spec spec;
    if (!feature_spec_parse(definition, &spec, err))
        return NULL;
    struct feature *feature = feature_build(&spec, context, err);
    feature_spec_dispose(&spec);
    return feature;
}

static bool differs_only_in_rank(const struct feature *feature, const struct feature_spec *spec)
{
    return feature && feature_spec_alike(feature_spec(feature), spec);
}

static const struct feature *sibling_in(const struct measurements *measurements,
                                        const struct feature_spec *spec)
{
    for (size_t i = 0; measurements && i < measurements->measures.count; i++)
        if (differs_only_in_rank(measurements->measures.items[i]->feature, spec))
            return measurements->measures.items[i]->feature;
    return NULL;
}

/* A paid feature holds only the rows of the sample that it was measured on. */
static const struct feature *find_sibling(const struct work *work, const struct measurements *measurements,
                                          const struct feature_spec *spec)
{
    const struct feature *sibling = sibling_in(measurements, spec);
    if (!sibling && !feature_spec_is_paid(spec))
        sibling = sibling_in(work->measurements, spec);
    for (size_t i = 0; !sibling && i < work->spares.count; i++)
        if (differs_only_in_rank(work->spares.items[i], spec))
            sibling = work->spares.items[i];
    return sibling;
}

static struct feature *obtain(struct work *work, const struct measurements *measurements,
                              const char *definition, struct error *err)
{
    struct feature_spec spec;
    if (!feature_spec_parse(definition, &spec, err))
        return NULL;
    const struct feature *sibling = find_sibling(work, measurements, &spec);
    struct extract_context context = extract_context_for(work, measurements);
    struct feature *feature =
        sibling ? feature_with_rank(sibling, spec.rank) : feature_build(&spec, &context, err);
    feature_spec_dispose(&spec);
    return feature;
}

static bool leave_receipt(struct work *work, const struct measurements *measurements, const char *definition,
                          struct error *err)
{
    struct digest key = receipt_key(measurements, definition);
    work_mutex_lock(work);
    bool ok = work->read_only || store_cache_put(work->store, &key, "yes", 3, err);
    work_mutex_unlock(work);
    return ok;
}

static bool measure_one(struct work *work, struct measurements *measurements, const char *definition,
                        struct error *err)
{
    if (measurements_find(measurements, definition) >= 0 ||
        measurements_borrow(measurements, work->measurements, definition))
        return true;
    const struct locked_feature *locked = find_locked(work, definition);
    if (locked)
        return measurements_add(measurements, definition,
                                feature_with_rank(locked->feature, feature_spec(locked->feature)->rank),
                                &locked->scale, &work->progress, err);
    struct feature *feature = obtain(work, measurements, definition, err);
    if (feature)
        return measurements_add(measurements, definition, feature, NULL, &work->progress, err) &&
               (!is_paid(definition) || leave_receipt(work, measurements, definition, err));
    if (err->kind == ERROR_INPUT)
        measurements_add_failure(measurements, definition, err->message);
    return err->kind == ERROR_INPUT;
}

bool prefetch_definitions(const struct strings *definitions, const struct extract_context *context,
                          struct error *err)
{
    struct feature_spec *specs = xcalloc(definitions->count, sizeof *specs);
    const struct feature_spec **usable = xcalloc(definitions->count, sizeof(const struct feature_spec *));
    size_t count = 0;
    struct error ignored;
    for (size_t i = 0; context->client && i < definitions->count; i++)
        if (feature_spec_parse(definitions->items[i], &specs[i], &ignored) &&
            feature_spec_is_paid(&specs[i]) && feature_spec_check(&specs[i], context->tables, &ignored))
            usable[count++] = &specs[i];
    /* A definition that cannot be used fails again, by itself, when it is built. */
    bool ok = count == 0 || extract_prefetch(usable, count, context, err) || err->kind == ERROR_INPUT;
    for (size_t i = 0; i < definitions->count; i++)
        feature_spec_dispose(&specs[i]);
    free((void *)usable);
    free(specs);
    return ok;
}

struct measurements *measurements_begin(struct work *work, const struct design *design)
{
    return measurements_new(work->tables, &work->question.sample.matches, work->settings.seed,
                            wants_small_probe(work, design));
}

bool measurements_extend(struct work *work, struct measurements *measurements,
                         const struct strings *definitions, struct error *err)
{
    work_step(work, "Measuring features", PURPOSE_CONSTRUCTION, 0);
    struct strings unlocked = {0};
    for (size_t i = 0; i < definitions->count; i++)
        if (!find_locked(work, definitions->items[i]))
            strings_add(&unlocked, definitions->items[i]);
    struct extract_context context = extract_context_for(work, measurements);
    bool ok = thaw_attempt(work, err) && prefetch_definitions(&unlocked, &context, err);
    strings_dispose(&unlocked);
    for (size_t i = 0; ok && i < definitions->count; i++) {
        work->progress.done = i;
        work->progress.total = definitions->count;
        ok = progress_check(&work->progress, err) &&
             measure_one(work, measurements, definitions->items[i], err);
    }
    return ok;
}

static void prepare_to_show(const struct work *work, const struct measurements *measurements)
{
    for (size_t i = 0; i < measurements->measures.count && !progress_cancelled(&work->progress); i++)
        if (measurements->measures.items[i]->feature)
            feature_prepare_to_show(measurements->measures.items[i]->feature);
}

bool measurements_publish(struct work *work, struct measurements *measurements, struct error *err)
{
    measurements_seal(measurements);
    if (work->hooks.shows_values)
        prepare_to_show(work, measurements);
    struct design design = work_design_copy(work);
    struct search_result result = search_scaffold(work, &design, measurements);
    design_dispose(&design);
    work_mutex_lock(work);
    struct measurements *old = work->measurements;
    work->measurements = measurements;
    search_result_dispose(&work->search_result);
    work->search_result = result;
    struct digest searched = work->design.searched;
    work_recompute(work);
    bool ok = work->read_only || text_equal(searched.hex, work->design.searched.hex) || work_save(work, err);
    work_mutex_unlock(work);
    measurements_free(old);
    return ok;
}

bool measure_features(struct work *work, enum scope scope, struct error *err)
{
    work_mutex_lock(work);
    bool needed = needs_measuring(work, scope);
    work_mutex_unlock(work);
    if (!needed)
        return true;
    struct design design = work_design_copy(work);
    struct strings wanted = {0};
    list_to_measure(work, &design, scope, &wanted);
    struct measurements *measurements = measurements_begin(work, &design);
    bool ok = measurements_extend(work, measurements, &wanted, err);
    strings_dispose(&wanted);
    design_dispose(&design);
    if (!ok)
        measurements_free(measurements);
    return ok && measurements_publish(work, measurements, err);
}

void drop_spares(struct work *work)
{
    while (work->spares.count > 0)
        feature_free(work->spares.items[--work->spares.count]);
    free((void *)work->spares.items);
    work->spares.items = NULL;
    work->spares.capacity = 0;
}
