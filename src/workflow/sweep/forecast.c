/* The next round, and what a sweep is still to cost. The rounds are priced by plan/sweep_cost.h. The search
 * is priced from the design: the matches not yet found are taken to be like the hardest ones in the sample,
 * so a feature or a pin that moves those moves the forecast. */
#include "sweep.h"

#include "fdj/base/numbers.h"
#include "fdj/judge/lineup.h"

#define SIZE_SAMPLE 400     /* rows of each side */
#define HOPED_NOTICING 0.85 /* until the trial has been run */
#define OUTPUT_SHARE 0.01   /* of all tokens */

/* Before there is a scaffold, a search is guessed to pass over this many pairs for each match, and to leave
 * this share of the shortfall. */
#define USUAL_NOES 4
#define MISSING_AFTER_SEARCH 0.04

/* The search asks about this share of what passes the scaffold, since it also uses what it knows of each row.
 */
#define ASKED_SHARE 0.25
#define FEWEST_HARD 12
#define DEPTHS 6

/* Over evenly spaced rows, leaving out those that are `closed`, if that is given. */
static double mean_record_tokens(const struct work *work, enum side side, const bool *closed)
{
    struct question question = {work->tables, work->settings.condition};
    struct row_list rows = {0};
    for (uint32_t row = 0; row < work->space.rows[side]; row++)
        if (!closed || !closed[row])
            PUSH(&rows, row);
    size_t count = LESSER(rows.count, SIZE_SAMPLE);
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += lineup_record_tokens(&question, side, rows.items[i * rows.count / count]) / (double)count;
    free(rows.items);
    return fmax(mean, 1);
}

static void measure_sizes(struct work *work)
{
    struct question question = {work->tables, work->settings.condition};
    struct token_estimate single = judge_token_estimate(&question);
    work->question.sizes = (struct prompt_sizes){
        .single = single.input + single.output,
        .lineup = lineup_fixed_tokens(&question),
        .record = {mean_record_tokens(work, LEFT, NULL), mean_record_tokens(work, RIGHT, NULL)}};
}

double single_cost(const struct work *work)
{
    return bill_cost((struct bill){work->question.sizes.single, 1});
}

double roughly(double amount)
{
    double unit = pow(10, fmax(floor(log10(fmax(amount, 1))) - 1, 0));
    return round(amount / unit) * unit;
}

/* A lookup's rounds show only the rows without a partner, which can be much shorter or longer than the rest.
 */
static struct sweep_prices present_prices(const struct work *work)
{
    const struct prompt_sizes *sizes = &work->question.sizes;
    bool *closed = sizes->single > 0 ? rows_closed_now(work) : NULL;
    double left = closed ? mean_record_tokens(work, LEFT, closed) : sizes->record[LEFT];
    free(closed);
    return (struct sweep_prices){.single = sizes->single,
                                 .record = {left, sizes->record[RIGHT]},
                                 .limits = lineup_limits_of(work),
                                 .noticing = present_noticing(work),
                                 .wrong_picks = work->question.sweep.trial.wrong_picks};
}

struct sweep_prices hoped_prices(const struct work *work)
{
    struct sweep_prices prices = work->standing.prices;
    prices.noticing = fmin(HOPED_NOTICING, work->settings.noticing);
    return prices;
}

/* Once rounds have begun without a trial, there were too few matches for one, or lineups would not pay. */
static struct sweep_prices expected_prices(const struct work *work, const struct standing *standing)
{
    bool expects_trial = awaits_trial(work) && work->question.sweep.rounds.count == 0 &&
                         standing->all_matches >= FEWEST_PLANTS;
    return expects_trial ? hoped_prices(work) : standing->prices;
}

struct sweep_position position_of(const struct work *work, const struct standing *standing)
{
    struct sweep_position position = {.space = work->space,
                                      .open_pairs = (double)standing->open_pairs,
                                      .most_missing = (double)standing->open_units,
                                      .tally = standing->tally,
                                      .shortfall =
                                          fmax((double)standing->shortfall - (double)standing->doubted, 1),
                                      .delta = standing->delta};
    position.space.rows[LEFT] = (uint32_t)standing->open_rows;
    return position;
}

/* Before any verdict: one partner for each row of the shorter table, or of the left one in a lookup or beside
 * a short list. */
static double first_guess(const struct work *work)
{
    const uint32_t *rows = work->space.rows;
    return counts_rows(work) || rows[RIGHT] <= USUAL_LINEUP_PAIRS / 2 ? rows[LEFT]
                                                                      : LESSER(rows[LEFT], rows[RIGHT]);
}

static double matches_to_find(const struct work *work, const struct standing *standing)
{
    const struct search_record *search = &work->question.sweep.search;
    double guess = work->question.sample.size > 0 ? matches_estimate(work) : first_guess(work);
    double more = fmax(search->expected, search->learned_matches > 0 || standing->tally.count > 0
                                             ? 0
                                             : guess - (double)matches_in_hand(work));
    return fmin(more, (double)standing->open_units);
}

/* The sweep as it will stand once the search has found `more` matches. */
static struct sweep_position position_after(const struct work *work, const struct standing *standing,
                                            double more)
{
    struct sweep_position position = position_of(work, standing);
    const struct picks_record *picks = &work->question.sweep.picks;
    position.shortfall +=
        (more + (picks->tested ? 0 : (double)picks->pairs.count)) * (1 / work->settings.recall - 1);
    if (counts_rows(work) && standing->open_rows > 0) {
        position.most_missing = fmax(position.most_missing - more, 1);
        position.open_pairs *= position.most_missing / (double)standing->open_rows;
        position.space.rows[LEFT] = (uint32_t)position.most_missing;
    }
    return position;
}

/* Chooses the next round, and values a match. Before any round, the value is taken from the sweep as it will
 * stand after the search. */
void plan_standing(struct work *work, struct standing *standing)
{
    if (work->question.sizes.single == 0 && work->settings.condition)
        measure_sizes(work);
    double more = matches_to_find(work, standing);
    standing->all_matches = (double)matches_in_hand(work) + more;
    standing->prices = present_prices(work);
    struct sweep_position now = position_of(work, standing);
    standing->outlook = sweep_outlook(&standing->prices, &now);
    if (standing->tally.count == 0) {
        struct sweep_prices prices = expected_prices(work, standing);
        struct sweep_position later = position_after(work, standing, more);
        standing->outlook.match_value = sweep_outlook(&prices, &later).match_value;
    }
    if (target_is_reached(work))
        standing->outlook.match_value = 0;
}

struct outlay {
    struct bill search, sweep;
};

struct prospect {
    const struct work *work;
    struct sweep_prices prices;
    double to_find, missing; /* what the search expects to find, and to leave */
    struct priced_rounds priced;
};

/* If the search passes over `noes` pairs that are no matches, and `lost` of its matches lie beyond that. */
static struct outlay outlay_of(struct prospect *prospect, double noes, double lost)
{
    const struct work *work = prospect->work;
    const struct sweep_prices *prices = &prospect->prices;
    double found = fmax(prospect->to_find - lost, 0);
    double shown = fmin(prices->record[LEFT], prices->record[RIGHT]) * 2;
    struct outlay outlay = {.search = {found * prices->single, found}};
    outlay.search.tokens += noes * (prices->noticing > 0 ? shown : prices->single);
    outlay.search.requests += noes * (prices->noticing > 0 ? 2 * shown / prices->limits.tokens : 1);
    struct sweep_position position = position_after(work, &work->standing, found);
    if (position.most_missing >= position.shortfall)
        outlay.sweep = sweep_bill_sharing(prices, &position, prospect->missing + lost, &prospect->priced);
    return outlay;
}

static double outlay_cost(struct outlay outlay)
{
    return bill_cost(outlay.search) + bill_cost(outlay.sweep);
}

/* For each sampled match, the pairs that the dial passes before it, in rising order. Beyond a pin that is all
 * pairs. */
static double *list_depths(const struct work *work, size_t *count)
{
    const struct filter_state *filter = &work->filter;
    const struct evidence *evidence = &work->measurements->evidence;
    struct dial dial = filter->estimate.dial;
    for (size_t c = 0; work->question.sweep.search.past_pins && c < dial.clauses; c++)
        dial.pinned[c] = false;
    struct points matches = points_of(&evidence->matches, &filter->measured_scaffold);
    struct points probe = points_of(&evidence->probe, &filter->measured_scaffold);
    struct curve curve;
    curve_measure(&curve, &dial, &probe);
    double *depths = dial_scores(&dial, &matches);
    *count = matches.count;
    for (size_t i = 0; i < matches.count; i++)
        depths[i] = curve_at(&curve, depths[i]) * (double)work->pairs;
    sort_doubles(depths, matches.count);
    points_dispose(&probe);
    points_dispose(&matches);
    return depths;
}

static struct outlay cheapest_depth(struct prospect *prospect)
{
    const struct work *work = prospect->work;
    size_t count = 0;
    double *depths = list_depths(work, &count);
    double unfound = prospect->to_find / fmax(work->standing.all_matches, 1);
    size_t hard = LESSER((size_t)fmax(unfound * (double)count, FEWEST_HARD), count);
    const uint64_t *judged_in = work->question.ledger.judged_in;
    double passed = (double)(judged_in[ASKED_SEARCH] + judged_in[ASKED_PICK]);
    struct outlay best = outlay_of(prospect, 0, prospect->to_find);
    for (size_t step = 0, beyond = 0; step < DEPTHS && beyond < hard;
         beyond = 2 * beyond + 1 + hard / 100, step++) {
        double noes = fmax(ASKED_SHARE * depths[count - 1 - beyond] - passed, 0) + prospect->to_find;
        struct outlay outlay = outlay_of(prospect, noes, prospect->to_find * (double)beyond / (double)hard);
        best = outlay_cost(outlay) < outlay_cost(best) ? outlay : best;
    }
    free(depths);
    return best;
}

void forecast_standing(struct work *work, struct standing *standing)
{
    struct prospect prospect = {
        .work = work, .to_find = matches_to_find(work, standing), .missing = standing->outlook.missing};
    prospect.prices = expected_prices(work, standing);
    if (standing->tally.count == 0) {
        prospect.missing = MISSING_AFTER_SEARCH * position_after(work, standing, prospect.to_find).shortfall;
    } else {
        /* Half of what the hits say is missing may yet be reached by the search. */
        prospect.missing /= 2;
        prospect.to_find = prospect.missing;
    }
    bool designed = work->filter.measured && work->design.scaffold.count > 0;
    struct outlay outlay =
        designed ? cheapest_depth(&prospect) : outlay_of(&prospect, USUAL_NOES * prospect.to_find, 0);
    if (work->settings.recall == 1)
        outlay = (struct outlay){
            .search = {(double)standing->open_pairs * prospect.prices.single, (double)standing->open_pairs}};
    else if (target_is_reached(work))
        outlay = (struct outlay){.search = outlay_of(&prospect, 0, 0).search};
    standing->to_search = outlay.search;
    standing->to_sweep = outlay.sweep;
    standing->forecast_at = work_spent(work).calls;
}

/* Between two steps, the forecast falls with the requests sent. */
struct forecast forecast_sweep(const struct work *work)
{
    const struct standing *standing = &work->standing;
    struct spending spent = work_spent(work);
    double requests = standing->to_search.requests + standing->to_sweep.requests;
    double left = sweep_stage(work) == STAGE_DONE
                      ? 0
                      : fmax(1 - (double)(spent.calls - standing->forecast_at) / fmax(requests, 1), 0.05);
    struct forecast forecast = {.known = work->question.sample.size > 0 || work->settings.recall == 1,
                                .matches = fmax(standing->all_matches, (double)standing->kept),
                                .confirm_calls = ceil(left * standing->to_search.requests),
                                .calibrate_calls = ceil(left * standing->to_sweep.requests),
                                .tokens = left * (standing->to_search.tokens + standing->to_sweep.tokens),
                                .judge_everything = work->settings.recall == 1};
    double calls = forecast.confirm_calls + forecast.calibrate_calls;
    forecast.total_calls = (double)spent.calls + calls;
    if (work->settings.judge == JUDGE_MODEL && calls > 0)
        forecast.usd =
            model_settings_name(work->models, ROLE_JUDGE)
                ? model_settings_price(work->models, ROLE_JUDGE, (1 - OUTPUT_SHARE) * forecast.tokens / calls,
                                       OUTPUT_SHARE * forecast.tokens / calls) *
                      calls
                : NAN;
    if (work->filter.measured && work->question.sweep.search.pool_size == 0) {
        forecast.extract_calls = work->filter.estimate.extract * (double)work->pairs;
        forecast.usd += extraction_price(work, forecast.extract_calls);
    }
    forecast.cap_first = calls > 0 && (spent.usd + forecast.usd > work->settings.caps.usd ||
                                       forecast.total_calls > (double)work->settings.caps.calls);
    return forecast;
}
