/* Rounds. A round is stored, with all that it will ask, before its first request. It is then finished before
 * anything else is begun, however often the work is stopped, since dropping the rounds that go badly would
 * cheat. */
#include "sweep.h"

/* A round's lineups usually hold some known matches, its controls. If too few, this many are planted. */
#define FEWEST_CONTROLS 6

static void line_up_colours(const struct work *work, const struct showing *showing,
                            const struct sweep_round *round, const bool *closed, struct lineups *out)
{
    struct lineups colours = {xcalloc(round->colours, sizeof(struct lineup)), round->colours, round->colours};
    for (enum side side = LEFT; side <= (work->space.self ? LEFT : RIGHT); side++) {
        for (uint32_t row = 0; row < work->space.rows[side]; row++) {
            struct row_list *rows = &colours.items[round_colour(round, work->space, side, row)].rows[side];
            if (side == RIGHT || !closed || !closed[row])
                PUSH(rows, row);
        }
    }
    for (const struct lineup *colour = colours.items; colour < colours.items + colours.count; colour++) {
        if (work->space.self)
            lineups_within(&showing->sizing, colour->rows[LEFT], out);
        else
            lineups_of_block(&showing->sizing, colour->rows[LEFT], colour->rows[RIGHT], out);
    }
    lineups_dispose(&colours);
}

static void plant_controls(const struct work *work, const struct showing *showing, struct sweep_round *round,
                           struct lineups *out)
{
    if (!counts_rows(work) && (double)work->standing.matches.count * round_share(round) >= FEWEST_CONTROLS)
        return;
    struct pair_list plantable = {0};
    list_plantable(work, &plantable);
    struct random random = random_stream(round->key, "controls", 0);
    for (size_t i = 0; plantable.count > 0 && i < FEWEST_CONTROLS; i++)
        PUSH(&round->plants, plantable.items[random_below(&random, plantable.count)]);
    pair_list_sort(&round->plants);
    plant_in_lineups(showing, &round->plants, &random, out);
    pair_list_dispose(&plantable);
}

static struct sweep_round new_round(const struct work *work, struct round_plan plan)
{
    const struct question_state *question = &work->question;
    struct sweep_round round = {
        .kind = plan.kind,
        .seed = work->settings.seed,
        .key = round_key(work->settings.seed, question->sweep.rounds.count, &question->ledger),
        .position = question->ledger.recorded,
        .second_position = question->second.recorded};
    if (plan.kind == ROUND_PAIRS) {
        round.open_pairs = work->standing.open_pairs;
        round.draws = CLAMP((uint64_t)ceil(plan.share * (double)round.open_pairs), 1, round.open_pairs);
    } else {
        round.colours = plan.colours;
        round.most_pairs = lineup_limits_of(work).pairs;
        round.noticing = present_noticing(work);
    }
    return round;
}

/* Takes over the round; `plan` is its pairs, or its lineups as they are stored. The mutex is held throughout,
 * so nothing can see a round that the file lacks. */
static bool store_round(struct work *work, struct sweep_round round, const struct pair_list *plan,
                        struct error *err)
{
    struct sweep_record *record = &work->question.sweep;
    work_mutex_lock(work);
    if (record->rounds.count == 0) {
        record->delta = work->settings.delta;
        record->by_rows = settings_look_up(&work->settings);
        record->second_opinion = work->settings.second_opinion;
    }
    PUSH(&record->rounds, round);
    struct name name = plan_name(work, work->question.sweep.rounds.count);
    bool ok = store_begin(work->store, err) &&
              store_commit(work->store,
                           store_put_pairs(work->store, name.text, plan, err) &&
                               sweep_record_save(record, work->store, &work->question.digest, err),
                           err);
    if (!ok)
        pair_list_dispose(&record->rounds.items[--record->rounds.count].plants);
    refresh_standing(work);
    work_mutex_unlock(work);
    return ok;
}

bool begin_round(struct work *work, const struct showing *showing, struct round_plan plan, struct error *err)
{
    assert(!sweep_open_round(&work->question.sweep));
    work_mutex_lock(work);
    assert(work->standing.awaiting.count == 0 && work->standing.open_pairs > 0);
    struct sweep_round round = new_round(work, plan);
    bool *closed = rows_closed_before(work, &round);
    struct lineups lineups = {0};
    if (plan.kind == ROUND_LINEUPS)
        plant_controls(work, showing, &round, &lineups);
    work_mutex_unlock(work);
    struct pair_list pairs = {0};
    if (plan.kind == ROUND_PAIRS) {
        round_draw(&round, &work->question.ledger, closed, &pairs);
    } else {
        line_up_colours(work, showing, &round, closed, &lineups);
        pairs = lineups_as_stored(&lineups);
    }
    bool ok = store_round(work, round, &pairs, err);
    pair_list_dispose(&pairs);
    lineups_dispose(&lineups);
    free(closed);
    return ok;
}

static bool ask_alone(struct work *work, const struct pair_list *pairs, enum asked_in asked_in,
                      struct pair_list *leads, struct error *err)
{
    work_step(work, "Checking random pairs", PURPOSE_LABELLING, (double)pairs->count);
    if (!ask_judge(work, pairs, asked_in, err))
        return false;
    for (size_t i = 0; i < pairs->count; i++)
        if (ledger_find(&work->question.ledger, pairs->items[i]).first != ANSWER_NO)
            PUSH(leads, pairs->items[i]);
    pair_list_sort(leads);
    return true;
}

static bool ask_pairs_round(struct work *work, struct pair_list *leads, struct error *err)
{
    struct pair_list pairs = {0};
    struct name name = plan_name(work, work->question.sweep.rounds.count);
    work_mutex_lock(work);
    bool ok = store_get_pairs(work->store, name.text, &pairs, err);
    work_mutex_unlock(work);
    bool sound = pairs.count == sweep_open_round(&work->question.sweep)->draws;
    for (size_t i = 0; i < pairs.count; i++)
        sound &= pair_space_holds(work->space, pairs.items[i]);
    ok = ok && (sound || json_damaged(name.text, err)) && ask_alone(work, &pairs, ASKED_SWEEP, leads, err);
    pair_list_dispose(&pairs);
    return ok;
}

/* If lineups were turned off after the round began, what they would have shown is asked pair by pair. */
static bool ask_lineups_round(struct work *work, struct pair_list *leads, struct error *err)
{
    struct lineups lineups = {0};
    struct pair_list pairs = {0};
    work_mutex_lock(work);
    bool ok = lineups_load(&lineups, work->store, plan_name(work, work->question.sweep.rounds.count).text,
                           work->space, err);
    work_mutex_unlock(work);
    if (allows_lineups(work)) {
        work_step(work, "Checking random lineups", PURPOSE_LABELLING, 0);
        ok = ok && show_lineups(work, &lineups, leads, NULL, err) && ask_judge(work, leads, ASKED_PICK, err);
    } else {
        for (size_t i = 0; i < lineups.count; i++)
            lineup_list_pairs(&lineups.items[i], work->space, &pairs);
        ok = ok && ask_alone(work, &pairs, ASKED_JOIN, leads, err);
    }
    pair_list_dispose(&pairs);
    lineups_dispose(&lineups);
    return ok;
}

/* Takes the mutex only to copy the matches, since working out all their colours is slow. */
static struct pair_list list_controls(struct work *work, const struct sweep_round *round)
{
    struct pair_list controls = {0};
    struct pair_list known = {0};
    work_mutex_lock(work);
    size_t candidates = allows_lineups(work) ? work->standing.matches.count : 0;
    for (size_t m = 0; m < candidates; m++) {
        const struct match *match = &work->standing.matches.items[m];
        if (pair_list_holds(&round->plants, match->pair))
            PUSH(&controls, match->pair);
        else if (!counts_rows(work) && known_before(round, match))
            PUSH(&known, match->pair);
    }
    work_mutex_unlock(work);
    for (size_t i = 0; i < known.count; i++)
        if (round_covers(round, work->space, known.items[i]))
            PUSH(&controls, known.items[i]);
    pair_list_dispose(&known);
    return controls;
}

static void count_controls(struct sweep_round *round, const struct pair_list *controls)
{
    round->controls += (unsigned)controls->count;
    for (size_t i = 0; i < controls->count; i++)
        round->noticed += pair_list_holds(&round->leads, controls->items[i]);
}

/* Controls are easier to notice than the missing matches, so they can only ever lower s. */
static void watch_controls(struct work *work)
{
    struct sweep_record *record = &work->question.sweep;
    unsigned controls = 0;
    unsigned noticed = 0;
    double assumed = present_noticing(work);
    for (size_t r = 0; r < record->rounds.count; r++) {
        const struct sweep_round *round = &record->rounds.items[r];
        controls += round->controls;
        noticed += round->noticed;
    }
    if (chance_at_most(noticed, controls) >= assumed)
        return;
    record->noticing_limit = floor(100 * chance_at_least(noticed, controls)) / 100;
    work_say(work,
             "The judge noticed only %u of the %u known matches in the sweep's lineups, so every round now "
             "assumes that it notices %s, not %s.",
             noticed, controls, figure_promise(record->noticing_limit).text, figure_promise(assumed).text);
}

/* Planted lineups can hold pairs that the round does not cover, and those are no leads of the round. */
static void keep_covered_leads(const struct work *work, struct sweep_round *round)
{
    size_t kept = 0;
    for (size_t i = 0; i < round->leads.count; i++)
        if (round_covers(round, work->space, round->leads.items[i]) ||
            pair_list_holds(&round->plants, round->leads.items[i]))
            round->leads.items[kept++] = round->leads.items[i];
    round->leads.count = kept;
}

bool finish_round(struct work *work, struct error *err)
{
    struct sweep_round *round = sweep_open_round(&work->question.sweep);
    struct pair_list leads = {0};
    if (!(round->kind == ROUND_PAIRS ? ask_pairs_round : ask_lineups_round)(work, &leads, err) ||
        !ask_second_opinions(work, true, err)) {
        pair_list_dispose(&leads);
        return false;
    }
    struct pair_list controls =
        round->kind == ROUND_LINEUPS ? list_controls(work, round) : (struct pair_list){0};
    work_mutex_lock(work);
    pair_list_dispose(&round->leads);
    round->leads = leads;
    round->finished = true;
    if (round->kind == ROUND_LINEUPS) {
        keep_covered_leads(work, round);
        count_controls(round, &controls);
        watch_controls(work);
    }
    pair_list_dispose(&controls);
    return sweep_publish(work, err);
}

/* In a lookup only the rows without a partner are asked about. */
bool judge_open_pairs(struct work *work, struct error *err)
{
    if (!counts_rows(work))
        return judge_everything(work, err);
    work_mutex_lock(work);
    bool *closed = rows_closed_now(work);
    work_step(work, "Judging the rows without a partner", PURPOSE_REFINEMENT,
              (double)work->standing.open_pairs);
    work_mutex_unlock(work);
    struct pair_list pairs = {0};
    bool ok = true;
    for (uint32_t left = 0; ok && left < work->space.rows[LEFT]; left++) {
        pairs.count = 0;
        for (uint32_t right = 0; !closed[left] && right < work->space.rows[RIGHT]; right++)
            PUSH(&pairs, pair_of(left, right));
        ok = ask_judge(work, &pairs, ASKED_JOIN, err);
    }
    pair_list_dispose(&pairs);
    free(closed);
    return ok;
}
