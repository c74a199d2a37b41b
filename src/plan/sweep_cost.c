/* Each possible round is an option: single pairs, or lineups with some number of colours. If d matches are
 * missing, an option adds a known expected amount to each term of the evidence, so the rounds needed follow
 * by division. When d is near the shortfall D or above it, no option adds anything. The rounds must then
 * first find the excess, which they do in proportion to the pairs that they cover.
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

/* The most draws in an early round. With few matches known, the share above would be most of the pairs. */
#define FIRST_DRAWS 2000.0

/* To end the sweep with a whole number of rounds, at most so many, a round may be this much dearer. */
#define MOST_LAST_ROUNDS 5
#define LAST_ROUND_GROWTH 1.3

/* With one colour every round would send the same lineups, and get the same remembered replies. */
#define FEWEST_COLOURS 2

#define COLOUR_STEP 1.15
#define LARGEST_MEAN 24.0
#define SMALLEST_MEAN 0.4
#define MOST_OPTIONS 40
#define SIZE_QUANTILES 6 /* the sizes that stand for a colour's random number of rows */
#define NEARLY_NORMAL 30 /* the mean number from which the normal distribution gives those sizes */

/* Neighbouring terms of the evidence add to the best one about this much, as a logarithm. */
#define HELP_FROM_OTHERS 0.7

/* A search that has stopped usually leaves about this part of D missing, and now and then far more. */
#define USUAL_MISSING 0.06
#define PRIOR_TAIL 1.7
#define GRID_POINTS 96
#define PLANNING_QUANTILE 0.6

struct option {
    struct round_plan plan;
    struct round_tally round;
    struct bill bill;
};

struct options {
    const struct sweep_position *position;
    struct option items[MOST_OPTIONS];
    size_t count;
    double held[BOUND_TERMS];   /* the logarithm of each term of the evidence so far */
    double needed[BOUND_TERMS]; /* the logarithm of the evidence that each term still lacks */
    struct bill everything;     /* asking about each open pair */
};

struct choice {
    const struct option *option; /* NULL to judge every open pair */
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

/* The number of rows that one side has in a colour, which is Poisson. */
struct colour_sizes {
    double chance;               /* that there are enough for a pair */
    size_t rows[SIZE_QUANTILES]; /* equally likely numbers, if so */
    double scale;                /* their true mean over the mean of `rows` */
};

static struct colour_sizes colour_sizes(double mean, size_t fewest)
{
    static const double normal[SIZE_QUANTILES] = {-1.5, -0.68, -0.21, 0.21, 0.68, 1.5};
    double none = exp(-mean);
    double one = fewest > 1 ? mean * none : 0;
    struct colour_sizes sizes = {.chance = fmax(1 - none - one, 0)};
    size_t rows = fewest;
    double term = fewest > 1 ? one * mean / 2 : mean * none;
    double reached = term;
    double sum = 0;
    for (size_t i = 0; i < SIZE_QUANTILES; i++) {
        if (mean > NEARLY_NORMAL)
            rows = (size_t)round(mean + normal[i] * sqrt(mean));
        while (mean <= NEARLY_NORMAL && term > 0 &&
               reached < sizes.chance * ((double)i + 0.5) / SIZE_QUANTILES)
            reached += term *= mean / (double)++rows;
        sum += (double)(sizes.rows[i] = rows);
    }
    sizes.scale = sizes.chance > 0 ? (mean - one) / sizes.chance / (sum / SIZE_QUANTILES) : 1;
    return sizes;
}

static struct bill colour_bill(const struct sweep_prices *prices, struct pair_space space, double colours)
{
    struct colour_sizes left = colour_sizes(space.rows[LEFT] / colours, space.self ? 2 : 1);
    struct colour_sizes right = space.self ? left : colour_sizes(space.rows[RIGHT] / colours, 1);
    double tokens[2] = {prices->record[LEFT] * left.scale, prices->record[RIGHT] * right.scale};
    size_t right_sizes = space.self ? 1 : SIZE_QUANTILES;
    struct bill sum = {0};
    for (size_t i = 0; i < SIZE_QUANTILES; i++) {
        for (size_t j = 0; j < right_sizes; j++) {
            struct lineups_cost cost =
                space.self ? within_cost(prices->limits, left.rows[i], tokens[LEFT])
                           : block_cost(prices->limits, (size_t[]){left.rows[i], right.rows[j]}, tokens);
            sum = plus(sum, (struct bill){cost.tokens, cost.lineups});
        }
    }
    return times(sum, left.chance * (space.self ? 1 : right.chance) / (double)(SIZE_QUANTILES * right_sizes));
}

static struct bill shared_colour_bill(const struct sweep_prices *prices, struct pair_space space,
                                      uint32_t colours, struct priced_rounds *priced)
{
    for (size_t i = 0; i < priced->count; i++)
        if (priced->items[i].left_rows == space.rows[LEFT] && priced->items[i].colours == colours)
            return priced->items[i].one_colour;
    struct bill bill = colour_bill(prices, space, colours);
    if (priced->count < COUNT_OF(priced->items))
        priced->items[priced->count++] = (struct priced_round){space.rows[LEFT], colours, bill};
    return bill;
}

static struct bill lineups_bill(const struct sweep_prices *prices, const struct sweep_position *position,
                                double colours, struct priced_rounds *priced)
{
    return plus(
        times(shared_colour_bill(prices, position->space, (uint32_t)colours, priced), colours),
        times((struct bill){prices->single, 1}, prices->wrong_picks * position->open_pairs / colours));
}

static void add_lineup_options(struct options *options, const struct sweep_prices *prices,
                               struct priced_rounds *priced)
{
    const struct sweep_position *position = options->position;
    struct pair_space space = position->space;
    double most =
        fmin(position->shortfall / SMALLEST_MEAN, 2.0 * LESSER(space.rows[LEFT], space.rows[RIGHT]));
    double colours = fmax(floor(fmin(position->shortfall / LARGEST_MEAN, most / 8)), FEWEST_COLOURS);
    while (colours <= most && options->count < MOST_OPTIONS) {
        struct bill bill = lineups_bill(prices, position, colours, priced);
        if (bill.requests > 0)
            options->items[options->count++] =
                (struct option){{ROUND_LINEUPS, 1 / colours, (uint32_t)colours},
                                {.kind = ROUND_LINEUPS, .share = 1 / colours, .noticing = prices->noticing},
                                bill};
        colours = ceil(colours * COLOUR_STEP);
    }
}

double sweep_covered(const struct sweep_tally *tally)
{
    double sum = 0;
    for (size_t i = 0; i < tally->count; i++)
        sum += tally->rounds[i].share;
    return sum;
}

static void count_needed(struct options *options, const struct sweep_tally *tally)
{
    const struct sweep_position *position = options->position;
    double lacking = -log(position->delta) - bound_log_evidence(tally, position->shortfall);
    for (size_t term = 0; term < BOUND_TERMS; term++) {
        options->held[term] = bound_log_term(tally, term, position->shortfall);
        options->needed[term] = fmax(-log(position->delta) - options->held[term] - HELP_FROM_OTHERS, lacking);
    }
}

static void list_options(struct options *options, const struct sweep_prices *prices,
                         const struct sweep_position *position, struct priced_rounds *priced)
{
    *options = (struct options){.position = position,
                                .count = 1,
                                .everything = times((struct bill){prices->single, 1}, position->open_pairs)};
    double covered = sweep_covered(&position->tally);
    double share = fmax((covered > 0 ? PAIRS_MEAN : FIRST_PAIRS_MEAN) / fmax(position->shortfall, 1),
                        ROUND_GROWTH * covered);
    share = fmin(fmin(share, fmax(covered, FIRST_DRAWS / fmax(position->open_pairs, 1)) +
                                 1 / fmax(position->shortfall, 50)),
                 1);
    options->items[0] = (struct option){
        {ROUND_PAIRS, share, 0}, {.kind = ROUND_PAIRS, .share = share}, times(options->everything, share)};
    if (prices->noticing > 0)
        add_lineup_options(options, prices, priced);
    count_needed(options, &position->tally);
}

/* INFINITY if no term is expected to grow. */
static double rounds_needed(const struct options *options, const struct option *option, double missing)
{
    const struct sweep_position *position = options->position;
    double visible = position->shortfall - (option->plan.kind == ROUND_LINEUPS ? position->tally.blind : 0);
    double fewest = INFINITY;
    for (size_t term = 0; visible > 0 && term < BOUND_TERMS; term++) {
        double gain = bound_log_factor(term, &option->round, visible, option->round.share * missing);
        if (gain > 0)
            fewest = fmin(fewest, fmax(options->needed[term], 0) / gain);
    }
    return fewest;
}

/* If too many are missing, rounds must first find some. Tries bringing them down to 0.1 to 0.7 of D, and
 * takes the fewest rounds in all. */
static double rounds_with_finding(const struct options *options, const struct option *option, double missing)
{
    double fewest = rounds_needed(options, option, missing);
    for (int tenths = 1; tenths <= 7; tenths++) {
        double left = options->position->shortfall * tenths / 10;
        double finding = log(missing / left) / option->round.share;
        if (left < missing)
            fewest = fmin(fewest, fmax(finding, finding / 2 + rounds_needed(options, option, left)));
    }
    return fewest;
}

static struct choice cheapest(const struct options *options, double missing)
{
    struct choice best = {NULL, options->everything};
    for (const struct option *option = options->items; option < options->items + options->count; option++) {
        double rounds = rounds_with_finding(options, option, missing);
        /* Single pairs are never drawn twice, and their last round is cut to size. */
        struct bill bill = option->plan.kind == ROUND_PAIRS
                               ? times(options->everything, -expm1(-rounds * option->round.share))
                               : times(option->bill, fmax(rounds, 1));
        if (bill_cost(bill) < bill_cost(best.bill))
            best = (struct choice){option, bill};
    }
    return best;
}

static double log_likelihood(const struct sweep_tally *tally, double missing)
{
    double sum = 0;
    for (size_t r = 0; r < tally->count; r++) {
        const struct round_tally *round = &tally->rounds[r];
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

/* True if so many such rounds, without a hit, would end the sweep. */
static bool would_finish(const struct options *options, struct round_tally round, unsigned rounds)
{
    const struct sweep_position *position = options->position;
    double visible = fmax(position->shortfall - (round.kind == ROUND_LINEUPS ? position->tally.blind : 0), 0);
    double evidence = 0;
    for (size_t term = 0; term < BOUND_TERMS; term++)
        evidence += exp(options->held[term] + rounds * bound_log_factor(term, &round, visible, 0));
    return evidence * position->delta >= 1.001;
}

/* The last round is no larger than it must be, and a round that would fall just short is made to reach. */
static struct round_plan fit_pairs_round(const struct options *options, const struct option *usual)
{
    double short_of = 0;
    struct round_tally enough = {.kind = ROUND_PAIRS,
                                 .share = fmin(LAST_ROUND_GROWTH * usual->plan.share, 1)};
    if (!would_finish(options, enough, 1))
        return usual->plan;
    for (int i = 0; i < 12; i++) {
        struct round_tally middle = {.kind = ROUND_PAIRS, .share = (short_of + enough.share) / 2};
        *(would_finish(options, middle, 1) ? &enough.share : &short_of) = middle.share;
    }
    return (struct round_plan){ROUND_PAIRS, enough.share, 0};
}

/* The cost of the fewest rounds that end the sweep without a hit. INFINITY if they are many, or if several
 * are needed and a hit is to be expected. */
static double cost_without_hits(const struct options *options, const struct option *option, double missing)
{
    for (unsigned rounds = 1; rounds <= MOST_LAST_ROUNDS; rounds++) {
        if (rounds > 1 && rounds * option->round.share * missing > 1)
            break;
        if (would_finish(options, option->round, rounds))
            return rounds * bill_cost(option->bill);
    }
    return INFINITY;
}

/* Even a small round of lineups reads most records, so three larger ones beat three and a bit. */
static struct round_plan fit_lineups_round(const struct options *options, const struct option *usual,
                                           double missing)
{
    const struct option *best = usual;
    double least = INFINITY;
    for (const struct option *option = options->items + 1; option < options->items + options->count;
         option++) {
        if (bill_cost(option->bill) >= LAST_ROUND_GROWTH * bill_cost(usual->bill))
            continue;
        double cost = cost_without_hits(options, option, missing);
        if (cost < least) {
            best = option;
            least = cost;
        }
    }
    return best->plan;
}

/* A match that is found counts for the rounds before it too, so its value is taken from a sweep that starts
 * afresh. */
static double value_of_match(struct options *options, double missing)
{
    count_needed(options, &(struct sweep_tally){0});
    double step = fmax(0.1 * options->position->shortfall, 0.3 * missing);
    double fewer = fmax(missing - step, 0);
    return (bill_cost(cheapest(options, missing + step).bill) - bill_cost(cheapest(options, fewer).bill)) /
           (missing + step - fewer + 1e-9);
}

struct sweep_outlook sweep_outlook(const struct sweep_prices *prices, const struct sweep_position *position)
{
    struct options options;
    list_options(&options, prices, position, &(struct priced_rounds){0});
    struct sweep_outlook outlook = {.missing = estimate_missing(position)};
    struct choice choice = cheapest(&options, outlook.missing);
    outlook.rest = choice.bill;
    /* Even if judging every pair is cheapest, go by random rounds: they ask the same pairs, and may reach the
     * target sooner. */
    const struct option *usual = choice.option ? choice.option : options.items;
    outlook.next = usual->plan.kind == ROUND_PAIRS ? fit_pairs_round(&options, usual)
                                                   : fit_lineups_round(&options, usual, outlook.missing);
    outlook.judge_rest = outlook.next.kind == ROUND_PAIRS && outlook.next.share >= 0.5;
    outlook.match_value = fmin(value_of_match(&options, outlook.missing), bill_cost(outlook.rest) / 3);
    return outlook;
}

struct bill sweep_bill_sharing(const struct sweep_prices *prices, const struct sweep_position *position,
                               double missing, struct priced_rounds *priced)
{
    struct options options;
    list_options(&options, prices, position, priced);
    return cheapest(&options, missing).bill;
}

struct bill sweep_bill(const struct sweep_prices *prices, const struct sweep_position *position,
                       double missing)
{
    return sweep_bill_sharing(prices, position, missing, &(struct priced_rounds){0});
}
