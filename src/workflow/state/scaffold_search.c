/* The scaffold search over the features that the user has not vetoed. */
#include "state.h"

#include <stdio.h>

struct evidence work_evidence(const struct work *work, const struct measurements *measurements,
                              double all_matches)
{
    struct evidence evidence = measurements->evidence;
    evidence.ladder_costs = work->ladder_costs;
    evidence.all_matches = all_matches;
    return evidence;
}

static bool is_usable(const struct design_feature *candidate)
{
    return candidate->state != FEATURE_VETOED && !candidate->problem;
}

/* A digest of all that the search depends on. Empty if a feature is not measured on the present sample. */
static struct digest basis_of(const struct work *work, const struct design *design,
                              const struct measurements *measurements)
{
    if (!measurements || measurements->matches.count != work->question.sample.matches.count)
        return (struct digest){""};
    struct buffer text = {0};
    bool complete = true;
    buffer_printf(&text, "%s %s", measurements->sample_digest.hex, work->ladder_costs_basis.hex);
    for (size_t i = 0; i < design->features.count; i++) {
        const struct design_feature *candidate = &design->features.items[i];
        if (is_usable(candidate)) {
            complete &= measurements_find(measurements, candidate->definition) >= 0;
            buffer_printf(&text, "\n%zu %s %s", i, candidate->name, candidate->definition);
        }
    }
    struct digest basis = complete ? digest_bytes(text.data, text.length) : (struct digest){""};
    buffer_dispose(&text);
    return basis;
}

static struct scaffold in_design_indexes(struct scaffold scaffold, const size_t *design_index)
{
    for (size_t c = 0; c < scaffold.count; c++)
        for (size_t i = 0; i < scaffold.clauses[c].count; i++)
            scaffold.clauses[c].features[i] = design_index[scaffold.clauses[c].features[i]];
    return scaffold;
}

static struct search_trial show_trial(const struct design *design, const struct trial *trial, double pairs)
{
    struct search_trial shown = {.step = trial->step, .calls = trial->cost * pairs, .chosen = trial->chosen};
    struct buffer text = {0};
    design_describe(design, &trial->scaffold, &text);
    snprintf(shown.scaffold, sizeof shown.scaffold, "%s", text.length ? text.data : "judge every pair");
    buffer_dispose(&text);
    return shown;
}

struct search_result search_scaffold(const struct work *work, const struct design *design,
                                     const struct measurements *measurements)
{
    struct search_result result = {.basis = basis_of(work, design, measurements)};
    if (!*result.basis.hex)
        return result;
    size_t *features = xcalloc(design->features.count, sizeof *features);
    size_t *design_index = xcalloc(measurements->measures.count, sizeof *design_index);
    size_t count = 0;
    for (size_t i = 0; i < design->features.count && measurements->matches.count > 0; i++) {
        if (is_usable(&design->features.items[i])) {
            features[count] = measurements_index(measurements, design->features.items[i].definition);
            design_index[features[count++]] = i;
        }
    }
    struct evidence evidence = work_evidence(work, measurements, sample_estimate(work, (struct tally){0}));
    struct trials trials = {0};
    struct scaffold best =
        scaffold_search(&evidence, features, count, most_clauses(work->settings.recall), &trials);
    result.scaffold = in_design_indexes(best, design_index);
    for (size_t i = 0; i < trials.count; i++) {
        trials.items[i].scaffold = in_design_indexes(trials.items[i].scaffold, design_index);
        PUSH(&result.trials, show_trial(design, &trials.items[i], (double)work->pairs));
    }
    free(trials.items);
    free(design_index);
    free(features);
    return result;
}

void search_result_dispose(struct search_result *result)
{
    free(result->trials.items);
    *result = (struct search_result){0};
}

bool search_result_update(struct work *work)
{
    struct digest basis = basis_of(work, &work->design, work->measurements);
    if (*basis.hex && !text_equal(basis.hex, work->search_result.basis.hex)) {
        search_result_dispose(&work->search_result);
        work->search_result = search_scaffold(work, &work->design, work->measurements);
    }
    return *basis.hex;
}
