/* Each possible round is an offer: single pairs, or lineups with some number of colours. If d matches are
 * missing, an offer adds a known expected amount to each term of the evidence, so the rounds needed follow by
 * division. When d is near the shortfall D or above it, no offer adds anything. The rounds must then first
 * find the excess, which they do in proportion to the pairs that they cover.
 *
 * d itself is estimated from the hits, by Bayes' rule on a grid. */
#include "fdj/plan/sweep_cost.h"

#include "fdj/base/memory.h"

#include <math.h>

/* A round of single pairs expects this many hits if D matches are missing. Small rounds notice trouble early.
 * Later ones grow with what has been covered, so that there are never very many. */
#define PAIRS_MEAN 0.6
#define FIRST_PAIRS_MEAN 0.2
#define ROUND_GROWTH 0.12
#define FIRST_DRAWS 2000.0 /* the most, while so few matches are known that one round would be most pairs */

/* With one colour every round would send the same lineups, and get the same remembered replies. */
#define FEWEST_COLOURS 2

#define COLOUR_STEP 1.3
#define LARGEST_MEAN 24.0
#define SMALLEST_MEAN 0.4
#define MOST_OFFERS 24
#define SIZE_QUANTILES 6 /* the sizes that stand for a colour's random number of rows */

/* Neighbouring terms of the evidence add to the best one about this much, as a logarithm. */
#define HELP_FROM_OTHERS 0.7

/* A search that has stopped usually leaves about this part of D missing, and now and then far more. */
#define USUAL_MISSING 0.06
#define PRIOR_TAIL 1.7
#define GRID_POINTS 96
#define PLANNING_QUANTILE 0.6

struct offer {
    struct round_plan plan;
    struct round_tally round;
    struct bill bill;
};

struct market {
    const struct sweep_position *position;
    struct offer offers[MOST_OFFERS];
    size_t count;
    double needed[BOUND_TERMS]; /* the logarithm of the evidence that each term still lacks */
    struct bill everything;     /* asking about each open pair */
};

struct choice {
    const struct offer *offer; /* NULL to judge every open pair */
    struct bill bill;
};

static struct bill times(struct bill bill, double factor)
{
    return (struct bill){bill.tokens * factor, bill.requests * factor};
}

static struct bill plus(struct bill a, struct bill b)
{
    return (struct bill){a.tokens + b.tokens, a.requests + b.requests};
}

static size_t poisson_quantile(double mean, size_t index)
{
    static const double normal[SIZE_QUANTILES] = {-1.5, -0.68, -0.21, 0.21, 0.68, 1.5};
    return (size_t)fmax(round(mean + normal[index] * sqrt(mean) + (normal[index] * normal[index] - 1) / 6),
                        0);
}

static struct bill lineups_bill(const struct sweep_prices *prices, const struct sweep_position *position,
                                double colours)
{
    struct pair_space space = position->space;
    struct bill sum = {0};
    for (size_t i = 0; i < SIZE_QUANTILES; i++) {
        for (size_t j = 0; j < (space.self ? 1 : SIZE_QUANTILES); j++) {
            size_t rows[2] = {poisson_quantile(space.rows[LEFT] / colours, i),
                              poisson_quantile(space.rows[RIGHT] / colours, j)};
            struct tiling_cost cost = space.self
                                          ? within_cost(prices->limits, rows[LEFT], prices->record[LEFT])
                                          : block_cost(prices->limits, rows, prices->record);
            sum = plus(sum, (struct bill){cost.tokens, cost.lineups});
        }
    }
    struct bill lineups = times(sum, colours / SIZE_QUANTILES / (space.self ? 1 : SIZE_QUANTILES));
    return plus(lineups, times((struct bill){prices->single, 1},
                               prices->wrong_picks * position->open_pairs / colours));
}

static void offer_lineups(struct market *market, const struct sweep_prices *prices)
{
    const struct sweep_position *position = market->position;
    struct pair_space space = position->space;
    double most =
        fmin(position->shortfall / SMALLEST_MEAN, 2.0 * LESSER(space.rows[LEFT], space.rows[RIGHT]));
    double colours = fmax(floor(fmin(position->shortfall / LARGEST_MEAN, most / 8)), FEWEST_COLOURS);
    while (colours <= most && market->count < MOST_OFFERS) {
        struct bill bill = lineups_bill(prices, position, colours);
        if (bill.requests > 0)
            market->offers[market->count++] =
                (struct offer){{ROUND_LINEUPS, 1 / colours, (uint32_t)colours},
                               {.kind = ROUND_LINEUPS, .share = 1 / colours, .noticing = prices->noticing},
                               bill};
        colours = ceil(colours * COLOUR_STEP);
    }
}

static double covered_so_far(const struct sweep_tally *tally)
{
    double sum = 0;
    for (size_t i = 0; i < tally->count; i++)
        sum += tally->rounds[i].share;
    return sum;
}

static void count_needed(struct market *market, const struct sweep_tally *tally)
{
    const struct sweep_position *position = market->position;
    double lacking = -log(position->delta) - bound_log_evidence(tally, position->shortfall);
    for (size_t term = 0; term < BOUND_TERMS; term++)
        market->needed[term] =
            fmax(-log(position->delta) - bound_log_term(tally, term, position->shortfall) - HELP_FROM_OTHERS,
                 lacking);
}

static void open_market(struct market *market, const struct sweep_prices *prices,
                        const struct sweep_position *position)
{
    *market = (struct market){.position = position,
                              .count = 1,
                              .everything = times((struct bill){prices->single, 1}, position->open_pairs)};
    double covered = covered_so_far(&position->tally);
    double share = fmax((covered > 0 ? PAIRS_MEAN : FIRST_PAIRS_MEAN) / fmax(position->shortfall, 1),
                        ROUND_GROWTH * covered);
    share = fmin(fmin(share, fmax(covered, FIRST_DRAWS / fmax(position->open_pairs, 1)) +
                                 1 / fmax(position->shortfall, 50)),
                 1);
    market->offers[0] = (struct offer){
        {ROUND_PAIRS, share, 0}, {.kind = ROUND_PAIRS, .share = share}, times(market->everything, share)};
    if (prices->noticing > 0)
        offer_lineups(market, prices);
    count_needed(market, &position->tally);
}

/* INFINITY if no term is expected to grow. */
static double rounds_needed(const struct market *market, const struct offer *offer, double missing)
{
    const struct sweep_position *position = market->position;
    double visible = position->shortfall - (offer->plan.kind == ROUND_LINEUPS ? position->tally.blind : 0);
    double fewest = INFINITY;
    for (size_t term = 0; visible > 0 && term < BOUND_TERMS; term++) {
        double gain = bound_log_factor(term, &offer->round, visible, offer->round.share * missing);
        if (gain > 0)
            fewest = fmin(fewest, fmax(market->needed[term], 0) / gain);
    }
    return fewest;
}

/* The rounds may first bring the missing down to any of these parts of D, which also lends earlier rounds
 * weight. */
static double rounds_with_finding(const struct market *market, const struct offer *offer, double missing)
{
    double fewest = rounds_needed(market, offer, missing);
    for (int tenths = 1; tenths <= 7; tenths++) {
        double left = market->position->shortfall * tenths / 10;
        double finding = log(missing / left) / offer->round.share;
        if (left < missing)
            fewest = fmin(fewest, fmax(finding, finding / 2 + rounds_needed(market, offer, left)));
    }
    return fewest;
}

static struct choice cheapest(const struct market *market, double missing)
{
    struct choice best = {NULL, market->everything};
    for (const struct offer *offer = market->offers; offer < market->offers + market->count; offer++) {
        double rounds = rounds_with_finding(market, offer, missing);
        /* Single pairs are never drawn twice, and their last round is cut to size. */
        struct bill bill = offer->plan.kind == ROUND_PAIRS
                               ? times(market->everything, -expm1(-rounds * offer->round.share))
                               : times(offer->bill, fmax(rounds, 1));
        if (bill_cost(bill) < bill_cost(best.bill))
            best = (struct choice){offer, bill};
    }
    return best;
}

static double log_likelihood(const struct sweep_tally *tally, double missing)
{
    double sum = 0;
    for (const struct round_tally *round = tally->rounds; round < tally->rounds + tally->count; round++) {
        double mean = round->share * (missing + (double)round->found_since) + 1e-9;
        sum += (double)round->hits * log(mean) - mean;
    }
    return sum;
}

/* The grid is even in the logarithm of the number missing plus its usual value. */
static double estimate_missing(const struct sweep_position *position)
{
    double usual = fmax(USUAL_MISSING * position->shortfall, 0.1);
    double step = log1p(position->most_missing / usual) / GRID_POINTS;
    double weights[GRID_POINTS];
    double largest = -INFINITY;
    for (size_t i = 0; i < GRID_POINTS; i++) {
        double at = ((double)i + 0.5) * step;
        weights[i] = (1 - PRIOR_TAIL) * at + log_likelihood(&position->tally, usual * expm1(at));
        largest = fmax(largest, weights[i]);
    }
    double total = 0;
    for (size_t i = 0; i < GRID_POINTS; i++)
        total += weights[i] = exp(weights[i] - largest);
    double left = PLANNING_QUANTILE * total;
    size_t point = 0;
    while (point + 1 < GRID_POINTS && left > weights[point])
        left -= weights[point++];
    return usual * expm1(((double)point + left / weights[point]) * step);
}

/* True if the offer, at this share and without a hit, would end the sweep. */
static bool would_finish(const struct market *market, struct round_tally round, double share)
{
    const struct sweep_position *position = market->position;
    double visible = fmax(position->shortfall - (round.kind == ROUND_LINEUPS ? position->tally.blind : 0), 0);
    double evidence = 0;
    round.share = share;
    for (size_t term = 0; term < BOUND_TERMS; term++)
        evidence += exp(bound_log_term(&position->tally, term, position->shortfall) +
                        bound_log_factor(term, &round, visible, 0));
    return evidence * position->delta >= 1.001;
}

/* The last round is no larger than it must be, and a round that would fall just short is made to reach. */
static struct round_plan fit_last_round(const struct market *market, const struct offer *usual)
{
    if (usual->plan.kind == ROUND_PAIRS) {
        double short_of = 0;
        double enough = fmin(1.3 * usual->plan.share, 1);
        if (!would_finish(market, usual->round, enough))
            return usual->plan;
        for (int i = 0; i < 12; i++) {
            double middle = (short_of + enough) / 2;
            *(would_finish(market, usual->round, middle) ? &enough : &short_of) = middle;
        }
        return (struct round_plan){ROUND_PAIRS, enough, 0};
    }
    const struct offer *best = usual;
    double limit = 1.3 * bill_cost(usual->bill);
    for (const struct offer *offer = market->offers + 1; offer < market->offers + market->count; offer++) {
        if (bill_cost(offer->bill) < limit && would_finish(market, offer->round, offer->round.share)) {
            best = offer;
            limit = bill_cost(offer->bill);
        }
    }
    return best->plan;
}

/* A match that is found counts for the rounds before it too, so its value is taken from a sweep that starts
 * afresh. */
static double value_of_match(struct market *market, double missing)
{
    count_needed(market, &(struct sweep_tally){0});
    double step = fmax(0.1 * market->position->shortfall, 0.3 * missing);
    double fewer = fmax(missing - step, 0);
    return (bill_cost(cheapest(market, missing + step).bill) - bill_cost(cheapest(market, fewer).bill)) /
           (missing + step - fewer + 1e-9);
}

struct sweep_outlook sweep_outlook(const struct sweep_prices *prices, const struct sweep_position *position)
{
    struct market market;
    open_market(&market, prices, position);
    struct sweep_outlook outlook = {.missing = estimate_missing(position)};
    struct choice choice = cheapest(&market, outlook.missing);
    outlook.rest = choice.bill;
    /* Drawing at random costs nothing extra on the way to judging every pair, and it may yet find a way out.
     */
    outlook.next = fit_last_round(&market, choice.offer ? choice.offer : market.offers);
    outlook.judge_rest = outlook.next.kind == ROUND_PAIRS && outlook.next.share >= 0.5;
    outlook.match_value = fmin(value_of_match(&market, outlook.missing), bill_cost(outlook.rest) / 3);
    return outlook;
}

struct bill sweep_bill(const struct sweep_prices *prices, const struct sweep_position *position,
                       double missing)
{
    struct market market;
    open_market(&market, prices, position);
    return cheapest(&market, missing).bill;
}
