#include "bench/recount.h"

#include "../../src/workflow/state/state.h"

struct past {
    bool by_rows;
    uint64_t count;
    uint64_t open_from; /* the verdicts before the round that is still open */
    struct map found;   /* of each match, or left row with one: the verdicts up to and with its yes */
    uint64_t drawn, drawn_matches; /* by rounds of single pairs */
    struct pair_list units;
};

static void take_verdict(void *context, pair_id pair, enum answer answer, unsigned stage)
{
    struct past *past = context;
    uint64_t unit = past->by_rows ? pair_row(pair, LEFT) : pair;
    past->count++;
    past->drawn += stage == ASKED_SWEEP;
    if (answer != ANSWER_YES || map_get(&past->found, unit))
        return;
    *map_slot(&past->found, unit) = (uint32_t)past->count;
    PUSH(&past->units, unit);
    past->drawn_matches += stage == ASKED_SWEEP && past->count <= past->open_from;
}

static struct past read_past(struct work *work)
{
    const struct sweep_round *open = sweep_open_round(&work->question.sweep);
    struct past past = {.by_rows = work_view(work)->sweep.looks_up,
                        .open_from = open ? open->position : UINT64_MAX};
    struct error err;
    must(store_each_verdict(work->store, &work->question.digest, take_verdict, &past, &err), &err);
    return past;
}

static void past_dispose(struct past *past)
{
    map_dispose(&past->found);
    pair_list_dispose(&past->units);
}

static uint64_t found_since(const struct past *past, uint64_t position)
{
    uint64_t count = 0;
    for (size_t i = 0; i < past->units.count; i++)
        count += map_get(&past->found, past->units.items[i]) > position;
    return count;
}

const char *recount_rounds(struct work *work)
{
    const struct sweep_view *shown = &work_view(work)->sweep;
    const struct sweep_round *stored = work->question.sweep.rounds.items;
    struct past past = read_past(work);
    const char *fault = shown->round_count + shown->round_open != work->question.sweep.rounds.count
                            ? "a stored round is not counted"
                            : NULL;
    uint64_t draws = 0, hits = 0;
    for (size_t i = 0; !fault && i < shown->round_count; i++) {
        draws += stored[i].draws;
        hits += shown->rounds[i].kind == ROUND_PAIRS ? shown->rounds[i].hits : 0;
        if (shown->rounds[i].found_since > found_since(&past, stored[i].position))
            fault = "c is overcounted";
    }
    if (!fault && draws + (shown->round_open ? stored[shown->round_count].draws : 0) < past.drawn)
        fault = "a round was dropped";
    if (!fault && hits < past.drawn_matches)
        fault = "a hit is left out";
    past_dispose(&past);
    return fault;
}

uint64_t found_before_rounds(struct work *work)
{
    const struct sweep_record *record = &work->question.sweep;
    struct past past = read_past(work);
    uint64_t found =
        past.units.count -
        found_since(&past, record->rounds.count > 0 ? record->rounds.items[0].position : UINT64_MAX);
    past_dispose(&past);
    return found;
}
