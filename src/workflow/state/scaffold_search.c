/* The scaffold search over the features that the user has not vetoed. */
#include "state.h"

#include <stdio.h>

struct evidence work_evidence(const struct work *work, const struct survey *survey, double all_matches)
{
    struct evidence evidence = survey->evidence;
    evidence.ladder_costs = work->ladder_costs;
    evidence.all_matches = all_matches;
    return evidence;
}

static bool is_usable(const struct candidate *candidate)
{
    return candidate->state != FEATURE_VETOED && !candidate->problem;
}

/* Empty if the survey lacks one of the features, or is of an earlier sample. */
static struct digest basis_of(const struct work *work, const struct design *design,
                              const struct survey *survey)
{
    if (!survey || survey->matches.count != work->found.sample.matches.count)
        return (struct digest){""};
    struct buffer text = {0};
    bool complete = true;
    buffer_printf(&text, "%s %s", survey->ground.hex, work->ladder_costs_basis.hex);
    for (size_t i = 0; i < design->features.count; i++) {
        const struct candidate *candidate = &design->features.items[i];
        if (is_usable(candidate)) {
            complete &= survey_find(survey, candidate->definition) >= 0;
            buffer_printf(&text, "\n%zu %s %s", i, candidate->name, candidate->definition);
        }
    }
    struct digest basis = complete ? digest_bytes(text.data, text.length) : (struct digest){""};
    buffer_dispose(&text);
    return basis;
}

static struct scaffold in_design_places(struct scaffold scaffold, const size_t *design_place)
{
    for (size_t c = 0; c < scaffold.count; c++)
        for (size_t i = 0; i < scaffold.clauses[c].count; i++)
            scaffold.clauses[c].features[i] = design_place[scaffold.clauses[c].features[i]];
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

struct draft draft_search(const struct work *work, const struct design *design, const struct survey *survey)
{
    struct draft draft = {.basis = basis_of(work, design, survey)};
    if (!*draft.basis.hex)
        return draft;
    size_t *features = xcalloc(design->features.count, sizeof *features);
    size_t *design_place = xcalloc(survey->measures.count, sizeof *design_place);
    size_t count = 0;
    for (size_t i = 0; i < design->features.count && survey->matches.count > 0; i++) {
        if (is_usable(&design->features.items[i])) {
            features[count] = (size_t)survey_find(survey, design->features.items[i].definition);
            design_place[features[count++]] = i;
        }
    }
    struct evidence evidence = work_evidence(work, survey, sample_estimate(work, (struct tally){0}));
    struct trials trials = {0};
    struct scaffold best =
        scaffold_search(&evidence, features, count, most_clauses(work->settings.recall), &trials);
    draft.scaffold = in_design_places(best, design_place);
    for (size_t i = 0; i < trials.count; i++) {
        trials.items[i].scaffold = in_design_places(trials.items[i].scaffold, design_place);
        PUSH(&draft.trials, show_trial(design, &trials.items[i], (double)work->pairs));
    }
    free(trials.items);
    free(design_place);
    free(features);
    return draft;
}

void draft_dispose(struct draft *draft)
{
    free(draft->trials.items);
    *draft = (struct draft){0};
}

bool draft_update(struct work *work)
{
    struct digest basis = basis_of(work, &work->design, work->survey);
    if (*basis.hex && !text_equal(basis.hex, work->draft.basis.hex)) {
        draft_dispose(&work->draft);
        work->draft = draft_search(work, &work->design, work->survey);
    }
    return *basis.hex;
}
