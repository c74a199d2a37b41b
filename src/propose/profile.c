#include "profile.h"

#include "fdj/base/memory.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_SHORT_WORDS = 4,
    MOST_TITLE_WORDS = 24,
    MOST_PAIRINGS = 10,
    DECORATION = 10, /* bytes beside a date, such as a time of day; half as many beside a number */
};

#define MOSTLY 0.8
#define NAME_AFFINITY 0.25
#define TYPE_AFFINITY 0.06
#define LEAST_AFFINITY 0.05

bool shape_is_text(enum shape shape)
{
    return shape >= SHAPE_SHORT;
}

/* Returns how many words there were. */
static size_t add_words(const char *text, struct map *row_words, struct map *vocabulary)
{
    static const char breaks[] = " \t\r\n!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
    struct buffer folded = {0};
    text_fold(&folded, text, strlen(text));
    size_t count = 0;
    for (const char *at = buffer_text(&folded); *(at += strspn(at, breaks)); count++) {
        size_t length = strcspn(at, breaks);
        uint64_t key = hash_bytes(at, length) >> 1;
        *map_slot(row_words, key) = *map_slot(vocabulary, key) = 1;
        at += length;
    }
    buffer_dispose(&folded);
    return count;
}

static struct extraction *extract_all(const struct table *table, const char *column, enum extractor_kind kind)
{
    struct feature_spec spec = {.side[LEFT].kind = kind};
    if (column)
        strings_add(&spec.side[LEFT].columns, column);
    struct extraction *rows = xcalloc(table->row_count, sizeof *rows);
    struct error impossible;
    extract_rows(&spec, LEFT, NULL, table->row_count, &(struct extract_context){.tables = {{table, table}}},
                 rows, &impossible);
    feature_spec_dispose(&spec);
    return rows;
}

static struct yield measure_yield(const struct table *table, const char *column, enum extractor_kind kind,
                                  size_t filled)
{
    struct extraction *rows = extract_all(table, column, kind);
    struct yield yield = {0};
    for (size_t row = 0; row < table->row_count; row++) {
        yield.share += (rows[row].values.count > 0) / (double)filled;
        yield.mean += (double)rows[row].values.count / (double)filled;
    }
    extractions_free(rows, table->row_count);
    return yield;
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

static enum shape shape_of(const struct profile *profile, const size_t *cell_shapes, size_t filled)
{
    for (enum shape shape = SHAPE_DATE; shape <= SHAPE_NUMBER; shape++)
        if ((double)cell_shapes[shape] >= MOSTLY * (double)filled)
            return shape;
    if (profile->words <= MOST_SHORT_WORDS)
        return SHAPE_SHORT;
    return profile->words <= MOST_TITLE_WORDS ? SHAPE_TITLE : SHAPE_PROSE;
}

static struct profile profile_of(const struct table *table, const char *column, struct notation notation)
{
    struct profile profile = {.column = column, .row_words = xcalloc(table->row_count, sizeof(struct map))};
    struct extraction *texts = extract_all(table, column, EXTRACT_COLUMN);
    struct dictionary distinct = {0};
    size_t cell_shapes[SHAPE_SHORT + 1] = {0};
    size_t filled = 0;
    size_t words = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        if (texts[row].values.count == 0)
            continue;
        const char *text = texts[row].values.items[0];
        filled++;
        words += add_words(text, &profile.row_words[row], &profile.vocabulary);
        dictionary_add(&distinct, text, strlen(text));
        cell_shapes[shape_of_cell(text, notation)]++;
    }
    if (filled > 0 && (dictionary_size(&distinct) > 1 || filled == 1)) {
        profile.filled = (double)filled / table->row_count;
        profile.distinct = (double)dictionary_size(&distinct) / (double)filled;
        profile.words = (double)words / (double)filled;
        profile.shape = shape_of(&profile, cell_shapes, filled);
    }
    for (enum extractor_kind kind = EXTRACT_DATES; shape_is_text(profile.shape) && kind <= EXTRACT_NAMES;
         kind++)
        profile.yields[kind] = measure_yield(table, column, kind, filled);
    dictionary_dispose(&distinct);
    extractions_free(texts, table->row_count);
    return profile;
}

static void profile_dispose(struct profile *profile, const struct table *table)
{
    for (size_t row = 0; row < table->row_count; row++)
        map_dispose(&profile->row_words[row]);
    free(profile->row_words);
    map_dispose(&profile->vocabulary);
}

/* The cosine of two sets. */
static double likeness(const struct map *a, const struct map *b)
{
    if (a->count == 0 || b->count == 0)
        return 0;
    const struct map *smaller = a->count < b->count ? a : b;
    const struct map *larger = smaller == a ? b : a;
    size_t shared = 0;
    for (size_t i = 0; i < smaller->capacity; i++)
        shared += smaller->values[i] && map_get(larger, smaller->keys[i] - 1);
    return (double)shared / sqrt((double)a->count * (double)b->count);
}

/* How much more alike the two columns are within matches than across them. */
static double lift(const struct profile *left, const struct profile *right, const struct pair_list *matches)
{
    double sum = 0;
    for (size_t i = 0; i < matches->count; i++) {
        const struct map *words = &left->row_words[pair_row(matches->items[i], LEFT)];
        pair_id other = matches->items[(i + matches->count / 2) % matches->count];
        sum += likeness(words, &right->row_words[pair_row(matches->items[i], RIGHT)]) -
               likeness(words, &right->row_words[pair_row(other, RIGHT)]);
    }
    return matches->count > 0 ? sum / (double)matches->count : 0;
}

static double affinity_of(const struct census *census, const struct profile *left,
                          const struct profile *right)
{
    bool same_name = strcasecmp(left->column, right->column) == 0;
    if (left->shape == SHAPE_EMPTY || right->shape == SHAPE_EMPTY ||
        (tables_space(census->miniature->tables).self && !same_name))
        return 0;
    double content = likeness(&left->vocabulary, &right->vocabulary) * sqrt(left->distinct * right->distinct);
    bool same_type = left->shape == right->shape && !shape_is_text(left->shape);
    return lift(left, right, &census->miniature->copied.matches) + same_type * TYPE_AFFINITY +
           (content + same_name * NAME_AFFINITY) * sqrt(left->filled * right->filled);
}

static int by_affinity(const void *a, const void *b)
{
    const struct pairing *first = a;
    const struct pairing *second = b;
    int order = ORDER(second->affinity, first->affinity);
    for (enum side side = LEFT; order == 0 && side <= RIGHT; side++)
        order = ORDER(first->side[side], second->side[side]);
    return order;
}

/* Keeps the pairs that are the best for at least one of their two columns. */
static void pair_columns(struct census *census)
{
    const struct tables *tables = &census->miniature->tables;
    for (size_t left = 0; left < tables->side[LEFT]->columns.count; left++) {
        for (size_t right = 0; right < tables->side[RIGHT]->columns.count; right++) {
            struct pairing pairing = {{&census->columns[LEFT][left], &census->columns[RIGHT][right]}, 0};
            pairing.affinity = affinity_of(census, pairing.side[LEFT], pairing.side[RIGHT]);
            if (pairing.affinity >= LEAST_AFFINITY)
                PUSH(&census->pairings, pairing);
        }
    }
    struct pairing *pairings = census->pairings.items;
    sort_items(pairings, census->pairings.count, sizeof *pairings, by_affinity);
    size_t kept = 0;
    for (size_t i = 0; i < census->pairings.count && kept < MOST_PAIRINGS; i++) {
        bool taken[2] = {false, false};
        for (size_t j = 0; j < kept; j++)
            for (enum side side = LEFT; side <= RIGHT; side++)
                taken[side] |= pairings[j].side[side] == pairings[i].side[side];
        if (!taken[LEFT] || !taken[RIGHT])
            pairings[kept++] = pairings[i];
    }
    census->pairings.count = kept;
}

struct census census_new(const struct miniature *miniature)
{
    struct census census = {.miniature = miniature};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct table *table = miniature->tables.side[side];
        census.record[side] = profile_of(table, NULL, table->notations[0]);
        census.columns[side] = xcalloc(table->columns.count, sizeof(struct profile));
        for (size_t i = 0; i < table->columns.count; i++)
            census.columns[side][i] = profile_of(table, table->columns.items[i], table->notations[i]);
    }
    pair_columns(&census);
    return census;
}

void census_dispose(struct census *census)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct table *table = census->miniature->tables.side[side];
        profile_dispose(&census->record[side], table);
        for (size_t i = 0; i < table->columns.count; i++)
            profile_dispose(&census->columns[side][i], table);
        free(census->columns[side]);
    }
    free(census->pairings.items);
}
