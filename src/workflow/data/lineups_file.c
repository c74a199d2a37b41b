/* Lineups in the session file. They are kept as a list of pairs, each of which places one row: its left half
 * is twice the lineup's index plus the side, and its right half is the row. */
#include "sweep_record.h"

#include "fdj/base/memory.h"

struct pair_list lineups_as_stored(const struct lineups *lineups)
{
    struct pair_list places = {0};
    for (size_t t = 0; t < lineups->count; t++)
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (size_t i = 0; i < lineups->items[t].rows[side].count; i++)
                PUSH(&places, pair_of((uint32_t)(2 * t + side), lineups->items[t].rows[side].items[i]));
    pair_list_sort(&places);
    return places;
}

/* Otherwise the lineup would show pairs that are not in the join. Its rows are in rising order. */
static bool has_sound_sides(const struct lineup *lineup, struct pair_space space)
{
    const struct row_list *left = &lineup->rows[LEFT], *right = &lineup->rows[RIGHT];
    if (!space.self)
        return right->count > 0;
    for (size_t i = 0, j = 0; i < left->count && j < right->count;) {
        if (left->items[i] == right->items[j])
            return false;
        if (left->items[i] < right->items[j])
            i++;
        else
            j++;
    }
    return true;
}

bool lineups_load(struct lineups *lineups, struct store *store, const char *name, struct pair_space space,
                  struct error *err)
{
    struct pair_list places = {0};
    size_t first = lineups->count;
    bool ok = store_get_pairs(store, name, &places, err);
    for (size_t i = 0; ok && i < places.count; i++) {
        size_t index = first + pair_row(places.items[i], LEFT) / 2;
        enum side side = pair_row(places.items[i], LEFT) % 2 ? RIGHT : LEFT;
        uint32_t row = pair_row(places.items[i], RIGHT);
        if (index == lineups->count && side == LEFT)
            PUSH(lineups, (struct lineup){0});
        bool rises = i == 0 || places.items[i] > places.items[i - 1];
        ok = (rises && index + 1 == lineups->count && row < space.rows[side]) || json_damaged(name, err);
        if (ok)
            PUSH(&lineups->items[index].rows[side], row);
    }
    for (size_t t = first; ok && t < lineups->count; t++)
        ok = has_sound_sides(&lineups->items[t], space) || json_damaged(name, err);
    pair_list_dispose(&places);
    return ok;
}
