/* A pin limits how far the search goes. If it hides so many matches that the rounds would have to find them
 * at random, the search passes it, and says so. */
#include "sweep.h"

/* The first sample was drawn without regard to pins. One that cuts off this part of what the target allows is
 * too tight. */
#define SHARE_OF_ALLOWED 0.7

static size_t count_beyond_pin(const struct work *work, size_t clause, const struct pair_list *matches)
{
    const struct filter_state *filter = &work->filter;
    size_t beyond = 0;
    for (size_t m = 0; m < matches->count; m++) {
        bool passes = false;
        for (size_t i = 0; i < work->design.scaffold.clauses[clause].count; i++) {
            const struct placed_feature *placed = &filter->placed[clause][i];
            passes |= placed->feature &&
                      scale_selectivity(placed->scale, feature_value(placed->feature, matches->items[m])) <=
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

static bool finds_bad_pin(struct work *work, const struct pair_list *matches, double allowed_share,
                          const char *finder)
{
    for (size_t c = 0; c < work->design.scaffold.count; c++) {
        size_t beyond = isnan(work->filter.pins.of[c]) ? 0 : count_beyond_pin(work, c, matches);
        if (beyond >= 2 && (double)beyond > allowed_share * (double)matches->count) {
            work_say(work,
                     "The pin on %s hides too many matches: %zu of the %zu that %s found lie beyond it. The "
                     "search now goes past the pins, which costs far less than finding those at random.",
                     pinned_name(&work->design, c), beyond, matches->count, finder);
            return true;
        }
    }
    return false;
}

bool pass_bad_pins(struct work *work)
{
    struct search_record *search = &work->question.sweep.search;
    const struct ledger *ledger = &work->question.ledger;
    struct pair_list sampled = {0};
    for (size_t i = 0; i < ledger->sampled.count; i++)
        if (ledger_is_yes(ledger, ledger->sampled.items[i]))
            PUSH(&sampled, ledger->sampled.items[i]);
    work_mutex_lock(work);
    bool passes =
        !search->past_pins && !target_is_reached(work) &&
        (finds_bad_pin(work, &sampled, SHARE_OF_ALLOWED * (1 - work->settings.recall), "the first sample") ||
         (is_in_trouble(work) && finds_bad_pin(work, &work->standing.hits, 0, "random checks")));
    if (passes) {
        search->past_pins = true;
        search->first_stretch = search->stretches.count;
    }
    work_mutex_unlock(work);
    pair_list_dispose(&sampled);
    return passes;
}
