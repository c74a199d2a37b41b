#include "profile.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "fdj/feature/extract.h"
#include "fdj/feature/moment.h"
#include "fdj/feature/scan.h"

#include <string.h>

enum {
    MOST_SHORT_WORDS = 4,
    MOST_TITLE_WORDS = 24,
    LONGEST_ACRONYM = 8,
    TIMED_ROWS = 16, /* only so many are searched for a timestamp */
    LONGEST_TIMED_CELL = 400,
    DECORATION = 10, /* bytes beside a date, such as a time of day; half as many beside a number */
};

#define MOSTLY 0.8

static bool shape_is_text(enum shape shape)
{
    return shape >= SHAPE_SHORT;
}

bool shape_is_brief_text(enum shape shape)
{
    return shape == SHAPE_SHORT || shape == SHAPE_TITLE;
}

/* Returns how many words there were. */
static size_t add_words(const char *text, struct map *row_words, struct map *vocabulary)
{
    struct buffer folded = {0};
    text_fold(&folded, text, strlen(text));
    size_t count = 0;
    for (struct word word = {0}; word_find(buffer_text(&folded), word.end, "", &word); count++) {
        uint64_t key = hash_bytes(folded.data + word.start, word.end - word.start);
        *map_slot(row_words, key) = *map_slot(vocabulary, key) = 1;
    }
    buffer_dispose(&folded);
    return count;
}

static struct extraction *extract_all(const struct table *table, struct extractor_spec extractor,
                                      const struct progress *progress)
{
    struct extraction *rows = xcalloc(table->row_count, sizeof *rows);
    struct error cancelled;
    extract_rows(&(struct feature_spec){.side[LEFT] = extractor}, LEFT, NULL, table->row_count,
                 &(struct extract_context){.tables = {{table, table}}, .progress = progress}, rows,
                 &cancelled);
    return rows;
}

static struct yield yield_of(const struct extraction *rows, size_t count, size_t filled)
{
    struct yield yield = {0};
    for (size_t row = 0; row < count; row++) {
        yield.share += (rows[row].values.count > 0) / (double)filled;
        yield.mean += (double)rows[row].values.count / (double)filled;
    }
    return yield;
}

static void measure_yields(struct profile *profile, const struct table *table, size_t filled,
                           const struct progress *progress)
{
    for (enum extractor_kind kind = EXTRACT_DATES; !extractor_has_source(kind); kind++) {
        /* Only columns hold lists, and candidates.c tells acronyms by their form. */
        if (kind == EXTRACT_ACRONYMS || (kind == EXTRACT_ITEMS && !profile->name))
            continue;
        struct extraction *rows =
            extract_all(table, (struct extractor_spec){kind, profile->source.columns, NULL}, progress);
        profile->yields[kind] = yield_of(rows, table->row_count, filled);
        extractions_free(rows, table->row_count);
    }
}

static enum shape shape_of_cell(const char *cell, struct notation notation)
{
    struct span span;
    int32_t day = 0;
    double number = 0;
    size_t length = strlen(cell);
    if (date_find(cell, 0, notation, &span, &day) && length - span.length <= DECORATION + span.length / 2)
        return SHAPE_DATE;
    if (number_find(cell, 0, notation, &span, &number) && length - span.length <= DECORATION / 2 &&
        !strpbrk(cell + span.start + span.length, "0123456789"))
        return SHAPE_NUMBER;
    return SHAPE_SHORT;
}

static bool holds_timestamp(const char *cell, struct notation notation)
{
    return strnlen(cell, LONGEST_TIMED_CELL) < LONGEST_TIMED_CELL &&
           moment_find(cell, 0, notation, &(struct span){0}, &(int64_t){0});
}

static bool is_acronym(const char *cell)
{
    struct word word;
    return word_find(cell, 0, ".&", &word) && word.start == 0 && !cell[word.end + (cell[word.end] == '.')] &&
           word.digits == 0 && word.upper > GREATER(word.lower, 1) && word.characters <= LONGEST_ACRONYM;
}

static enum shape shape_of(const struct profile *profile, const size_t *cell_shapes, size_t filled)
{
    for (enum shape shape = SHAPE_DATE; shape <= SHAPE_NUMBER; shape++)
        if ((double)cell_shapes[shape] >= MOSTLY * (double)filled)
            return shape;
    if (profile->words <= MOST_SHORT_WORDS)
        return SHAPE_SHORT;
    return profile->words <= MOST_TITLE_WORDS ? SHAPE_TITLE : SHAPE_PROSE;
}

static void examine(struct profile *profile, const struct table *table, struct notation notation,
                    const struct progress *progress)
{
    profile->row_count = table->row_count;
    profile->row_words = xcalloc(table->row_count, sizeof *profile->row_words);
    struct extraction *texts = extract_all(table, profile->source, progress);
    struct dictionary distinct = {0};
    size_t cell_shapes[SHAPE_SHORT + 1] = {0};
    size_t filled = 0;
    size_t words = 0;
    size_t timestamps = 0;
    size_t acronyms = 0;
    for (size_t row = 0; row < table->row_count && !progress_cancelled(progress); row++) {
        if (texts[row].values.count == 0)
            continue;
        const char *text = texts[row].values.items[0];
        filled++;
        words += add_words(text, &profile->row_words[row], &profile->vocabulary);
        dictionary_add(&distinct, text, strlen(text));
        cell_shapes[shape_of_cell(text, notation)]++;
        timestamps += filled <= TIMED_ROWS && holds_timestamp(text, notation);
        acronyms += is_acronym(text);
    }
    if (filled > 0 && (dictionary_size(&distinct) > 1 || filled == 1)) {
        profile->filled = (double)filled / table->row_count;
        profile->distinct = (double)dictionary_size(&distinct) / (double)filled;
        profile->words = (double)words / (double)filled;
        profile->timestamps = (double)timestamps / (double)LESSER(filled, TIMED_ROWS);
        profile->acronyms = (double)acronyms / (double)filled;
        profile->shape = shape_of(profile, cell_shapes, filled);
        profile->yields[EXTRACT_COLUMN] = yield_of(texts, table->row_count, filled);
    }
    if (shape_is_brief_text(profile->shape) && profile->source.kind == EXTRACT_COLUMN)
        profile->yields[EXTRACT_ACRONYMS] = profile->yields[EXTRACT_COLUMN];
    if (shape_is_text(profile->shape) && profile->source.kind == EXTRACT_COLUMN)
        measure_yields(profile, table, filled, progress);
    dictionary_dispose(&distinct);
    extractions_free(texts, table->row_count);
}

struct profile profile_of_record(const struct table *table, const struct progress *progress)
{
    struct profile profile = {.name = table->columns.count == 1 ? xstrdup(table->columns.items[0]) : NULL};
    examine(&profile, table, table->notations[0], progress);
    return profile;
}

struct profile profile_of_column(const struct table *table, size_t column, const struct cue *cue,
                                 const struct progress *progress)
{
    struct profile profile = {.name = xstrdup(cue ? cue->name : table->columns.items[column])};
    if (cue) {
        profile.source = (struct extractor_spec){.kind = EXTRACT_PATTERN, .source = xstrdup(cue->pattern)};
        profile.gloss = xstrdup(cue->gloss);
    }
    if (table->columns.count > 1)
        strings_add(&profile.source.columns, table->columns.items[column]);
    examine(&profile, table, table->notations[column], progress);
    return profile;
}

void profile_dispose(struct profile *profile)
{
    for (size_t row = 0; row < profile->row_count; row++)
        map_dispose(&profile->row_words[row]);
    free(profile->row_words);
    map_dispose(&profile->vocabulary);
    extractor_spec_dispose(&profile->source);
    free(profile->name);
    free(profile->gloss);
}
