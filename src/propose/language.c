/* The right stemmer is taken to be the one that merges the most words, since only it knows their endings. */
#include "language.h"

#include "fdj/base/map.h"
#include "fdj/base/text.h"
#include "fdj/feature/scan.h"

enum {
    MOST_WORDS = 1000,
    SHORTEST_WORD = 5, /* any stemmer merges shorter ones by chance */
};

static void gather_words(const struct table *table, size_t most, struct dictionary *words)
{
    for (uint32_t row = 0; row < table->row_count; row++) {
        for (size_t column = 0; column < table->columns.count; column++) {
            const char *cell = table_cell(table, row, column);
            for (struct word word = {0};
                 dictionary_size(words) < most && word_find(cell, word.end, "", &word);)
                if (word.characters >= SHORTEST_WORD && word.digits == 0 && word.upper == 0)
                    dictionary_add(words, cell + word.start, word.end - word.start);
        }
    }
}

static size_t count_stems(const struct dictionary *words, const char *language)
{
    struct respeller *respeller = respeller_new(RESPELL_NONE, language);
    struct dictionary stems = {0};
    struct buffer stem = {0};
    for (uint32_t i = 0; i < dictionary_size(words); i++) {
        buffer_truncate(&stem, 0);
        respell_value(respeller, dictionary_text(words, i), &stem);
        dictionary_add(&stems, buffer_text(&stem), stem.length);
    }
    size_t count = dictionary_size(&stems);
    buffer_dispose(&stem);
    dictionary_dispose(&stems);
    respeller_free(respeller);
    return count;
}

const char *guess_stem_language(struct tables tables)
{
    struct dictionary words = {0};
    gather_words(tables.side[LEFT], MOST_WORDS / 2, &words);
    gather_words(tables.side[RIGHT], MOST_WORDS, &words);
    const char *best = NULL;
    size_t fewest = SIZE_MAX;
    for (const char *const *language = stem_languages(); *language; language++) {
        /* "porter" is an older stemmer for English. */
        size_t count = text_equal(*language, "porter") ? SIZE_MAX : count_stems(&words, *language);
        if (count < fewest || (count == fewest && text_equal(*language, "english"))) {
            best = *language;
            fewest = count;
        }
    }
    dictionary_dispose(&words);
    return best;
}
