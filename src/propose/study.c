#include "study.h"

#include "language.h"

#include "fdj/base/memory.h"
#include "fdj/feature/scan.h"

#include <string.h>

enum {
    MOST_VARIED = 8,
    MOST_STEMMED = 1,
};

/* The words of a text as the distances see them, without case, accents or punctuation. */
static char *folded_words(const char *text)
{
    struct buffer folded = {0};
    struct buffer words = {0};
    text_fold(&folded, text, strlen(text));
    for (struct word word = {0}; word_find(buffer_text(&folded), word.end, "", &word);)
        buffer_printf(&words, "%.*s ", (int)(word.end - word.start), folded.data + word.start);
    buffer_dispose(&folded);
    return buffer_take(&words);
}

static bool have_same_words(const char *a, const char *b)
{
    char *words[2] = {folded_words(a), folded_words(b)};
    bool same = text_equal(words[0], words[1]);
    free(words[0]);
    free(words[1]);
    return same;
}

static bool may_change(struct tables tables)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (uint32_t row = 0; row < tables.side[side]->row_count; row++)
            for (size_t column = 0; column < tables.side[side]->columns.count; column++)
                if (respell_may_change(table_cell(tables.side[side], row, column)))
                    return true;
    return false;
}

/* Fills the side's spellings, and returns true if most of its rows hold another script. */
static bool compare_spellings(struct study *study, enum side side)
{
    const struct table *given = study->given.tables.side[side];
    uint32_t other_script_rows = 0;
    for (uint32_t row = 0; row < given->row_count; row++) {
        bool other_script = false;
        for (size_t column = 0; column < given->columns.count; column++) {
            const char *cell = table_cell(given, row, column);
            if (!respell_may_change(cell))
                continue;
            struct column_spelling *spelling = &study->spellings[side][column];
            spelling->changes =
                spelling->changes ||
                !have_same_words(cell, table_cell(study->plain.tables.side[side], row, column));
            if (has_other_script(cell))
                other_script = spelling->other_script = true;
        }
        other_script_rows += other_script;
    }
    return other_script_rows > given->row_count / 2;
}

/* What plain spelling does to any of the columns that a definition reads. */
static struct column_spelling spelling_of(const struct study *study, const struct feature_spec *spec)
{
    struct column_spelling any = {0};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct strings *all = &study->given.tables.side[side]->columns;
        const struct strings *read = &spec->side[side].columns;
        for (size_t column = 0; column < all->count; column++) {
            struct column_spelling own = study->spellings[side][column];
            if (own.changes && (read->count == 0 || strings_contain(read, all->items[column])))
                any = (struct column_spelling){true, any.other_script || own.other_script};
        }
    }
    return any;
}

struct study *study_new(struct tables tables, const struct pair_list *matches,
                        const struct progress *progress)
{
    struct study *study = xcalloc(1, sizeof *study);
    study->given = miniature_new(tables, matches);
    if (may_change(study->given.tables))
        study->plain = miniature_plain(&study->given, progress);
    bool mostly_other_script = true;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        study->spellings[side] = xcalloc(tables.side[side]->columns.count, sizeof *study->spellings[side]);
        mostly_other_script &= study->plain.owned[LEFT] && compare_spellings(study, side);
    }
    bool changes = spelling_of(study, &(struct feature_spec){0}).changes;
    if (changes)
        study->censuses[study->census_count++] = census_new(&study->plain, progress);
    if (!changes || mostly_other_script)
        study->censuses[study->census_count++] = census_new(&study->given, progress);
    return study;
}

void study_free(struct study *study)
{
    for (size_t i = 0; i < study->census_count; i++)
        census_dispose(&study->censuses[i]);
    miniature_dispose(&study->given);
    miniature_dispose(&study->plain);
    free(study->spellings[LEFT]);
    free(study->spellings[RIGHT]);
    free(study);
}

const struct miniature *study_miniature(const struct study *study, const struct feature_spec *spec)
{
    bool plain = spec->respelling == RESPELL_PLAIN || spec->respelling == RESPELL_BY_SOUND;
    return plain && study->plain.owned[LEFT] ? &study->plain : &study->given;
}

static void add_respelt(struct candidates *list, const struct candidate *candidate,
                        enum respelling respelling)
{
    struct candidate copy = *candidate;
    copy.spec = feature_spec_copy(&candidate->spec);
    copy.spec.respelling = respelling;
    candidates_add(list, copy);
}

/* Names and codes are what people romanise in several ways, or type with look-alike letters. */
static bool compares_short_texts(const struct candidate *candidate)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        enum extractor_kind kind = candidate->spec.side[side].kind;
        if ((kind != EXTRACT_COLUMN && kind != EXTRACT_CODES && kind != EXTRACT_ITEMS) ||
            !candidate->field[side] || candidate->field[side]->shape == SHAPE_PROSE)
            return false;
    }
    return candidate->spec.distance == DISTANCE_GRAMS || candidate->spec.distance == DISTANCE_EDIT ||
           candidate->spec.distance == DISTANCE_WORDS;
}

/* Moves the candidates of one census to `list`. The first `most_varied` that suit it also come by look and
 * by sound. */
static void add_spellings(const struct study *study, const struct census *census, struct candidates found,
                          size_t most_varied, struct candidates *list)
{
    for (size_t i = 0; i < found.count; i++) {
        const struct candidate *it = &found.items[i];
        struct column_spelling spelling = {0};
        if (census->miniature == &study->plain)
            spelling = spelling_of(study, &it->spec);
        add_respelt(list, it, spelling.changes ? RESPELL_PLAIN : RESPELL_NONE);
        if (spelling.other_script && compares_short_texts(it) && most_varied > 0) {
            add_respelt(list, it, RESPELL_BY_LOOK);
            add_respelt(list, it, RESPELL_BY_SOUND);
            most_varied--;
        }
    }
    candidates_dispose(&found);
}

/* Adds the stems of the first few candidates that compare the words of titles or prose. */
static void add_stems(const struct study *study, struct candidates *list)
{
    const struct miniature *miniature = study->censuses[study->census_count - 1].miniature;
    const char *language = NULL;
    for (size_t i = 0, count = list->count; i < count && list->count < count + MOST_STEMMED; i++) {
        struct candidate copy = list->items[i];
        if (copy.spec.distance != DISTANCE_WORDS || copy.spec.side[LEFT].kind != EXTRACT_COLUMN ||
            (miniature == &study->given && copy.spec.respelling != RESPELL_NONE))
            continue;
        if (!language)
            language = guess_stem_language(miniature->tables);
        copy.spec = feature_spec_copy(&copy.spec);
        copy.spec.stems = language;
        candidates_add(list, copy);
    }
}

struct candidates study_candidates(const struct study *study, bool thorough)
{
    struct candidates list = {0};
    for (const struct census *census = study->censuses; census < study->censuses + study->census_count;
         census++)
        add_spellings(study, census, candidates_for(census, thorough), MOST_VARIED, &list);
    if (thorough)
        add_stems(study, &list);
    return list;
}

struct candidates study_starters(const struct study *study, bool large)
{
    struct candidates list = {0};
    add_spellings(study, study->censuses, starting_candidates(study->censuses, large), 1, &list);
    if (study->census_count > 1)
        add_respelt(&list,
                    &(struct candidate){
                        .spec.distance = DISTANCE_GRAMS,
                        .field = {&study->censuses[1].record[LEFT], &study->censuses[1].record[RIGHT]}},
                    RESPELL_NONE);
    return list;
}
