/* Stretches of the search. Each records what it cost and found, and whether its yeses were surprising. */
#include "sweep.h"

/* A yes is surprising where fewer than this share of the questions got one. */
#define SURPRISING_YIELD 0.05

bool end_stretch(struct work *work, double cost, uint64_t matches_before, struct error *err)
{
    const struct ledger *ledger = &work->question.ledger;
    struct search_record *search = &work->question.sweep.search;
    uint64_t start =
        search->stretches.count > 0 ? search->stretches.items[search->stretches.count - 1].end : 0;
    size_t yeses = 0;
    while (yeses < ledger->yeses.count &&
           ledger->yes_positions.items[ledger->yeses.count - 1 - yeses] >= start)
        yeses++;
    work_mutex_lock(work);
    PUSH(&search->stretches,
         (struct stretch){.end = ledger->recorded,
                          .cost = cost,
                          .surprising =
                              (double)yeses < SURPRISING_YIELD * (double)(ledger->recorded - start)});
    search->wave_open = false;
    work_mutex_unlock(work);
    bool ok = ask_second_opinions(work, false, err);
    recount_standing(work);
    work_mutex_lock(work);
    uint64_t matches = matches_in_hand(work);
    search->stretches.items[search->stretches.count - 1].matches =
        matches > matches_before ? matches - matches_before : 0;
    struct error unsaved;
    return sweep_publish(work, ok ? err : &unsaved) && ok;
}

bool end_stretch_aside(struct work *work, struct error *err)
{
    return end_stretch(work, 0, UINT64_MAX, err);
}
