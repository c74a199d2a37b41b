/* Keeping the design up with the search. The first sample holds only easy matches. As harder ones are found,
 * by the search or as hits, they join the sample, the proposer sees the worst covered, and the scaffold is
 * built again. */
#include "../data/ranking.h"
#include "sweep.h"

#define SAMPLE_MATCHES 1000
#define MOST_PROPOSAL_ROUNDS 8

/* The search learns once its stretches yield less than this, if its matches have doubled since it last did.
 */
#define HARD_YIELD 0.25

/* It learns from hits once they suggest that this share of the shortfall is missing. */
#define TROUBLE_SHARE 0.3

struct digest design_digest(const struct work *work)
{
    const struct design *design = &work->design;
    struct buffer text = {0};
    for (size_t i = 0; i < design->features.count; i++) {
        const struct design_feature *feature = &design->features.items[i];
        if (feature->state != FEATURE_VETOED && !feature->problem)
            buffer_printf(&text, "%d %.9g %s\n", scaffold_find(&design->scaffold, i),
                          feature->pinned ? feature->pin : -1, feature->definition);
    }
    struct digest digest = digest_bytes(buffer_text(&text), text.length);
    buffer_dispose(&text);
    return digest;
}

static bool is_in_trouble(const struct work *work)
{
    return work->standing.hits.count >= 2 &&
           work->standing.outlook.missing > TROUBLE_SHARE * (double)work->standing.shortfall;
}

bool should_learn(const struct work *work, bool search_has_stopped)
{
    const struct search_record *search = &work->question.sweep.search;
    uint64_t matches = matches_in_hand(work);
    if (matches == 0 || target_is_reached(work) || work->question.sample.rounds >= MOST_PROPOSAL_ROUNDS)
        return false;
    if (is_in_trouble(work) && work->standing.hits.count > 2 * search->learned_hits)
        return true;
    const struct stretch *last = &search->stretches.items[search->stretches.count - 1];
    bool is_hard = search_has_stopped || (double)last->matches * single_cost(work) < HARD_YIELD * last->cost;
    return is_hard && matches >= 2 * GREATER(search->learned_matches, work->question.sample.matches.count);
}

/* Every hit, and a random part of the other matches. */
static void renew_sample(struct work *work)
{
    struct sample *sample = &work->question.sample;
    struct ranking shuffled = {0};
    for (size_t i = 0; i < work->standing.matches.count; i++) {
        pair_id pair = work->standing.matches.items[i].pair;
        PUSH(&shuffled, (struct ranked_pair){pair_list_holds(&work->standing.hits, pair) ? 0 : 1, pair});
    }
    for (size_t i = 0; i < work->question.sweep.picks.pairs.count; i++)
        PUSH(&shuffled, (struct ranked_pair){1, work->question.sweep.picks.pairs.items[i]});
    sample->row_estimate = (double)shuffled.count;
    sample->matches.count = 0;
    ranking_drain(&shuffled, &sample->matches);
    sample->matches.count = LESSER(sample->matches.count, SAMPLE_MATCHES);
    pair_list_sort(&sample->matches);
    sample->stalled = false;
}

bool learn_from_matches(struct work *work, struct error *err)
{
    work_mutex_lock(work);
    renew_sample(work);
    bool ok = question_state_save(work, err);
    work_mutex_unlock(work);
    if (!ok || !propose_thrifty_round(work, err) || !accept_pending(work, err))
        return false;
    work_mutex_lock(work);
    work->question.sweep.search.learned_matches = matches_in_hand(work);
    work->question.sweep.search.learned_hits = work->standing.hits.count;
    return sweep_publish(work, err);
}

static size_t count_beyond_pin(const struct work *work, size_t clause)
{
    const struct filter_state *filter = &work->filter;
    size_t beyond = 0;
    for (size_t h = 0; h < work->standing.hits.count; h++) {
        bool passes = false;
        for (size_t i = 0; i < work->design.scaffold.clauses[clause].count; i++) {
            const struct placed_feature *placed = &filter->placed[clause][i];
            passes |= placed->feature &&
                      scale_selectivity(placed->scale,
                                        feature_value(placed->feature, work->standing.hits.items[h])) <=
                          filter->pins.of[clause];
        }
        beyond += !passes;
    }
    return beyond;
}

static const char *pinned_name(const struct design *design, size_t clause)
{
    const struct clause *pinned = &design->scaffold.clauses[clause];
    size_t i = 0;
    while (i + 1 < pinned->count && !design->features.items[pinned->features[i]].pinned)
        i++;
    return design->features.items[pinned->features[i]].name;
}

/* A pin limits the search. If it hides so many matches that rounds would have to find them at random, it is
 * passed. */
static bool pass_bad_pin(struct work *work)
{
    for (size_t c = 0; is_in_trouble(work) && c < work->design.scaffold.count; c++) {
        size_t beyond = isnan(work->filter.pins.of[c]) ? 0 : count_beyond_pin(work, c);
        if (beyond >= 2) {
            work_say(work,
                     "The pin on %s hides matches: %zu of the %zu that random checks found lie beyond it, "
                     "and about %s may be missing. The search now goes past the pins, which costs far less "
                     "than finding those at random.",
                     pinned_name(&work->design, c), beyond, work->standing.hits.count,
                     figure_count(work->standing.outlook.missing).text);
            return true;
        }
    }
    return false;
}

bool follow_design(struct work *work, bool *changed, struct error *err)
{
    struct search_record *search = &work->question.sweep.search;
    if (!measure_features(work, SCOPE_ALL, err))
        return false;
    work_mutex_lock(work);
    struct digest design = design_digest(work);
    *changed = !text_equal(design.hex, search->design.hex);
    if (*changed)
        search->past_pins = false;
    if (!search->past_pins && pass_bad_pin(work))
        *changed = search->past_pins = true;
    if (!*changed) {
        work_mutex_unlock(work);
        return true;
    }
    search->design = design;
    search->first_stretch = search->stretches.count;
    return sweep_publish(work, err);
}
