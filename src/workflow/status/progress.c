/* How far the work has come, and which steps are still due. */
#include "status.h"

bool is_paid(const char *definition)
{
    struct feature_spec spec;
    struct error ignored;
    if (!feature_spec_parse(definition, &spec, &ignored))
        return false;
    bool paid = feature_spec_is_paid(&spec);
    feature_spec_dispose(&spec);
    return paid;
}

bool wants_small_probe(const struct work *work, const struct design *design)
{
    for (size_t i = 0; i < design->features.count; i++)
        if (!design->features.items[i].problem && is_paid(design->features.items[i].definition))
            return true;
    return model_proposes(work);
}

void list_to_measure(const struct work *work, const struct design *design, enum scope scope,
                     struct strings *out)
{
    for (size_t i = 0; i < design->features.count; i++) {
        const struct design_feature *candidate = &design->features.items[i];
        bool placed = scaffold_find(&design->scaffold, i) >= 0;
        bool unwanted =
            candidate->problem || (candidate->state == FEATURE_VETOED && is_paid(candidate->definition));
        if (placed || (scope == SCOPE_ALL && !unwanted))
            strings_add(out, candidate->definition);
    }
    /* A clause that was dropped after the lock still has its place on the dial. */
    const struct attempt *attempt = work->question.attempt;
    for (size_t i = 0; attempt && i < attempt->feature_count; i++)
        strings_add(out, attempt->features[i].definition);
}

static bool is_of_present_sample(const struct work *work)
{
    struct digest present = sample_digest(&work->question.sample.matches, work->settings.seed,
                                          wants_small_probe(work, &work->design));
    return work->measurements && text_equal(work->measurements->sample_digest.hex, present.hex);
}

bool needs_measuring(const struct work *work, enum scope scope)
{
    if (work->question.sample.size == 0 || work->pairs == 0)
        return false;
    struct strings wanted = {0};
    list_to_measure(work, &work->design, scope, &wanted);
    bool needed = !is_of_present_sample(work);
    for (size_t i = 0; i < wanted.count; i++)
        needed |= measurements_find(work->measurements, wanted.items[i]) < 0;
    strings_dispose(&wanted);
    return needed;
}

/* After calibration, only pins that the dial did not know are a reason to draw again. */
bool needs_new_attempt(const struct work *work)
{
    const struct filter_state *filter = &work->filter;
    if (!work_is_calibrated(work) || filter->certifiable)
        return !filter->locked;
    const struct dial *dial = &work->question.attempt->dial;
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        size_t locked = filter->locked_clause[c];
        if (!isnan(filter->pins.of[c]) &&
            !(dial->pinned[locked] && dial->base.of[locked] == filter->pins.of[c]))
            return true;
    }
    return false;
}

static bool has_pending(const struct design *design)
{
    for (size_t i = 0; i < design->features.count; i++)
        if (design->features.items[i].state == FEATURE_PENDING)
            return true;
    return false;
}

enum stage design_stage(const struct work *work)
{
    const struct sample *sample = &work->question.sample;
    if (sample->size == 0)
        return STAGE_SAMPLE;
    return !sample->designed || has_pending(&work->design) ? STAGE_FEATURES : STAGE_SCAFFOLD;
}

enum stage stage_of(const struct work *work)
{
    return certifier_of(work)->stage(work);
}

bool work_is_done(const struct work *work)
{
    return stage_of(work) == STAGE_DONE;
}
