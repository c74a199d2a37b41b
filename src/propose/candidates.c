/* Which extractors and distances suit which fields. Nothing here looks at what a field is called. */
#include "candidates.h"

#include "fdj/base/memory.h"

enum {
    MOST_STARTERS = 5,
    MOST_LARGE_STARTERS = 3,
    MOST_STARTING_PAIRINGS = 2,
    MOST_TYPED_PAIRINGS = 16,
    MOST_LONE_FIELDS = 12,
    FEWEST_WORDS_TO_SEARCH = 3,
    LONG_PROSE_WORDS = 60,
    MOST_WORDS_AN_ITEM = 6,
    MOST_SPECIAL_PAIRINGS = 4,
};

#define LEAST_YIELD 0.15
#define GOOD_YIELD 0.5
#define LEAST_ITEMS 1.2
#define LEAST_ACRONYMS 0.01
#define LOPSIDED 1.3
#define MOST_EFFORT 1500.0

struct builder {
    const struct census *census;
    bool thorough;
    struct candidates list;
};

void candidates_add(struct candidates *list, struct candidate candidate)
{
    bool wanted = candidate.effort <= MOST_EFFORT;
    for (size_t i = 0; wanted && i < list->count; i++)
        wanted = !feature_spec_alike(&list->items[i].spec, &candidate.spec);
    if (wanted)
        PUSH(list, candidate);
    else
        feature_spec_dispose(&candidate.spec);
}

/* Takes over the candidate's definition. */
static void add_candidate(struct builder *builder, struct candidate candidate)
{
    struct feature_spec *spec = &candidate.spec;
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (spec->side[side].columns.count == builder->census->miniature->tables.side[side]->columns.count)
            strings_dispose(&spec->side[side].columns);
    candidates_add(&builder->list, candidate);
}

/* The closest two values count, so every value meets every other. */
static double effort_of(enum distance_kind distance, double value_pairs)
{
    static const double efforts[DISTANCE_COUNT] = {
        [DISTANCE_WORDS] = 1,    [DISTANCE_GRAMS] = 1.5, [DISTANCE_CONTAINS] = 1.5,
        [DISTANCE_EXACT] = 0.5,  [DISTANCE_EDIT] = 8,    [DISTANCE_NUMBER] = 0.5,
        [DISTANCE_RELATIVE] = 1, [DISTANCE_DATE] = 0.5,  [DISTANCE_TIME] = 0.5,
    };
    return efforts[distance] * fmax(value_pairs, 1);
}

/* EXTRACT_COLUMN takes a field as it is. Nothing is added where an extractor finds too little. */
static void add_mixed(struct builder *builder, enum distance_kind distance, struct pairing pairing,
                      const enum extractor_kind *kinds)
{
    const struct yield *left = &pairing.side[LEFT]->yields[kinds[LEFT]];
    const struct yield *right = &pairing.side[RIGHT]->yields[kinds[RIGHT]];
    if (left->share < LEAST_YIELD || right->share < LEAST_YIELD)
        return;
    struct candidate candidate = {.spec.distance = distance,
                                  .effort = effort_of(distance, left->mean * right->mean)};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        candidate.field[side] = pairing.side[side];
        candidate.spec.side[side] = extractor_spec_copy(&pairing.side[side]->source);
        if (kinds[side] != EXTRACT_COLUMN)
            candidate.spec.side[side].kind = kinds[side];
    }
    add_candidate(builder, candidate);
}

static void add(struct builder *builder, enum distance_kind distance, struct pairing pairing,
                enum extractor_kind kind)
{
    add_mixed(builder, distance, pairing, (enum extractor_kind[]){kind, kind});
}

/* Uses `kind` on one side, and the plain field on the other. */
static void add_one_sided(struct builder *builder, enum distance_kind distance, struct pairing pairing,
                          enum side side, enum extractor_kind kind)
{
    enum extractor_kind kinds[2] = {EXTRACT_COLUMN, EXTRACT_COLUMN};
    kinds[side] = kind;
    add_mixed(builder, distance, pairing, kinds);
}

static struct pairing whole_records(const struct census *census)
{
    return (struct pairing){{&census->record[LEFT], &census->record[RIGHT]}, 0};
}

static enum side longer_side(struct pairing pairing)
{
    return pairing.side[LEFT]->words >= pairing.side[RIGHT]->words ? LEFT : RIGHT;
}

static bool is_label_against_document(struct pairing pairing)
{
    enum side longer = longer_side(pairing);
    return pairing.side[longer]->words >= LONG_PROSE_WORDS &&
           shape_is_brief_text(pairing.side[!longer]->shape);
}

static bool both_yield_well(struct pairing pairing, enum extractor_kind kind)
{
    return pairing.side[LEFT]->yields[kind].share >= GOOD_YIELD &&
           pairing.side[RIGHT]->yields[kind].share >= GOOD_YIELD;
}

static bool identifies_rows(const struct profile *field)
{
    return field->distinct * field->filled >= GOOD_YIELD;
}

static void add_found_values(struct builder *builder, struct pairing pairing)
{
    add(builder, DISTANCE_DATE, pairing, EXTRACT_DATES);
    for (enum extractor_kind kind = EXTRACT_CODES; kind <= EXTRACT_NAMES; kind++) {
        add(builder, DISTANCE_EXACT, pairing, kind);
        add(builder, DISTANCE_EDIT, pairing, kind);
        add(builder, DISTANCE_GRAMS, pairing, kind);
    }
    add(builder, DISTANCE_EXACT, pairing, EXTRACT_NUMBERS);
    if (pairing.side[!longer_side(pairing)]->words >= FEWEST_WORDS_TO_SEARCH) {
        add(builder, DISTANCE_WORDS, pairing, EXTRACT_KEYWORDS);
        add(builder, DISTANCE_GRAMS, pairing, EXTRACT_KEYWORDS);
    }
}

static bool holds_lists(const struct profile *field)
{
    double items = field->yields[EXTRACT_ITEMS].mean;
    return items >= LEAST_ITEMS && field->words <= MOST_WORDS_AN_ITEM * items;
}

/* One entry of a list is enough for a match, however many others stand beside it. */
static void add_list_searches(struct builder *builder, struct pairing pairing)
{
    enum extractor_kind kinds[2];
    for (enum side side = LEFT; side <= RIGHT; side++)
        kinds[side] = holds_lists(pairing.side[side]) ? EXTRACT_ITEMS : EXTRACT_COLUMN;
    enum side longer = longer_side(pairing);
    if (!is_label_against_document(pairing)) {
        if (kinds[LEFT] != kinds[RIGHT] || (kinds[LEFT] == EXTRACT_ITEMS && builder->thorough))
            add_mixed(builder, DISTANCE_GRAMS, pairing, kinds);
    } else if (kinds[!longer] == EXTRACT_ITEMS) {
        static const enum extractor_kind passages[] = {EXTRACT_COLUMN, EXTRACT_SENTENCES, EXTRACT_LEAD};
        for (size_t i = 0; i < COUNT_OF(passages); i++) {
            kinds[longer] = passages[i];
            add_mixed(builder, DISTANCE_CONTAINS, pairing, kinds);
        }
    }
}

/* The label may stand in the document's opening, in one sentence, or as one of its names. */
static void add_label_searches(struct builder *builder, struct pairing pairing)
{
    enum side document = longer_side(pairing);
    add_one_sided(builder, DISTANCE_CONTAINS, pairing, document, EXTRACT_LEAD);
    add_one_sided(builder, DISTANCE_CONTAINS, pairing, document, EXTRACT_SENTENCES);
    add_one_sided(builder, DISTANCE_GRAMS, pairing, document, EXTRACT_SENTENCES);
    if (pairing.side[!document]->shape == SHAPE_SHORT)
        add_one_sided(builder, DISTANCE_GRAMS, pairing, document, EXTRACT_NAMES);
}

static void add_text_pair(struct builder *builder, struct pairing pairing)
{
    const struct profile *longer = pairing.side[longer_side(pairing)];
    if (longer->shape <= SHAPE_SHORT) {
        add(builder, DISTANCE_EXACT, pairing, EXTRACT_COLUMN);
        add(builder, DISTANCE_EDIT, pairing, EXTRACT_COLUMN);
    } else {
        add(builder, DISTANCE_WORDS, pairing, EXTRACT_COLUMN);
    }
    add(builder, DISTANCE_GRAMS, pairing, EXTRACT_COLUMN);
    if (longer->words >= FEWEST_WORDS_TO_SEARCH ||
        longer->words >= LOPSIDED * pairing.side[!longer_side(pairing)]->words)
        add(builder, DISTANCE_CONTAINS, pairing, EXTRACT_COLUMN);
    if (longer->words >= FEWEST_WORDS_TO_SEARCH)
        add_found_values(builder, pairing);
    add_list_searches(builder, pairing);
    if (is_label_against_document(pairing)) {
        add_label_searches(builder, pairing);
    } else if (longer->words >= LONG_PROSE_WORDS) {
        add(builder, DISTANCE_WORDS, pairing, EXTRACT_LEAD);
        add(builder, DISTANCE_WORDS, pairing, EXTRACT_SENTENCES);
    }
}

static bool is_typed(const struct profile *field)
{
    return field->shape == SHAPE_DATE || field->shape == SHAPE_NUMBER;
}

static bool is_typed_pair(struct pairing pairing)
{
    return is_typed(pairing.side[LEFT]) && pairing.side[RIGHT]->shape == pairing.side[LEFT]->shape;
}

static void add_typed_pair(struct builder *builder, struct pairing pairing)
{
    bool dates = pairing.side[LEFT]->shape == SHAPE_DATE;
    add(builder, dates ? DISTANCE_DATE : DISTANCE_NUMBER, pairing, EXTRACT_COLUMN);
    if (!dates)
        add(builder, DISTANCE_RELATIVE, pairing, EXTRACT_COLUMN);
}

static void add_pair(struct builder *builder, struct pairing pairing)
{
    if (!is_typed_pair(pairing)) {
        add_text_pair(builder, pairing);
        return;
    }
    add_typed_pair(builder, pairing);
    /* A number may be a code, and mistyped like one. */
    if (pairing.side[LEFT]->shape == SHAPE_NUMBER)
        add(builder, DISTANCE_EDIT, pairing, EXTRACT_COLUMN);
}

/* Amounts and dates can be close without sharing a word, so the census cannot tell which belong together. */
static void add_all_typed_pairs(struct builder *builder)
{
    const struct fields *fields = builder->census->fields;
    size_t count = 0;
    for (size_t left = 0; left < fields[LEFT].count; left++) {
        if (!is_typed(&fields[LEFT].items[left]))
            continue;
        for (size_t right = 0; right < fields[RIGHT].count && count < MOST_TYPED_PAIRINGS; right++) {
            struct pairing pairing = {{&fields[LEFT].items[left], &fields[RIGHT].items[right]}, 0};
            if (is_typed_pair(pairing) && count++ < MOST_TYPED_PAIRINGS)
                add_typed_pair(builder, pairing);
        }
    }
}

static bool holds_timestamps(const struct profile *field)
{
    return field->timestamps >= GOOD_YIELD;
}

static bool holds_acronyms(const struct profile *field)
{
    return field->acronyms >= LEAST_ACRONYMS;
}

static bool holds_long_names(const struct profile *field)
{
    return shape_is_brief_text(field->shape) && field->words >= 1.5;
}

/* A comparison for a field that passes `one` and a field that passes `other`, on whichever sides. */
struct special_comparison {
    bool (*one)(const struct profile *field);
    bool (*other)(const struct profile *field);
    enum distance_kind distance;
    enum extractor_kind kind;
};

static void add_if_fitting(struct builder *builder, const struct special_comparison *special,
                           struct pairing pairing)
{
    if ((special->one(pairing.side[LEFT]) && special->other(pairing.side[RIGHT])) ||
        (special->one(pairing.side[RIGHT]) && special->other(pairing.side[LEFT])))
        add(builder, special->distance, pairing, special->kind);
}

static bool any_field(const struct fields *fields, bool (*passes)(const struct profile *field))
{
    for (size_t i = 0; i < fields->count; i++)
        if (passes(&fields->items[i]))
            return true;
    return false;
}

/* Adds up to `most` candidates. The census's own pairs come first, but a timestamp or an acronym may share no
 * word with its partner, so any other pair counts too. A wide table has millions of those, so a left field is
 * paired only if some right field fits it. */
static void add_fitting_pairs(struct builder *builder, const struct special_comparison *special, size_t most)
{
    const struct census *census = builder->census;
    size_t end = builder->list.count + most;
    for (size_t i = 0; i < census->pairings.count && builder->list.count < end; i++)
        add_if_fitting(builder, special, census->pairings.items[i]);
    const struct fields *right = &census->fields[RIGHT];
    bool right_has_one = any_field(right, special->one);
    bool right_has_other = any_field(right, special->other);
    for (size_t i = 0; i < census->fields[LEFT].count; i++) {
        const struct profile *left = &census->fields[LEFT].items[i];
        bool has_partner = (special->one(left) && right_has_other) || (special->other(left) && right_has_one);
        for (size_t j = 0; has_partner && j < right->count && builder->list.count < end; j++)
            add_if_fitting(builder, special, (struct pairing){{left, &right->items[j]}, 0});
    }
}

static void add_timestamps_and_acronyms(struct builder *builder, size_t most)
{
    static const struct special_comparison specials[] = {
        {holds_timestamps, holds_timestamps, DISTANCE_TIME, EXTRACT_COLUMN},
        {holds_acronyms, holds_long_names, DISTANCE_EXACT, EXTRACT_ACRONYMS},
    };
    for (size_t i = 0; i < COUNT_OF(specials); i++)
        add_fitting_pairs(builder, &specials[i], most);
}

/* What one record keeps in a field, the other may mention anywhere. */
static void add_field_against_record(struct builder *builder, enum side side, const struct profile *field)
{
    struct pairing pairing = whole_records(builder->census);
    pairing.side[side] = field;
    if (field->shape == SHAPE_DATE)
        add_one_sided(builder, DISTANCE_DATE, pairing, !side, EXTRACT_DATES);
    if (field->shape == SHAPE_NUMBER && pairing.side[!side]->shape >= SHAPE_TITLE)
        add_one_sided(builder, DISTANCE_RELATIVE, pairing, !side, EXTRACT_NUMBERS);
    if (!shape_is_brief_text(field->shape) || field->filled < GOOD_YIELD)
        return;
    add(builder, DISTANCE_CONTAINS, pairing, EXTRACT_COLUMN);
    if (identifies_rows(field) && is_label_against_document(pairing)) {
        add_list_searches(builder, pairing);
        add_label_searches(builder, pairing);
    }
}

static void add_fields_against_records(struct builder *builder)
{
    const struct census *census = builder->census;
    bool self = tables_space(census->miniature->tables).self;
    for (enum side side = LEFT; side <= (self ? LEFT : RIGHT); side++) {
        size_t count = 0;
        for (size_t i = 0; i < census->fields[side].count && count < MOST_LONE_FIELDS; i++) {
            const struct profile *field = &census->fields[side].items[i];
            /* In a self-join this finds the rows that cite each other, which takes a title and a text. */
            bool may_be_cited = identifies_rows(field) && census->record[side].shape == SHAPE_PROSE;
            size_t before = builder->list.count;
            if (!self || may_be_cited)
                add_field_against_record(builder, side, field);
            count += builder->list.count > before;
        }
    }
}

static bool is_brief_column(const struct profile *field)
{
    return field->source.kind == EXTRACT_COLUMN && shape_is_brief_text(field->shape);
}

/* Long descriptions drown the columns that identify a record. */
static void add_brief_columns(struct builder *builder, enum distance_kind distance)
{
    struct candidate candidate = {.spec.distance = distance, .effort = effort_of(distance, 1)};
    struct extractor_spec *sides = candidate.spec.side;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        const struct fields *fields = &builder->census->fields[side];
        for (size_t i = 0; i < fields->count; i++)
            if (is_brief_column(&fields->items[i]))
                strings_add(&sides[side].columns, fields->items[i].name);
    }
    if (sides[LEFT].columns.count > 0 && sides[RIGHT].columns.count > 0)
        add_candidate(builder, candidate);
    else
        feature_spec_dispose(&candidate.spec);
}

/* One side may split over several columns what the other keeps in one: a first and a last name, say. */
static void add_split_field(struct builder *builder, enum side side, const struct profile *whole)
{
    struct candidate candidate = {.spec.distance = DISTANCE_GRAMS, .effort = effort_of(DISTANCE_GRAMS, 1)};
    candidate.field[side] = whole;
    candidate.spec.side[side] = extractor_spec_copy(&whole->source);
    struct strings *parts = &candidate.spec.side[!side].columns;
    for (size_t i = 0; i < builder->census->pairings.count; i++) {
        const struct pairing *pairing = &builder->census->pairings.items[i];
        if (pairing->side[side] == whole && is_brief_column(pairing->side[!side]) &&
            pairing->side[!side]->words < whole->words)
            strings_add(parts, pairing->side[!side]->name);
    }
    if (parts->count > 1 && shape_is_brief_text(whole->shape))
        add_candidate(builder, candidate);
    else
        feature_spec_dispose(&candidate.spec);
}

struct candidates candidates_for(const struct census *census, bool thorough)
{
    struct builder builder = {.census = census, .thorough = thorough};
    for (size_t i = 0; i < census->pairings.count; i++)
        add_pair(&builder, census->pairings.items[i]);
    add_text_pair(&builder, whole_records(census));
    add_brief_columns(&builder, DISTANCE_GRAMS);
    add_brief_columns(&builder, DISTANCE_WORDS);
    for (enum side side = LEFT; side <= RIGHT; side++)
        for (size_t i = 0; i < census->fields[side].count; i++)
            add_split_field(&builder, side, &census->fields[side].items[i]);
    add_all_typed_pairs(&builder);
    add_fields_against_records(&builder);
    add_timestamps_and_acronyms(&builder, MOST_SPECIAL_PAIRINGS);
    return builder.list;
}

/* The best pairs of brief columns whose values nearly identify a row. */
static void add_identifying_pairs(struct builder *builder, enum distance_kind distance)
{
    size_t count = 0;
    for (size_t i = 0; i < builder->census->pairings.count && count < MOST_STARTING_PAIRINGS; i++) {
        struct pairing pairing = builder->census->pairings.items[i];
        bool identifies = true;
        for (enum side side = LEFT; side <= RIGHT; side++)
            identifies &= is_brief_column(pairing.side[side]) && identifies_rows(pairing.side[side]);
        if (identifies)
            add(builder, distance, pairing, EXTRACT_COLUMN);
        count += identifies;
    }
}

struct candidates starting_candidates(const struct census *census, bool large)
{
    struct builder builder = {.census = census};
    struct pairing records = whole_records(census);
    enum side longer = longer_side(records);
    enum distance_kind overlap = large ? DISTANCE_WORDS : DISTANCE_GRAMS;
    if (is_label_against_document(records))
        add_one_sided(&builder, DISTANCE_CONTAINS, records, longer, EXTRACT_SENTENCES);
    add(&builder, overlap, records, EXTRACT_COLUMN);
    add_identifying_pairs(&builder, overlap);
    if (both_yield_well(records, EXTRACT_KEYWORDS) && records.side[longer]->shape >= SHAPE_TITLE)
        add(&builder, DISTANCE_WORDS, records, EXTRACT_KEYWORDS);
    if (both_yield_well(records, EXTRACT_CODES))
        add(&builder, DISTANCE_EXACT, records, EXTRACT_CODES);
    add(&builder, DISTANCE_WORDS, records, EXTRACT_COLUMN);
    if (both_yield_well(records, EXTRACT_DATES))
        add(&builder, DISTANCE_DATE, records, EXTRACT_DATES);
    if (both_yield_well(records, EXTRACT_NAMES) && !large)
        add(&builder, DISTANCE_EXACT, records, EXTRACT_NAMES);
    add(&builder, DISTANCE_CONTAINS, records, EXTRACT_COLUMN);
    if (builder.list.count == 0)
        PUSH(&builder.list, (struct candidate){.spec.distance = overlap});
    while (builder.list.count > (large ? MOST_LARGE_STARTERS : MOST_STARTERS))
        feature_spec_dispose(&builder.list.items[--builder.list.count].spec);
    add_timestamps_and_acronyms(&builder, 1);
    return builder.list;
}

void candidates_dispose(struct candidates *candidates)
{
    for (size_t i = 0; i < candidates->count; i++)
        feature_spec_dispose(&candidates->items[i].spec);
    free(candidates->items);
    *candidates = (struct candidates){0};
}
