/* A scaffold is priced by what the whole join would cost with it: the draws of calibration, the survivors,
 * and extraction. A rung *lands* at the setting of the dial that its draws allow, which decides the
 * survivors. The landing is random, so the cost is averaged over the design sample's worst matches, each
 * capped by what climbing past it would cost. That favours a scaffold with no terrible match over one that is
 * merely tight at a single recall. */
#include "ladder_costs.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

#include <math.h>

/* Thresholds are fitted to miss this part of what the target allows, which is where rungs land. */
#define FITTED_MISSES 0.4

/* Each clause is one more way to lose a kind of match that the design sample never saw. */
#define UNSEEN_MATCHES_PER_CLAUSE 0.5

/* The design sample leans toward easy matches, so beside fresh draws it counts as no more than this many. */
#define DESIGN_SAMPLE_WORTH 60.0

double drawing_cost(double drawn_matches, double all_matches)
{
    double share = 1 - exp(-drawn_matches / fmax(all_matches, 1));
    return share < 0.5 ? share : 1;
}

static double cost_with(double drawing, double passing)
{
    return drawing + (1 - drawing) * passing;
}

/* What passes when the dial is set at each tail cell's match. */
static void passing_by_tail(const struct ladder_costs *ladder_costs, const struct dial *dial,
                            const struct points *matches, const struct points *probe, double *passing)
{
    struct curve curve;
    curve_measure(&curve, dial, probe);
    double *scores = dial_scores(dial, matches);
    sort_doubles(scores, matches->count);
    double count = (double)matches->count;
    double unseen = UNSEEN_MATCHES_PER_CLAUSE * (double)dial->clauses;
    for (size_t cell = 0; cell < TAIL_CELLS; cell++) {
        double worse = ((double)cell + 0.5) * ladder_costs->cell_width * (count + unseen) - unseen;
        bool seen = worse >= 0 && worse < count;
        passing[cell] = seen ? curve_at(&curve, scores[matches->count - 1 - (size_t)worse]) : 1;
    }
    free(scores);
}

struct outcome {
    double drawing, total;
};

static struct outcome best_climb(const struct offer *offer, const double *passing, double all_matches)
{
    struct outcome best = {0, INFINITY};
    for (size_t r = 1; r < offer->ladder.count; r++) {
        double expected = 0;
        for (size_t cell = 0; cell < TAIL_CELLS; cell++)
            expected += offer->odds[r][cell] * passing[cell];
        double drawing = drawing_cost(offer->ladder.rungs[r].matches, all_matches);
        if (cost_with(drawing, expected) < best.total)
            best = (struct outcome){drawing, cost_with(drawing, expected)};
    }
    return best;
}

static struct cost_estimate estimate_offer(const struct offer *offer, const double *passing,
                                           double all_matches)
{
    struct cost_estimate estimate = {.ladder = offer->ladder};
    struct outcome climb = best_climb(offer, passing, all_matches);
    double drawing = drawing_cost(offer->ladder.rungs[0].matches, all_matches);
    double odds_so_far = 0;
    for (size_t cell = 0; cell < TAIL_CELLS; cell++) {
        struct outcome stay = {drawing, cost_with(drawing, passing[cell])};
        struct outcome outcome = climb.total < stay.total ? climb : stay;
        estimate.calibrate += offer->odds[0][cell] * outcome.drawing;
        estimate.total += offer->odds[0][cell] * outcome.total;
        if (odds_so_far < 0.5)
            estimate.typical = outcome.total;
        odds_so_far += offer->odds[0][cell];
    }
    estimate.confirm = estimate.total - estimate.calibrate;
    return estimate;
}

static struct dial fit_dial(const struct evidence *evidence, const struct points *matches,
                            const struct points *probe, const struct thresholds *pins)
{
    size_t misses = (size_t)(FITTED_MISSES * (1 - evidence->ladder_costs->recall) * (double)matches->count);
    struct dial dial = {.base = thresholds_fit(matches, probe, misses, pins), .clauses = matches->clauses};
    for (size_t c = 0; c < dial.clauses; c++) {
        dial.pinned[c] = pins && !isnan(pins->of[c]);
        if (!dial.pinned[c])
            dial.base.of[c] = fmaxf(dial.base.of[c], (float)(1 / fmax(evidence->pairs, 1)));
    }
    return dial;
}

struct cost_estimate estimate_cost(const struct evidence *evidence, const struct scaffold *scaffold,
                                   const struct thresholds *pins)
{
    const struct ladder_costs *ladder_costs = evidence->ladder_costs;
    if (scaffold->count == 0)
        return (struct cost_estimate){
            .ladder = ladder_costs->offers[0].ladder, .confirm = 1, .total = 1, .typical = 1};
    struct points matches = points_of(&evidence->matches, scaffold);
    struct points probe = points_of(&evidence->probe, scaffold);
    struct dial dial = fit_dial(evidence, &matches, &probe, pins);
    double passing[TAIL_CELLS];
    passing_by_tail(ladder_costs, &dial, &matches, &probe, passing);
    points_dispose(&matches);
    points_dispose(&probe);

    struct cost_estimate best = {.total = INFINITY};
    for (size_t i = 0; i < ladder_costs->count; i++) {
        struct cost_estimate estimate =
            estimate_offer(&ladder_costs->offers[i], passing, evidence->all_matches);
        if (estimate.total < best.total - 1e-12)
            best = estimate;
    }
    best.dial = dial;
    for (size_t c = 0; c < scaffold->count; c++)
        for (size_t i = 0; i < scaffold->clauses[c].count; i++)
            best.extract += evidence->extraction[scaffold->clauses[c].features[i]];
    best.total += best.extract;
    return best;
}

static size_t count_above(const double *scores, size_t count, double setting)
{
    size_t above = 0;
    for (size_t i = 0; i < count; i++)
        above += scores[i] > setting;
    return above;
}

/* The chance that a higher rung will allow `setting`, given the matches drawn so far. */
static double chance_of_reaching(const struct climb *climb, struct rung higher, double setting)
{
    unsigned drawn = climb->ladder->rungs[climb->reached - 1].matches;
    size_t above = count_above(climb->drawn, drawn, setting);
    if (above > higher.misses)
        return 0;
    double weight = fmin(1, DESIGN_SAMPLE_WORTH / fmax((double)climb->design_count, 1));
    double design_above = (double)count_above(climb->design, climb->design_count, setting);
    double tail =
        ((double)above + weight * design_above + 0.5) / (drawn + weight * (double)climb->design_count + 1);
    return binomial_at_most(higher.misses - (unsigned)above, higher.matches - drawn, tail);
}

/* Averages over about TAIL_CELLS of the `settings`, which rise. */
static double expected_passing(const struct climb *climb, struct rung higher, const double *settings,
                               size_t count)
{
    double expected = 0;
    double covered = 0;
    for (size_t i = 0; i < count && settings[i] < climb->setting; i += 1 + (count - i) / TAIL_CELLS) {
        double chance = fmax(chance_of_reaching(climb, higher, settings[i]), covered);
        expected += (chance - covered) * curve_at(climb->curve, settings[i]);
        covered = chance;
    }
    return expected + (1 - covered) * curve_at(climb->curve, climb->setting);
}

bool climb_pays(const struct climb *climb)
{
    unsigned drawn = climb->ladder->rungs[climb->reached - 1].matches;
    size_t count = drawn + climb->design_count;
    double *settings = xcalloc(count, sizeof *settings);
    for (size_t i = 0; i < count; i++)
        settings[i] = i < drawn ? climb->drawn[i] : climb->design[i - drawn];
    sort_doubles(settings, count);
    bool pays = false;
    for (size_t r = climb->reached; r < climb->ladder->count && !pays; r++) {
        struct rung higher = climb->ladder->rungs[r];
        if (drawing_cost(higher.matches, climb->all_matches) >= 1)
            break;
        double drawing = drawing_cost(higher.matches - drawn, climb->all_matches);
        pays = cost_with(drawing, expected_passing(climb, higher, settings, count)) <
               curve_at(climb->curve, climb->setting);
    }
    free(settings);
    return pays;
}
