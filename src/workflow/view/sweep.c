/* The sweep's part of the view. */
#include "view.h"

static void show_known(const struct work *work, struct sweep_view *shown)
{
    const struct ledger *ledger = &work->question.ledger;
    uint64_t matches = 0;
    for (size_t i = 0; i < work->known.count; i++) {
        enum answer answer = ledger_find(ledger, work->known.items[i]).latest;
        bool disputed =
            answer == ANSWER_YES && pair_list_holds(&work->standing.disputed, work->known.items[i]);
        shown->known.rejected += answer == ANSWER_NO || disputed;
        matches += answer == ANSWER_YES && decide(work, work->known.items[i]).withheld == WITHHELD_NOT;
    }
    shown->known.given = work->known.count;
    shown->known.more =
        work->known.count > 0 && work->standing.kept > matches ? work->standing.kept - matches : 0;
}

struct sweep_view show_sweep(const struct work *work)
{
    if (!certifier_of(work)->by_rounds)
        return (struct sweep_view){0};
    const struct sweep_record *record = &work->question.sweep;
    const struct standing *standing = &work->standing;
    struct sweep_view shown = {
        .active = true,
        .looks_up = standing->by_rows,
        .recall_at_least = recall_at_least(work),
        .found = standing->kept,
        .missing_at_most = standing->missing,
        .shortfall = standing->shortfall,
        .single_tokens = standing->prices.single,
        .lineup_tokens = standing->prices.limits.tokens,
        .missing_estimate = fmin(standing->outlook.missing, (double)standing->missing),
        .rounds = standing->tallies,
        .round_count = standing->tally.count,
        .round_open = sweep_open_round(record) != NULL,
        .noticing = standing->noticing,
        .hits = standing->hits.count,
        .disputed = standing->disputed.count,
        .contested = standing->contested.count,
        .past_pins = record->search.past_pins,
        .trial = {.state = record->trial.state,
                  .most_pairs = record->trial.most_pairs,
                  .planted = (unsigned)record->trial.plants.count,
                  .noticed = record->trial.noticed,
                  .blind = standing->blind_plants,
                  .failure = record->trial.failure},
        .second = {.on = standing->second_opinions,
                   .dropped = record->second.dropped,
                   .asked = record->second.asked,
                   .rejected = record->second.rejected,
                   .model = record->second.model},
        .points = record->points.items,
        .point_count = record->points.count,
    };
    show_known(work, &shown);
    return shown;
}
