#include "copies.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

static void find_in_table(struct copies *copies, enum side side, const struct table *table)
{
    uint32_t *first = copies->first[side] = xcalloc(table->row_count, sizeof *first);
    uint32_t *next = copies->next[side] = xcalloc(table->row_count, sizeof *next);
    uint32_t *last = xcalloc(table->row_count, sizeof *last); /* the latest row of each distinct record */
    struct dictionary records = {0};
    struct buffer text = {0};
    for (uint32_t row = 0; row < table->row_count; row++) {
        buffer_truncate(&text, 0);
        table_add_record(&text, table, row);
        size_t known = dictionary_size(&records);
        uint32_t record = dictionary_add(&records, buffer_text(&text), text.length);
        first[row] = record < known ? first[last[record]] : row;
        next[row] = NO_COPY;
        if (record < known)
            next[last[record]] = row;
        last[record] = row;
    }
    copies->any |= dictionary_size(&records) < table->row_count;
    buffer_dispose(&text);
    dictionary_dispose(&records);
    free(last);
}

struct copies copies_find(struct tables tables)
{
    struct copies copies = {.space = tables_space(tables)};
    for (enum side side = LEFT; side <= RIGHT; side++)
        find_in_table(&copies, side, tables.side[side]);
    return copies;
}

void copies_dispose(struct copies *copies)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        free(copies->first[side]);
        free(copies->next[side]);
    }
    *copies = (struct copies){0};
}

bool copies_concern(const struct copies *copies, pair_id pair)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        uint32_t row = pair_row(pair, side);
        if (copies->first[side][row] != row || copies->next[side][row] != NO_COPY)
            return true;
    }
    return false;
}

uint64_t copies_key(const struct copies *copies, pair_id pair)
{
    return pair_in(copies->space, copies->first[LEFT][pair_row(pair, LEFT)],
                   copies->first[RIGHT][pair_row(pair, RIGHT)]);
}

void copies_list(const struct copies *copies, pair_id pair, bool same_right, struct pair_list *out)
{
    uint32_t first_left = copies->first[LEFT][pair_row(pair, LEFT)];
    uint32_t first_right = same_right ? pair_row(pair, RIGHT) : copies->first[RIGHT][pair_row(pair, RIGHT)];
    bool within_copies = copies->space.self && first_left == first_right;
    for (uint32_t left = first_left; left != NO_COPY; left = copies->next[LEFT][left])
        for (uint32_t right = within_copies ? copies->next[RIGHT][left] : first_right; right != NO_COPY;
             right = same_right ? NO_COPY : copies->next[RIGHT][right])
            PUSH(out, pair_in(copies->space, left, right));
}
