/* Saving the record after a step, and bringing the standing and the plot up to date. */
#include "sweep.h"

#define MOST_POINTS 240

void refresh_standing(struct work *work)
{
    standing_dispose(&work->standing);
    count_standing(work, &work->standing);
    plan_standing(work, &work->standing);
    forecast_standing(work, &work->standing);
    work_touch(work);
}

void recount_standing(struct work *work)
{
    work_mutex_lock(work);
    struct standing *standing = &work->standing;
    struct standing old = *standing;
    *standing = (struct standing){.prices = old.prices,
                                  .outlook = old.outlook,
                                  .to_search = old.to_search,
                                  .to_sweep = old.to_sweep,
                                  .forecast_at = old.forecast_at,
                                  .all_matches = old.all_matches};
    standing_dispose(&old);
    count_standing(work, standing);
    work_touch(work);
    work_mutex_unlock(work);
}

/* When the plot is full, every second point goes. */
static void add_point(struct work *work)
{
    struct sweep_record *record = &work->question.sweep;
    struct spending spent = work_spent(work);
    if (record->points.count > 0 && record->points.items[record->points.count - 1].requests == spent.calls)
        record->points.count--;
    if (record->points.count >= MOST_POINTS) {
        record->points.count /= 2;
        for (size_t i = 0; i < record->points.count; i++)
            record->points.items[i] = record->points.items[2 * i + 1];
    }
    PUSH(&record->points, (struct sweep_point){.requests = spent.calls,
                                               .usd = spent.usd,
                                               .matches = work->standing.kept,
                                               .recall = recall_at_least(work)});
}

bool sweep_publish(struct work *work, struct error *err)
{
    refresh_standing(work);
    add_point(work);
    bool ok = sweep_record_save(&work->question.sweep, work->store, &work->question.digest, err);
    work_mutex_unlock(work);
    return ok;
}
