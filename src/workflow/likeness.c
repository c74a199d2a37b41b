#include "fdj/workflow/likeness.h"

#include "fdj/base/map.h"
#include "fdj/base/text.h"

#include <ctype.h>
#include <string.h>

#define CHARACTER_BITS 21
#define RUN_MASK ((UINT64_C(1) << 3 * CHARACTER_BITS) - 1)

/* The record's words in folded form, with one space before, between and after them. */
static void add_words(struct buffer *out, const struct table *table, uint32_t row)
{
    struct buffer folded = {0};
    for (size_t column = 0; column < table->columns.count; column++) {
        const char *cell = table_cell(table, row, column);
        text_fold(&folded, cell, strlen(cell));
        buffer_add_char(&folded, ' ');
    }
    buffer_add_char(out, ' ');
    for (size_t i = 0; i < folded.length; i++) {
        unsigned char byte = (unsigned char)folded.data[i];
        if (byte >= 0x80 || isalnum(byte))
            buffer_add_char(out, folded.data[i]);
        else if (out->data[out->length - 1] != ' ')
            buffer_add_char(out, ' ');
    }
    buffer_dispose(&folded);
}

double pair_likeness(struct tables tables, pair_id pair)
{
    struct map sides = {0}; /* for each run, a bit for each side that has it */
    size_t total = 0;
    size_t shared = 0;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        struct buffer words = {0};
        add_words(&words, tables.side[side], pair_row(pair, side));
        uint64_t run = 0;
        for (size_t at = 0, length = 1; at < words.length; length++) {
            int32_t character = 0;
            at += text_decode(words.data + at, words.length - at, &character);
            run = (run << CHARACTER_BITS | (uint64_t)character) & RUN_MASK;
            uint32_t *seen = length >= 3 ? map_slot(&sides, run) : NULL;
            if (!seen || *seen & 1U << side)
                continue;
            total++;
            shared += *seen != 0;
            *seen |= 1U << side;
        }
        buffer_dispose(&words);
    }
    map_dispose(&sides);
    return total > 0 ? 2 * (double)shared / (double)total : 0;
}
