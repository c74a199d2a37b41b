#include "census.h"

#include "proposals.h"
#include "shortlist.h"

#include "fdj/base/memory.h"

#include <strings.h>

enum {
    MOST_PAIRINGS = 12,
    MOST_FIELD_PAIRS = 1024, /* up to so many, all are tried */
    MOST_CUED_FIELDS = 12,
};

#define NAME_AFFINITY 0.25
#define LEAST_AFFINITY 0.05

/* How much more alike the two columns are within matches than across them. */
static double lift(const struct profile *left, const struct profile *right, const struct pair_list *matches)
{
    double sum = 0;
    for (size_t i = 0; i < matches->count; i++) {
        const struct map *words = &left->row_words[pair_row(matches->items[i], LEFT)];
        pair_id other = matches->items[(i + matches->count / 2) % matches->count];
        sum += word_sets_likeness(words, &right->row_words[pair_row(matches->items[i], RIGHT)]) -
               word_sets_likeness(words, &right->row_words[pair_row(other, RIGHT)]);
    }
    return matches->count > 0 ? sum / (double)matches->count : 0;
}

static double affinity_of(const struct census *census, const struct profile *left,
                          const struct profile *right)
{
    bool same_field = extractor_spec_equal(&left->source, &right->source);
    if (left->shape == SHAPE_EMPTY || right->shape == SHAPE_EMPTY ||
        (tables_space(census->miniature->tables).self && !same_field))
        return 0;
    bool same_name = strcasecmp(left->name, right->name) == 0;
    double proportion = fmin(left->words, right->words) / fmax(fmax(left->words, right->words), 1);
    double content = word_sets_likeness(&left->vocabulary, &right->vocabulary) *
                     sqrt(left->distinct * right->distinct * proportion);
    return lift(left, right, &census->miniature->matches) +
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

static void try_pairing(struct census *census, size_t left, size_t right)
{
    struct pairing pairing = {{&census->fields[LEFT].items[left], &census->fields[RIGHT].items[right]}, 0};
    pairing.affinity = affinity_of(census, pairing.side[LEFT], pairing.side[RIGHT]);
    if (pairing.affinity >= LEAST_AFFINITY)
        PUSH(&census->pairings, pairing);
}

static void try_pairings(struct census *census, const struct progress *progress)
{
    const struct fields *fields = census->fields;
    bool wide = fields[LEFT].count * fields[RIGHT].count > MOST_FIELD_PAIRS;
    struct field_index *index = wide ? field_index_new(census, progress) : NULL;
    for (size_t left = 0; left < fields[LEFT].count && !progress_cancelled(progress); left++) {
        uint32_t shortlist[SHORTLIST_LENGTH];
        size_t count =
            wide ? field_index_shortlist(index, &fields[LEFT].items[left], shortlist) : fields[RIGHT].count;
        for (size_t i = 0; i < count; i++)
            try_pairing(census, left, wide ? shortlist[i] : i);
    }
    field_index_free(index);
}

/* Keeps the pairs that are the best for at least one of their two fields. */
static void keep_best_pairings(struct census *census)
{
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

static struct fields fields_of(const struct table *table, const struct progress *progress)
{
    struct fields fields = {0};
    for (size_t column = 0; column < table->columns.count && !progress_cancelled(progress); column++)
        PUSH(&fields, profile_of_column(table, column, NULL, progress));
    for (size_t column = 0, count = fields.count; column < count && !progress_cancelled(progress); column++) {
        if (fields.items[column].shape < SHAPE_TITLE ||
            fields.count == table->columns.count + MOST_CUED_FIELDS)
            continue;
        struct cues cues = cues_find(table, column);
        for (size_t i = 0; i < cues.count && fields.count < table->columns.count + MOST_CUED_FIELDS; i++)
            PUSH(&fields, profile_of_column(table, column, &cues.items[i], progress));
        cues_dispose(&cues);
    }
    return fields;
}

struct census census_new(const struct miniature *miniature, const struct progress *progress)
{
    struct census census = {.miniature = miniature};
    for (enum side side = LEFT; side <= RIGHT; side++) {
        census.record[side] = profile_of_record(miniature->tables.side[side], progress);
        census.fields[side] = fields_of(miniature->tables.side[side], progress);
    }
    try_pairings(&census, progress);
    keep_best_pairings(&census);
    return census;
}

void census_dispose(struct census *census)
{
    for (enum side side = LEFT; side <= RIGHT; side++) {
        profile_dispose(&census->record[side]);
        for (size_t i = 0; i < census->fields[side].count; i++)
            profile_dispose(&census->fields[side].items[i]);
        free(census->fields[side].items);
    }
    free(census->pairings.items);
}
