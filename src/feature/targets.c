/* Indexes over the items of a set of rows, against which other rows are searched. */
#include "core.h"

#include "fdj/base/memory.h"

static struct target_index index_rows(const struct core *core, const struct row_items *items_by_row,
                                      struct row_set rows)
{
    struct rows items = {0};
    struct rows slots = {0};
    bool direct = true;
    for (uint32_t slot = 0; slot < rows.count; slot++) {
        uint32_t row = rows.rows ? rows.rows[slot] : slot;
        add_row_items(&items, items_by_row, (struct row_set){&row, 1});
        while (slots.count < items.count)
            PUSH(&slots, slot);
        direct &= item_count(items_by_row, row) == 1;
    }
    void *index =
        items.count ? core->distance->index(core->data, (struct items){items.items, items.count}) : NULL;
    return (struct target_index){index, items.items, slots.items, items.count, direct};
}

struct targets *targets_new(const struct core *core, enum side side, struct row_set rows)
{
    struct targets *targets = xcalloc(1, sizeof *targets);
    targets->count = rows.count;
    for (enum side extractor = LEFT; extractor <= RIGHT; extractor++)
        if (core->crossed || extractor == (core->space.self ? RIGHT : side))
            targets->of[extractor] = index_rows(core, &core->items_by_row[extractor], rows);
    return targets;
}

void targets_free(const struct core *core, struct targets *targets)
{
    if (!targets)
        return;
    for (size_t i = 0; i < COUNT_OF(targets->of); i++) {
        if (targets->of[i].index)
            core->distance->release_index(targets->of[i].index);
        free(targets->of[i].items);
        free(targets->of[i].slots);
    }
    free(targets);
}

const struct targets *targets_whole(struct core *core, enum side side)
{
    pthread_mutex_lock(&core->lock);
    if (!core->whole[side])
        core->whole[side] = targets_new(core, side, (struct row_set){NULL, core->space.rows[side]});
    const struct targets *targets = core->whole[side];
    pthread_mutex_unlock(&core->lock);
    return targets;
}
