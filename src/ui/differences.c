#include "differences.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>
#include <utf8proc.h>

enum {
    LONGEST_READ = 1 << 18,
    FEW_WORDS = 4,
    LONGEST_NAME = 12, /* words */
    MANY_WORDS = 40,
};

struct word {
    size_t start, end;
    struct buffer folded;
};

static bool is_in_word(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO;
}

/* Moves `word` on to the next run of letters and digits. Where a script has no spaces, each wide character is
 * a word. False at the end of the text. */
static bool next_word(const char *text, size_t length, struct word *word)
{
    word->start = word->end;
    while (word->end < length) {
        int32_t character = 0;
        size_t size = text_decode(text + word->end, length - word->end, &character);
        bool inside = is_in_word(character), alone = inside && utf8proc_charwidth(character) == 2;
        if ((!inside || alone) && word->end > word->start)
            break;
        word->end += size;
        if (alone)
            break;
        if (!inside)
            word->start = word->end;
    }
    buffer_truncate(&word->folded, 0);
    text_fold(&word->folded, text + word->start, word->end - word->start);
    return word->end > word->start;
}

struct dictionary words_of_record(const struct table *table, uint32_t row)
{
    struct dictionary words = {0};
    for (size_t column = 0; column < table->columns.count; column++) {
        const char *cell = table_cell(table, row, column);
        size_t length = text_prefix_length(cell, LONGEST_READ);
        struct word word = {0};
        while (next_word(cell, length, &word))
            dictionary_add(&words, buffer_text(&word.folded), word.folded.length);
        buffer_dispose(&word.folded);
    }
    return words;
}

/* The share of a cell's words that may differ, for the marks to stand out. In a name, a title or a number,
 * which are short and have no full stop, every difference matters. */
static double most_different(size_t words, char last)
{
    bool is_name = words <= FEW_WORDS || (words <= LONGEST_NAME && last != '.');
    return is_name ? 1 : words <= MANY_WORDS ? 0.6 : 0.2;
}

void mark_differences(struct line *cell, const struct dictionary *others)
{
    if (cell->text.length == 0)
        return;
    char *inks = xmemdup(cell->inks.data, cell->text.length, 1);
    size_t words = 0, different = 0;
    struct word word = {0};
    for (; next_word(cell->text.data, cell->text.length, &word); words++) {
        if (dictionary_find(others, buffer_text(&word.folded), word.folded.length) == DICTIONARY_ABSENT) {
            memset(inks + word.start, INK_DIFFERENT, word.end - word.start);
            different++;
        }
    }
    if ((double)different <= most_different(words, cell->text.data[cell->text.length - 1]) * (double)words)
        memcpy(cell->inks.data, inks, cell->text.length);
    buffer_dispose(&word.folded);
    free(inks);
}
