/* Lineups in the session file. They are kept as a list of pairs, each of which places one row: its left half
 * is twice the lineup's index plus the side, and its right half is the row. */
#include "sweep_record.h"

#include "fdj/base/memory.h"

bool tiles_save(const struct tiles *tiles, struct store *store, const char *name, struct error *err)
{
    struct pair_list places = {0};
    for (size_t t = 0; t < tiles->count; t++)
        for (enum side side = LEFT; side <= RIGHT; side++)
            for (size_t i = 0; i < tiles->items[t].rows[side].count; i++)
                PUSH(&places, pair_of((uint32_t)(2 * t + side), tiles->items[t].rows[side].items[i]));
    pair_list_sort(&places);
    bool ok = store_put_pairs(store, name, &places, err);
    pair_list_dispose(&places);
    return ok;
}

/* Otherwise the tile would show pairs that are not in the join. Its rows are in rising order. */
static bool has_sound_sides(const struct tile *tile, struct pair_space space)
{
    const struct row_list *left = &tile->rows[LEFT], *right = &tile->rows[RIGHT];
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

bool tiles_load(struct tiles *tiles, struct store *store, const char *name, struct pair_space space,
                struct error *err)
{
    struct pair_list places = {0};
    size_t first = tiles->count;
    bool ok = store_get_pairs(store, name, &places, err);
    for (size_t i = 0; ok && i < places.count; i++) {
        size_t index = first + pair_row(places.items[i], LEFT) / 2;
        enum side side = pair_row(places.items[i], LEFT) % 2 ? RIGHT : LEFT;
        uint32_t row = pair_row(places.items[i], RIGHT);
        if (index == tiles->count && side == LEFT)
            PUSH(tiles, (struct tile){0});
        bool rises = i == 0 || places.items[i] > places.items[i - 1];
        ok = (rises && index + 1 == tiles->count && row < space.rows[side]) || json_damaged(name, err);
        if (ok)
            PUSH(&tiles->items[index].rows[side], row);
    }
    for (size_t t = first; ok && t < tiles->count; t++)
        ok = has_sound_sides(&tiles->items[t], space) || json_damaged(name, err);
    pair_list_dispose(&places);
    return ok;
}
