/* Counting n, and each round's x and c, from the verdicts as they are now. Wherever there is doubt, a pair
 * counts in x and not in c or n, which can only weaken the bound. The user's labels never count.
 *
 * A lookup counts left rows where a join counts pairs. Either is called a *unit* here. */
#include "sweep.h"

static uint64_t unit_of(const struct work *work, pair_id pair)
{
    return counts_rows(work) ? pair_row(pair, LEFT) : pair;
}

static void sort_yeses(const struct work *work, struct standing *standing)
{
    const struct ledger *ledger = &work->question.ledger;
    const struct ledger *second = &work->question.second;
    struct map second_index = {0};
    for (size_t i = 0; i < second->yeses.count; i++)
        *map_slot(&second_index, second->yeses.items[i]) = (uint32_t)i;
    for (size_t i = 0; i < ledger->yeses.count; i++) {
        pair_id pair = ledger->yeses.items[i];
        struct match match = {pair, ledger->yes_positions.items[i], 0, !ledger_is_yes(ledger, pair)};
        bool needed = needs_second_opinion(work, match.position);
        enum answer opinion = needed ? ledger_find(second, pair).latest : ANSWER_YES;
        if (needed && opinion == ANSWER_YES) {
            match.second_position = second->yes_positions.items[map_get(&second_index, pair)] + 1;
            match.retried |= !ledger_is_yes(second, pair);
        }
        if (opinion == ANSWER_YES)
            PUSH(&standing->matches, match);
        else
            PUSH(opinion == ANSWER_NO ? &standing->disputed
                 : opinion            ? &standing->doubtful
                                      : &standing->awaiting,
                 pair);
    }
    map_dispose(&second_index);
    pair_list_sort(&standing->disputed);
    pair_list_sort(&standing->doubtful);
    pair_list_sort(&standing->awaiting);
}

static void count_found(const struct work *work, struct standing *standing)
{
    assign_partners(work, standing);
    bool *closed = rows_closed_now(work);
    standing->found = closed ? 0 : standing->kept;
    for (uint32_t row = 0; closed && row < work->space.rows[LEFT]; row++)
        standing->found += closed[row];
    standing->open_rows = work->space.rows[LEFT] - (closed ? standing->found : 0);
    standing->open_pairs = count_open_pairs(&work->question.ledger, closed);
    free(closed);
}

/* Accepted picks count as the fewest matches that their test vouches for. Rounds ignore them, so if a change
 * of settings voids the test, each must be judged. */
static void count_picks(const struct work *work, struct standing *standing)
{
    const struct picks_record *picks = &work->question.sweep.picks;
    if (!picks->accepted)
        return;
    uint64_t unjudged = 0;
    uint64_t yeses = 0;
    for (size_t i = 0; i < picks->pairs.count; i++) {
        enum answer answer = ledger_find(&work->question.ledger, picks->pairs.items[i]).latest;
        unjudged += answer == ANSWER_NONE;
        yeses += answer == ANSWER_YES;
    }
    standing->picks_stand = unjudged > 0 && work->settings.precision <= picks->precision &&
                            sweep_delta(work) >= 2 * picks->delta && !counts_rows(work) &&
                            work->settings.recall < 1 &&
                            !(standing->second_opinions && second_opinion_of(work) == SECOND_ALL);
    uint64_t vouched = (uint64_t)floor(picks->precision * (double)picks->pairs.count);
    uint64_t more = standing->picks_stand && vouched > yeses ? LESSER(vouched - yeses, unjudged) : 0;
    standing->found += more;
    standing->kept += more;
    standing->owed = standing->picks_stand ? 0 : unjudged;
}

static bool is_accepted_pick(const struct work *work, pair_id pair)
{
    return work->question.sweep.picks.accepted && pair_list_holds(&work->question.sweep.picks.pairs, pair);
}

static bool is_in_doubt(const struct work *work, const struct standing *standing, pair_id pair)
{
    bool undecided = ledger_find(&work->question.ledger, pair).latest == ANSWER_UNDECIDED ||
                     pair_list_holds(&standing->doubtful, pair);
    return (undecided && !work->settings.allow_undecided) || pair_list_holds(&standing->awaiting, pair);
}

/* The marks that a unit gets while one round is counted. */
enum {
    SEEN = 1,
    HIT = 2,
};

static void count_hit(struct round_tally *tally, uint32_t *marks)
{
    tally->hits += !(*marks & HIT);
    *marks |= HIT;
}

/* A match that a round's lineups covered is its hit, even if the model overlooked it and it was found later.
 * A pair in doubt is a hit of the first round that met it, and is no longer open for later ones; `doubted`
 * holds those met so far.
 */
static struct round_tally count_round(const struct work *work, struct standing *standing,
                                      const struct sweep_round *round, struct map *doubted)
{
    struct round_tally tally = {.kind = round->kind, .share = round_share(round)};
    bool *closed = rows_closed_before(work, round);
    struct map units = {0};
    for (size_t m = 0; m < standing->matches.count; m++) {
        const struct match *match = &standing->matches.items[m];
        if (known_before(round, match) || (closed && closed[pair_row(match->pair, LEFT)]) ||
            is_accepted_pick(work, match->pair))
            continue;
        uint32_t *marks = map_slot(&units, unit_of(work, match->pair));
        tally.found_since += !(*marks & SEEN) && !match->retried && match->position >= round->position;
        *marks |= SEEN;
        bool led_to = pair_list_holds(&round->leads, match->pair);
        if (led_to || (round->kind == ROUND_LINEUPS && round_covers(round, work->space, match->pair)))
            count_hit(&tally, marks);
        if (led_to)
            PUSH(&standing->hits, match->pair);
    }
    for (size_t i = 0; i < round->leads.count; i++)
        if (is_in_doubt(work, standing, round->leads.items[i]) &&
            !is_accepted_pick(work, round->leads.items[i]) &&
            (*map_slot(doubted, round->leads.items[i]))++ == 0)
            count_hit(&tally, map_slot(&units, unit_of(work, round->leads.items[i])));
    map_dispose(&units);
    free(closed);
    return tally;
}

/* If the model never notices a share q of matches, then beside the m that only lineups found, they left
 * m q / (1 - q) behind. The trial is small, so once it has met such a match, q is its upper limit. */
static double count_blind(const struct work *work, const struct standing *standing)
{
    const struct sweep_record *record = &work->question.sweep;
    if (standing->blind_plants == 0)
        return 0;
    double by_lineups = standing->picks_stand ? (double)record->picks.pairs.count : 0;
    for (size_t i = 0; i < standing->matches.count; i++)
        by_lineups +=
            ledger_find(&work->question.ledger, standing->matches.items[i].pair).asked_in == ASKED_PICK;
    double never = chance_at_most(standing->blind_plants, (unsigned)record->trial.plants.count);
    return ceil(by_lineups * never / fmax(1 - never, 1e-3));
}

/* Rounds can run on the user's own figure for s before there is a trial. A trial that then passes only
 * smaller lineups does not support them. */
static bool is_too_large_for_trial(const struct sweep_record *record, const struct sweep_round *round)
{
    return record->trial.state == TRIAL_PASSED && round->most_pairs > record->trial.most_pairs;
}

static void count_rounds(const struct work *work, struct standing *standing)
{
    const struct sweep_record *record = &work->question.sweep;
    size_t finished = record->rounds.count - (sweep_open_round(record) != NULL);
    standing->tallies = xcalloc(finished, sizeof *standing->tallies);
    double noticing = present_noticing(work);
    struct map doubted = {0};
    standing->noticing = NAN;
    for (size_t i = 0; i < finished; i++) {
        standing->tallies[i] = count_round(work, standing, &record->rounds.items[i], &doubted);
        if (standing->tallies[i].kind == ROUND_LINEUPS && noticing > 0 &&
            !is_too_large_for_trial(record, &record->rounds.items[i]))
            standing->noticing = standing->tallies[i].noticing = noticing;
    }
    map_dispose(&doubted);
    pair_list_sort(&standing->hits);
    standing->tally = (struct sweep_tally){standing->tallies, finished, count_blind(work, standing)};
}

/* In a lookup, a row whose pairs are all judged has no partner to miss. */
static uint64_t count_open_units(const struct work *work, const struct standing *standing)
{
    if (!counts_rows(work))
        return standing->open_pairs;
    bool *closed = rows_closed_now(work);
    uint64_t open = 0;
    for (uint32_t row = 0; row < work->space.rows[LEFT]; row++)
        open += !closed[row] && work->question.ledger.rows[row].judged < work->space.rows[RIGHT];
    free(closed);
    return open;
}

/* `standing` is the work's own, with no counts in it. */
void count_standing(const struct work *work, struct standing *standing)
{
    assert(standing == &work->standing && !standing->tallies);
    standing->by_rows = counts_rows(work);
    standing->second_opinions = wants_second_opinions(work);
    standing->blind_plants = count_blind_plants(work);
    sort_yeses(work, standing);
    count_found(work, standing);
    count_picks(work, standing);
    count_rounds(work, standing);
    bool halved = work->question.sweep.picks.precision > 0; /* the test of the picks takes the other half */
    standing->delta = sweep_delta(work) / (halved ? 2 : 1);
    uint64_t open = standing->open_units = count_open_units(work, standing);
    standing->doubted = work->settings.allow_undecided ? 0 : standing->doubtful.count;
    /* A target of 1 is a promise without any chance of error, which rounds cannot give. */
    uint64_t most =
        work->settings.recall < 1 ? bound_most_missing(&standing->tally, standing->delta, open) : open;
    standing->missing = LESSER(most + standing->owed, open) + standing->doubted;
    standing->shortfall = bound_shortfall(standing->kept, standing->found, work->settings.recall);
}

uint64_t matches_in_hand(const struct work *work)
{
    const struct picks_record *picks = &work->question.sweep.picks;
    return work->standing.kept + work->standing.awaiting.count + (picks->tested ? 0 : picks->pairs.count);
}
