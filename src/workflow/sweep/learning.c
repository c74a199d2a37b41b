/* Keeping the design up with the search. The first sample holds only easy matches. As harder ones are found,
 * by the search or as hits, they join the sample, the proposer sees the worst covered, and the scaffold is
 * built again. */
#include "../data/ranking.h"
#include "sweep.h"

#define SAMPLE_MATCHES 1000
#define MOST_PROPOSAL_ROUNDS 8

/* New features are proposed once less than this share of a stretch's cost went on matches, if the matches
 * have doubled since the last time.
 */
#define HARD_YIELD 0.25

/* Hits mean trouble once they suggest that this share of the shortfall is missing. */
#define TROUBLE_SHARE 0.3

static struct digest digest_features(const struct design *design, bool only_pinned)
{
    struct buffer text = {0};
    for (size_t i = 0; i < design->features.count; i++) {
        const struct design_feature *feature = &design->features.items[i];
        if (feature->state != FEATURE_VETOED && !feature->problem && (feature->pinned || !only_pinned))
            buffer_printf(&text, "%d %.9g %s\n", scaffold_find(&design->scaffold, i),
                          feature->pinned ? feature->pin : -1, feature->definition);
    }
    struct digest digest = digest_bytes(buffer_text(&text), text.length);
    buffer_dispose(&text);
    return digest;
}

bool is_in_trouble(const struct work *work)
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
    return is_hard && !is_large_join(work) &&
           matches >= 2 * GREATER(search->learned_matches, work->question.sample.matches.count);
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

bool follow_design(struct work *work, bool *changed, struct error *err)
{
    struct search_record *search = &work->question.sweep.search;
    if (!measure_features(work, SCOPE_ALL, err))
        return false;
    work_mutex_lock(work);
    struct digest design = digest_features(&work->design, false);
    struct digest pins = digest_features(&work->design, true);
    *changed = !text_equal(design.hex, search->design.hex);
    search->past_pins &= text_equal(pins.hex, search->pins.hex);
    search->pins = pins;
    if (!*changed) {
        work_mutex_unlock(work);
        return true;
    }
    search->design = design;
    search->first_stretch = search->stretches.count;
    return sweep_publish(work, err);
}
