#include "miniature.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

enum {
    FEWEST_RANDOM_ROWS = 64,
    MOST_RANDOM_ROWS = 256,
    RANDOM_BYTES = 80000, /* on each side */
    LONGEST_CELL = 30000,
};

struct copier {
    const struct table *from;
    struct table *to;
    struct map indexes; /* from a real row to its copy, plus one */
};

static struct table *empty_copy(const struct table *table)
{
    struct table *copy =
        table_new(table->name, (const char *const *)table->columns.items, table->columns.count);
    for (size_t column = 0; column < table->columns.count; column++)
        copy->notations[column] = table->notations[column];
    return copy;
}

static uint32_t copy_row(struct copier *copier, uint32_t row)
{
    uint32_t *index = map_slot(&copier->indexes, row);
    if (*index > 0)
        return *index - 1;
    struct strings cells = {0};
    for (size_t column = 0; column < copier->from->columns.count; column++) {
        const char *cell = table_cell(copier->from, row, column);
        PUSH(&cells, xstrndup(cell, text_prefix_length(cell, LONGEST_CELL)));
    }
    table_add_row(copier->to, table_id(copier->from, row), (const char *const *)cells.items);
    strings_dispose(&cells);
    *index = copier->to->row_count;
    return *index - 1;
}

static size_t row_bytes(const struct table *table, uint32_t row)
{
    size_t bytes = 0;
    for (size_t column = 0; column < table->columns.count; column++)
        bytes += strlen(table_cell(table, row, column));
    return bytes;
}

static void copy_random_rows(struct miniature *miniature, struct copier *copier, enum side side)
{
    struct random random = random_stream(0, "miniature", side);
    uint32_t *rows = miniature->random[side] = random_permutation(&random, copier->from->row_count);
    size_t most = LESSER(copier->from->row_count, MOST_RANDOM_ROWS);
    size_t count = 0;
    for (size_t bytes = 0; count < most && (count < FEWEST_RANDOM_ROWS || bytes < RANDOM_BYTES); count++) {
        bytes += row_bytes(copier->from, rows[count]);
        rows[count] = copy_row(copier, rows[count]);
    }
    miniature->random_count[side] = count;
}

struct miniature miniature_new(struct tables tables, const struct pair_list *matches)
{
    struct miniature miniature = {0};
    bool self = tables_space(tables).self;
    struct copier copiers[2] = {{.from = tables.side[LEFT]}, {.from = tables.side[RIGHT]}};
    struct copier *by_side[2] = {&copiers[LEFT], &copiers[self ? LEFT : RIGHT]};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        if (!by_side[side]->to)
            by_side[side]->to = miniature.owned[side] = empty_copy(tables.side[side]);
        miniature.tables.side[side] = by_side[side]->to;
        copy_random_rows(&miniature, by_side[side], side);
    }
    for (size_t i = 0; i < matches->count; i++) {
        pair_id match = matches->items[i];
        uint32_t left = copy_row(by_side[LEFT], pair_row(match, LEFT));
        uint32_t right = copy_row(by_side[RIGHT], pair_row(match, RIGHT));
        PUSH(&miniature.matches, pair_in(tables_space(miniature.tables), left, right));
    }
    for (enum side side = LEFT; side <= RIGHT; side++)
        map_dispose(&copiers[side].indexes);
    return miniature;
}

static struct table *plain_copy(const struct table *table, struct respeller *respeller,
                                const struct progress *progress)
{
    struct table *copy = empty_copy(table);
    for (uint32_t row = 0; row < table->row_count; row++) {
        struct strings cells = {0};
        for (size_t column = 0; column < table->columns.count; column++) {
            struct buffer cell = {0};
            if (!progress_cancelled(progress))
                respell_cell(respeller, table_cell(table, row, column), &cell);
            PUSH(&cells, buffer_take(&cell));
        }
        table_add_row(copy, table_id(table, row), (const char *const *)cells.items);
        strings_dispose(&cells);
    }
    return copy;
}

struct miniature miniature_plain(const struct miniature *given, const struct progress *progress)
{
    struct miniature plain = {0};
    struct respeller *respeller = respeller_new(RESPELL_PLAIN, NULL);
    for (enum side side = LEFT; side <= RIGHT; side++) {
        if (given->owned[side])
            plain.owned[side] = plain_copy(given->owned[side], respeller, progress);
        plain.tables.side[side] = plain.owned[given->owned[side] ? side : LEFT];
        plain.random_count[side] = given->random_count[side];
        plain.random[side] = xmemdup(given->random[side], given->random_count[side], sizeof(uint32_t));
    }
    for (size_t i = 0; i < given->matches.count; i++)
        PUSH(&plain.matches, given->matches.items[i]);
    respeller_free(respeller);
    return plain;
}

void miniature_dispose(struct miniature *miniature)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        table_free(miniature->owned[side]);
        free(miniature->random[side]);
    }
    pair_list_dispose(&miniature->matches);
}
