/* What the rank modes of one feature share: which items each row has, and the distance's data about them. */
#ifndef FDJ_FEATURE_CORE_H
#define FDJ_FEATURE_CORE_H

#include "distance/distance.h"

#include <float.h>
#include <pthread.h>

/* The items, which are the values that one extractor found, of each row of one table. */
struct row_items {
    uint32_t *first; /* row r has the items first[r] .. first[r + 1] - 1 */
    uint8_t *states; /* enum extraction_state */
    uint32_t unskipped;
    struct extraction *kept; /* for each row, if extracting again would need a model or a script */
};

/* Some rows of one side, made ready to be scanned from the other. */
struct targets {
    size_t count;
    struct target_index {
        void *index; /* NULL without items */
        uint32_t *items;
        uint32_t *slots; /* which of the rows has each item */
        size_t count;
        bool direct; /* each row has exactly one item */
    } of[2];         /* by the extractor that found the items */
};

struct core {
    atomic_uint users;
    struct tables tables;
    struct pair_space space;
    const struct distance *distance;
    void *data;

    /* In a self-join with one extractor, both sides share their items. With two, the join is crossed: a
     * pair is as close as the better of its two orders, so that the order of rows does not matter. */
    bool mirrored, crossed;
    struct row_items items_by_row[2];
    char *problem;
    struct feature_health health;
    struct rows incomplete; /* right rows that lack items from an extractor */

    pthread_mutex_t lock;
    struct targets *whole[2];       /* each side, indexed on first use */
    struct extraction *recalled[2]; /* each row's values, once some are shown */
};

struct feature {
    struct feature_spec spec;
    struct core *core;
};

static inline uint32_t item_count(const struct row_items *items_by_row, uint32_t row)
{
    return items_by_row->first[row + 1] - items_by_row->first[row];
}

/* A feature with room for the items of its rows, which the caller fills before feature_finish. */
struct feature *feature_start(const struct feature_spec *spec, struct tables tables);
void feature_finish(struct feature *feature);

static inline unsigned extracted_sides(const struct core *core)
{
    return core->mirrored ? 1 : 2;
}

/* Appends the items that an extractor found in some rows. */
void add_row_items(struct rows *out, const struct row_items *items_by_row, struct row_set rows);

/* `rows.rows` may be NULL for the first `rows.count` rows. */
struct targets *targets_new(const struct core *core, enum side side, struct row_set rows);
void targets_free(const struct core *core, struct targets *targets);
const struct targets *targets_whole(struct core *core, enum side side);

/* A searcher whose scans cover only `targets`, which it borrows. It does not set a row apart from itself. */
struct searcher *searcher_among(const struct feature *feature, enum side from, const struct targets *targets,
                                const struct progress *progress);

/* Rows that are farther than this have nothing in common. However many of them tie, they rank last, or a row
 * with few neighbours would have the whole other side among its nearest. */
static inline float farthest_related(const struct core *core)
{
    return core->distance->bounded ? 1 - FLT_EPSILON / 2 : FLT_MAX;
}

/* The rank of a row with `closer` rows of the other side before it. */
float rank_from_count(const struct core *core, enum side from, size_t closer);

#endif
