#include "labels.h"

#include "fdj/base/memory.h"

struct label labels_find(const struct labels *labels, pair_id pair)
{
    uint32_t position = map_get(&labels->positions, pair);
    return position ? labels->items[position - 1] : (struct label){.pair = pair};
}

/* Moves the last label into the gap. */
static void remove_label(struct labels *labels, pair_id pair)
{
    uint32_t position = map_get(&labels->positions, pair);
    if (!position)
        return;
    free((char *)labels->items[position - 1].note);
    struct label last = labels->items[--labels->count];
    labels->items[position - 1] = last;
    *map_slot(&labels->positions, last.pair) = position;
    *map_slot(&labels->positions, pair) = 0;
}

void labels_put(struct labels *labels, const struct label *label)
{
    struct label copy = {label->pair, label->answer, xstrdup(label->note)};
    remove_label(labels, copy.pair);
    if (label_is_blank(&copy))
        return;
    PUSH(labels, copy);
    *map_slot(&labels->positions, copy.pair) = (uint32_t)labels->count;
}

static void take_label(void *labels, const struct digest *question, const struct label *label)
{
    (void)question;
    labels_put(labels, label);
}

bool labels_load(struct store *store, const struct digest *question, struct labels *labels, struct error *err)
{
    *labels = (struct labels){0};
    if (store_each_label(store, question, take_label, labels, err))
        return true;
    labels_dispose(labels);
    return false;
}

void labels_dispose(struct labels *labels)
{
    for (size_t i = 0; i < labels->count; i++)
        free((char *)labels->items[i].note);
    free(labels->items);
    map_dispose(&labels->positions);
    *labels = (struct labels){0};
}
