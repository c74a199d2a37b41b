/* Which extractors and distances suit which columns. Nothing here looks at what a column is called. */
#include "candidates.h"

#include "fdj/base/memory.h"

enum {
    MOST_STARTERS = 5,
    MOST_LARGE_STARTERS = 3,
    MOST_VALUE_PAIRS = 100, /* for a pair of records, under a distance that compares all of them */
    LONG_PROSE_WORDS = 60,
    MOST_SENTENCE_WORDS = 400,
};

#define LEAST_YIELD 0.15
#define STARTER_YIELD 0.5
#define LOPSIDED 3.0

struct builder {
    const struct census *census;
    struct candidates list;
};

static void add_spec(struct builder *builder, struct feature_spec spec)
{
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (spec.side[side].columns.count == builder->census->miniature->tables.side[side]->columns.count)
            strings_dispose(&spec.side[side].columns);
    for (size_t i = 0; i < builder->list.count; i++) {
        const struct feature_spec *other = &builder->list.items[i];
        if (other->distance == spec.distance && extractor_spec_equal(&other->side[LEFT], &spec.side[LEFT]) &&
            extractor_spec_equal(&other->side[RIGHT], &spec.side[RIGHT])) {
            feature_spec_dispose(&spec);
            return;
        }
    }
    PUSH(&builder->list, spec);
}

static void add_mixed(struct builder *builder, enum distance_kind distance, struct pairing pairing,
                      enum extractor_kind left, enum extractor_kind right)
{
    struct feature_spec spec = {.side = {{.kind = left}, {.kind = right}}, .distance = distance};
    for (enum side side = LEFT; side <= RIGHT; side++)
        if (pairing.side[side]->column)
            strings_add(&spec.side[side].columns, pairing.side[side]->column);
    add_spec(builder, spec);
}

static void add(struct builder *builder, enum distance_kind distance, struct pairing pairing,
                enum extractor_kind kind)
{
    add_mixed(builder, distance, pairing, kind, kind);
}

/* Uses `kind` on one side, and the plain column on the other. */
static void add_one_sided(struct builder *builder, enum distance_kind distance, struct pairing pairing,
                          enum side side, enum extractor_kind kind)
{
    add_mixed(builder, distance, pairing, side == LEFT ? kind : EXTRACT_COLUMN,
              side == RIGHT ? kind : EXTRACT_COLUMN);
}

static struct pairing whole_records(const struct census *census)
{
    return (struct pairing){{&census->record[LEFT], &census->record[RIGHT]}, 0};
}

static enum side longer_side(struct pairing pairing)
{
    return pairing.side[LEFT]->words >= pairing.side[RIGHT]->words ? LEFT : RIGHT;
}

static bool is_lopsided(struct pairing pairing)
{
    enum side longer = longer_side(pairing);
    return pairing.side[longer]->words >= LOPSIDED * pairing.side[!longer]->words;
}

static bool both_yield(struct pairing pairing, enum extractor_kind kind, double share)
{
    return pairing.side[LEFT]->yields[kind].share >= share &&
           pairing.side[RIGHT]->yields[kind].share >= share;
}

static bool yields_few(struct pairing pairing, enum extractor_kind kind)
{
    return pairing.side[LEFT]->yields[kind].mean * pairing.side[RIGHT]->yields[kind].mean <= MOST_VALUE_PAIRS;
}

static void add_found_values(struct builder *builder, struct pairing pairing)
{
    if (both_yield(pairing, EXTRACT_DATES, LEAST_YIELD))
        add(builder, DISTANCE_DATE, pairing, EXTRACT_DATES);
    for (enum extractor_kind kind = EXTRACT_CODES; kind <= EXTRACT_NAMES; kind++) {
        if (!both_yield(pairing, kind, LEAST_YIELD))
            continue;
        add(builder, DISTANCE_EXACT, pairing, kind);
        if (!yields_few(pairing, kind))
            continue;
        add(builder, DISTANCE_EDIT, pairing, kind);
        add(builder, DISTANCE_GRAMS, pairing, kind);
        if (kind == EXTRACT_NAMES)
            add(builder, DISTANCE_CONTAINS, pairing, kind);
    }
    if (both_yield(pairing, EXTRACT_NUMBERS, STARTER_YIELD))
        add(builder, DISTANCE_EXACT, pairing, EXTRACT_NUMBERS);
}

/* A label against a document: the label may stand in its opening, in one sentence, or as one of its values.
 */
static void add_label_searches(struct builder *builder, struct pairing pairing)
{
    enum side longer = longer_side(pairing);
    const struct profile *document = pairing.side[longer];
    if (document->words >= LONG_PROSE_WORDS)
        add_one_sided(builder, DISTANCE_CONTAINS, pairing, longer, EXTRACT_LEAD);
    if (document->words >= LONG_PROSE_WORDS && document->words <= MOST_SENTENCE_WORDS) {
        add_one_sided(builder, DISTANCE_CONTAINS, pairing, longer, EXTRACT_SENTENCES);
        add_one_sided(builder, DISTANCE_GRAMS, pairing, longer, EXTRACT_SENTENCES);
    }
    if (pairing.side[!longer]->shape == SHAPE_SHORT && document->yields[EXTRACT_NAMES].share >= LEAST_YIELD)
        add_one_sided(builder, DISTANCE_GRAMS, pairing, longer, EXTRACT_NAMES);
}

static void add_text_pair(struct builder *builder, struct pairing pairing)
{
    const struct profile *longer = pairing.side[longer_side(pairing)];
    add(builder, DISTANCE_GRAMS, pairing, EXTRACT_COLUMN);
    add(builder, DISTANCE_WORDS, pairing, EXTRACT_COLUMN);
    add(builder, DISTANCE_CONTAINS, pairing, EXTRACT_COLUMN);
    if (longer->shape <= SHAPE_SHORT) {
        add(builder, DISTANCE_EXACT, pairing, EXTRACT_COLUMN);
        add(builder, DISTANCE_EDIT, pairing, EXTRACT_COLUMN);
    }
    add_found_values(builder, pairing);
    if (is_lopsided(pairing)) {
        add_label_searches(builder, pairing);
    } else if (longer->words >= LONG_PROSE_WORDS) {
        add(builder, DISTANCE_WORDS, pairing, EXTRACT_LEAD);
        add(builder, DISTANCE_GRAMS, pairing, EXTRACT_LEAD);
        if (longer->words <= MOST_SENTENCE_WORDS)
            add(builder, DISTANCE_WORDS, pairing, EXTRACT_SENTENCES);
    }
}

static void add_pair(struct builder *builder, struct pairing pairing)
{
    enum shape left = pairing.side[LEFT]->shape;
    enum shape right = pairing.side[RIGHT]->shape;
    if (left == SHAPE_DATE && right == SHAPE_DATE) {
        add(builder, DISTANCE_DATE, pairing, EXTRACT_COLUMN);
    } else if (left == SHAPE_NUMBER && right == SHAPE_NUMBER) {
        add(builder, DISTANCE_NUMBER, pairing, EXTRACT_COLUMN);
        add(builder, DISTANCE_RELATIVE, pairing, EXTRACT_COLUMN);
        add(builder, DISTANCE_EDIT, pairing, EXTRACT_COLUMN);
    } else {
        add_text_pair(builder, pairing);
    }
}

/* What one side keeps in a column of its own, the other may mention anywhere. */
static void add_column_against_record(struct builder *builder, enum side side, const struct profile *column)
{
    struct pairing pairing = whole_records(builder->census);
    const struct profile *record = pairing.side[!side];
    pairing.side[side] = column;
    if (column->shape == SHAPE_DATE && record->yields[EXTRACT_DATES].share >= LEAST_YIELD)
        add_one_sided(builder, DISTANCE_DATE, pairing, !side, EXTRACT_DATES);
    if (column->shape == SHAPE_NUMBER && record->shape == SHAPE_PROSE && yields_few(pairing, EXTRACT_NUMBERS))
        add_one_sided(builder, DISTANCE_RELATIVE, pairing, !side, EXTRACT_NUMBERS);
    if ((column->shape == SHAPE_SHORT || column->shape == SHAPE_TITLE) && column->filled >= STARTER_YIELD)
        add(builder, DISTANCE_CONTAINS, pairing, EXTRACT_COLUMN);
}

/* Long descriptions drown the fields that identify a record. */
static void add_brief_columns(struct builder *builder, enum distance_kind distance)
{
    struct feature_spec spec = {.distance = distance};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < builder->census->miniature->tables.side[side]->columns.count; i++) {
            const struct profile *column = &builder->census->columns[side][i];
            if (column->shape == SHAPE_SHORT || column->shape == SHAPE_TITLE)
                strings_add(&spec.side[side].columns, column->column);
        }
    }
    if (spec.side[LEFT].columns.count > 0 && spec.side[RIGHT].columns.count > 0)
        add_spec(builder, spec);
    else
        feature_spec_dispose(&spec);
}

struct candidates candidates_for(const struct census *census)
{
    enum {
        MOST_LONE_COLUMNS = 12
    };
    struct builder builder = {.census = census};
    add_text_pair(&builder, whole_records(census));
    for (size_t i = 0; i < census->pairings.count; i++)
        add_pair(&builder, census->pairings.items[i]);
    add_brief_columns(&builder, DISTANCE_GRAMS);
    add_brief_columns(&builder, DISTANCE_WORDS);
    for (enum side side = LEFT; side <= RIGHT && !tables_space(census->miniature->tables).self; side++)
        for (size_t i = 0; i < LESSER(census->miniature->tables.side[side]->columns.count, MOST_LONE_COLUMNS);
             i++)
            add_column_against_record(&builder, side, &census->columns[side][i]);
    return builder.list;
}

/* The best pair of text columns whose values nearly identify a row, else the whole records. */
static struct pairing identifying_pair(const struct census *census)
{
    for (size_t i = 0; i < census->pairings.count; i++) {
        struct pairing pairing = census->pairings.items[i];
        bool identifies = true;
        for (enum side side = LEFT; side <= RIGHT; side++) {
            const struct profile *column = pairing.side[side];
            identifies &= shape_is_text(column->shape) && column->distinct * column->filled >= STARTER_YIELD;
        }
        if (identifies)
            return pairing;
    }
    return whole_records(census);
}

struct candidates starting_candidates(const struct census *census, bool large)
{
    struct builder builder = {.census = census};
    struct pairing records = whole_records(census);
    add(&builder, large ? DISTANCE_WORDS : DISTANCE_GRAMS, records, EXTRACT_COLUMN);
    add(&builder, large ? DISTANCE_WORDS : DISTANCE_GRAMS, identifying_pair(census), EXTRACT_COLUMN);
    if (is_lopsided(records))
        add(&builder, DISTANCE_CONTAINS, records, EXTRACT_COLUMN);
    if (both_yield(records, EXTRACT_CODES, STARTER_YIELD))
        add(&builder, DISTANCE_EXACT, records, EXTRACT_CODES);
    add(&builder, DISTANCE_WORDS, records, EXTRACT_COLUMN);
    if (both_yield(records, EXTRACT_DATES, STARTER_YIELD))
        add(&builder, DISTANCE_DATE, records, EXTRACT_DATES);
    if (both_yield(records, EXTRACT_NAMES, STARTER_YIELD) && !large)
        add(&builder, DISTANCE_EXACT, records, EXTRACT_NAMES);
    if (!large)
        add(&builder, DISTANCE_CONTAINS, identifying_pair(census), EXTRACT_COLUMN);
    while (builder.list.count > (large ? MOST_LARGE_STARTERS : MOST_STARTERS))
        feature_spec_dispose(&builder.list.items[--builder.list.count]);
    return builder.list;
}

void candidates_dispose(struct candidates *candidates)
{
    for (size_t i = 0; i < candidates->count; i++)
        feature_spec_dispose(&candidates->items[i]);
    free(candidates->items);
    *candidates = (struct candidates){0};
}
