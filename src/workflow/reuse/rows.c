/* Where the rows of an earlier session stand in the present tables. */
#include "reuse.h"

/* For each row, the number of its record in `records`. The caller frees the result. */
static uint32_t *number_records(const struct table *table, struct dictionary *records)
{
    uint32_t *numbers = xcalloc(table->row_count, sizeof *numbers);
    struct buffer text = {0};
    for (uint32_t row = 0; row < table->row_count; row++) {
        buffer_truncate(&text, 0);
        table_add_record(&text, table, row);
        numbers[row] = dictionary_add(records, buffer_text(&text), text.length);
    }
    buffer_dispose(&text);
    return numbers;
}

struct pairing {
    const struct table *earlier, *present;
    uint32_t *earlier_records, *present_records;
    size_t record_count;
    bool *taken; /* of the present rows */
    struct moved_row *moved;
};

static void pair_by_id(struct pairing *pairing)
{
    for (uint32_t old = 0; old < pairing->earlier->row_count; old++) {
        uint32_t row = 0;
        bool stays = table_find_row(pairing->present, table_id(pairing->earlier, old), &row) &&
                     pairing->present_records[row] == pairing->earlier_records[old];
        pairing->moved[old].row = stays ? row : ROW_GONE;
        pairing->taken[row] |= stays;
    }
}

/* Each record's present rows form a chain, of which the last also serves any surplus of earlier rows. */
static void pair_in_order(struct pairing *pairing)
{
    uint32_t *heads = xcalloc(pairing->record_count, sizeof *heads); /* rows plus one, as in `next` */
    uint32_t *next = xcalloc(pairing->present->row_count, sizeof *next);
    for (uint32_t row = pairing->present->row_count; row-- > 0;) {
        next[row] = heads[pairing->present_records[row]];
        heads[pairing->present_records[row]] = row + 1;
    }
    for (uint32_t old = 0; old < pairing->earlier->row_count; old++) {
        uint32_t *head = &heads[pairing->earlier_records[old]];
        if (pairing->moved[old].row != ROW_GONE || *head == 0)
            continue;
        while (pairing->taken[*head - 1] && next[*head - 1])
            *head = next[*head - 1];
        pairing->moved[old] = (struct moved_row){*head - 1, pairing->taken[*head - 1]};
        pairing->taken[*head - 1] = true;
    }
    free(next);
    free(heads);
}

static struct moved_row *map_table(const struct table *earlier, const struct table *present,
                                   struct changes *changes)
{
    struct dictionary records = {0};
    struct pairing pairing = {.earlier = earlier,
                              .present = present,
                              .taken = xcalloc(present->row_count, sizeof(bool)),
                              .moved = xcalloc(earlier->row_count, sizeof(struct moved_row))};
    pairing.earlier_records = number_records(earlier, &records);
    pairing.present_records = number_records(present, &records);
    pairing.record_count = dictionary_size(&records);
    dictionary_dispose(&records);
    pair_by_id(&pairing);
    pair_in_order(&pairing);
    uint32_t kept = 0;
    for (uint32_t row = 0; row < present->row_count; row++)
        kept += pairing.taken[row];
    *changes = (struct changes){.added = present->row_count - kept, .gone = earlier->row_count - kept};
    free(pairing.taken);
    free(pairing.earlier_records);
    free(pairing.present_records);
    return pairing.moved;
}

struct row_map row_map_new(struct tables earlier, struct tables present)
{
    struct row_map map = {.space = tables_space(present)};
    for (enum side side = LEFT; side <= RIGHT; side++)
        map.moved[side] = map_table(earlier.side[side], present.side[side], &map.changes[side]);
    return map;
}

void row_map_dispose(struct row_map *map)
{
    free(map->moved[LEFT]);
    free(map->moved[RIGHT]);
}

bool row_map_pair(const struct row_map *map, pair_id earlier, bool with_surplus, pair_id *present)
{
    struct moved_row left = map->moved[LEFT][pair_row(earlier, LEFT)];
    struct moved_row right = map->moved[RIGHT][pair_row(earlier, RIGHT)];
    *present = pair_in(map->space, left.row, right.row);
    return pair_space_holds(map->space, *present) && (with_surplus || !(left.surplus || right.surplus));
}
