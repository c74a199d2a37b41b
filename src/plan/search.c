/* The paper's Algorithm 4 under the full cost model. Each step weighs every unused feature as a new clause
 * and as an alternative in each clause, and takes the cheapest. When that stalls it also weighs new clauses
 * of two features, since a feature that is often missing is useless until another covers for it. An early
 * choice may be outdone by later ones, so a feature that no longer earns its place is taken out again. */
#include "fdj/plan/search.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <math.h>

/* The paper's gamma, as a share of the cost before the step. */
#define LEAST_GAIN 0.02

/* What taking a feature out may cost. It is less than adding one must gain, so the search ends. */
#define MOST_LOSS 0.01

/* Pairs are formed among this many features, those that bring their best quarter of the matches closest. */
#define MOST_TO_PAIR 10

struct search {
    const struct evidence *evidence;
    const size_t *features;
    size_t count, clause_limit;
    struct trials *trials;
    struct trial best;
    size_t step_start; /* the first trial of the present step */
};

size_t most_clauses(double recall)
{
    return (size_t)CLAMP(floor(1 / (1 - recall) + 1e-9), 1, MOST_CLAUSES);
}

static bool is_unused(const struct search *search, size_t feature)
{
    return scaffold_find(&search->best.scaffold, feature) < 0;
}

static void add_trial(struct search *search, const struct scaffold *scaffold)
{
    PUSH(search->trials, (struct trial){.step = search->best.step + 1, .scaffold = *scaffold, .cost = NAN});
}

static void add_single_moves(struct search *search)
{
    size_t places = LESSER(search->best.scaffold.count + 1, search->clause_limit);
    for (size_t i = 0; i < search->count; i++) {
        for (size_t clause = 0; clause < places && is_unused(search, search->features[i]); clause++) {
            struct scaffold scaffold = search->best.scaffold;
            if (scaffold_add(&scaffold, clause, search->features[i]))
                add_trial(search, &scaffold);
        }
    }
}

static double quartile_share(const struct measured_pairs *matches, size_t feature)
{
    double *shares = xcalloc(matches->count, sizeof *shares);
    for (size_t i = 0; i < matches->count; i++)
        shares[i] = matches->shares[feature][i];
    sort_doubles(shares, matches->count);
    double quartile = shares[matches->count / 4];
    free(shares);
    return quartile;
}

static size_t choose_for_pairing(const struct search *search, size_t *chosen)
{
    double quartiles[MOST_TO_PAIR + 1];
    size_t count = 0;
    for (size_t i = 0; i < search->count; i++) {
        if (!is_unused(search, search->features[i]))
            continue;
        double quartile = quartile_share(&search->evidence->matches, search->features[i]);
        size_t place = count;
        for (; place > 0 && quartiles[place - 1] > quartile; place--) {
            quartiles[place] = quartiles[place - 1];
            chosen[place] = chosen[place - 1];
        }
        quartiles[place] = quartile;
        chosen[place] = search->features[i];
        count = LESSER(count + 1, MOST_TO_PAIR);
    }
    return count;
}

static void add_paired_moves(struct search *search)
{
    size_t clause = search->best.scaffold.count;
    size_t chosen[MOST_TO_PAIR + 1];
    size_t count = clause < search->clause_limit ? choose_for_pairing(search, chosen) : 0;
    for (size_t first = 0; first < count; first++) {
        for (size_t second = first + 1; second < count; second++) {
            struct scaffold scaffold = search->best.scaffold;
            scaffold_add(&scaffold, clause, chosen[first]);
            scaffold_add(&scaffold, clause, chosen[second]);
            add_trial(search, &scaffold);
        }
    }
}

static void add_removals(struct search *search)
{
    const struct scaffold *best = &search->best.scaffold;
    for (size_t c = 0; c < best->count; c++) {
        for (size_t i = 0; i < best->clauses[c].count; i++) {
            struct scaffold scaffold = *best;
            scaffold_remove(&scaffold, best->clauses[c].features[i]);
            add_trial(search, &scaffold);
        }
    }
}

static void weigh_trial(void *context, size_t index, unsigned worker)
{
    (void)worker;
    struct search *search = context;
    struct trial *trial = &search->trials->items[search->step_start + index];
    if (isnan(trial->cost))
        trial->cost = estimate_cost(search->evidence, &trial->scaffold, NULL).total;
}

/* Insertion keeps equal costs in the order of the features, so the result is the same on every system. */
static void sort_trials(struct trial *trials, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct trial moving = trials[i];
        size_t place = i;
        for (; place > 0 && trials[place - 1].cost > moving.cost; place--)
            trials[place] = trials[place - 1];
        trials[place] = moving;
    }
}

static bool take_best_move(struct search *search, double least_gain)
{
    size_t count = search->trials->count - search->step_start;
    struct trial *step = search->trials->items + search->step_start;
    parallel_for(count, weigh_trial, search, NULL);
    sort_trials(step, count);
    if (count == 0 || step->cost > search->best.cost * (1 - least_gain))
        return false;
    step->chosen = true;
    search->best = *step;
    return true;
}

static bool grow(struct search *search)
{
    search->step_start = search->trials->count;
    add_single_moves(search);
    if (take_best_move(search, LEAST_GAIN))
        return true;
    add_paired_moves(search);
    return take_best_move(search, LEAST_GAIN);
}

/* Takes a feature out if that costs little. If none goes, its trials are dropped from the list. */
static bool prune(struct search *search)
{
    search->step_start = search->trials->count;
    add_removals(search);
    if (take_best_move(search, -MOST_LOSS))
        return true;
    search->trials->count = search->step_start;
    return false;
}

struct scaffold scaffold_search(const struct evidence *evidence, const size_t *features, size_t count,
                                size_t clause_limit, struct trials *trials)
{
    struct search search = {evidence, features, count, clause_limit, trials, {.cost = 1, .chosen = true}, 0};
    PUSH(trials, search.best);
    while (prune(&search) || grow(&search))
        continue;
    return search.best.scaffold;
}
