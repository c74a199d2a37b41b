/* The pairs that the search chooses among, best first.
 *
 * The pool holds the pairs that pass the scaffold at some setting of the dial, and the nearest neighbours of
 * rows without a partner. It is widened when the search reaches its edge, and never holds more than a few
 * million pairs. Within it, pairs are ordered by a chance of matching that is learned from the verdicts so
 * far. */
#ifndef FDJ_WORKFLOW_POOL_H
#define FDJ_WORKFLOW_POOL_H

#include "sweep.h"

#define MOST_RANKING_FEATURES 14

enum pool_state {
    POOL_OPEN,
    POOL_NO,    /* judged, and no match */
    POOL_MATCH, /* or picked, and waiting for the precision test */
};

struct pooled {
    pair_id pair;
    float reach;    /* the share of all pairs that the scaffold puts at least as close */
    float score;    /* the log-odds of a match from its features alone */
    float log_odds; /* the same, given what is known of its rows */
    uint8_t state;  /* an enum pool_state */
    uint8_t shown;  /* how often a lineup of the search has shown it */
};

struct pool {
    struct pooled *items; /* in the order of their pairs */
    size_t count, capacity;
    double share;  /* of all pairs, that the dial was set to pass */
    bool complete; /* no setting of the dial passes more */

    /* For each pair and feature: -log2 of the share of the pool that is as close, in sixteenths. */
    uint8_t *closeness;
    uint8_t *closest[2];  /* for each row and feature: the greatest closeness among the row's pairs */
    size_t width, placed; /* the features, and how many of the first ones are in the scaffold */

    struct {
        struct feature **items;
        size_t count, capacity;
    } features;       /* plain distances, by which the pool is ordered */
    size_t scored_at; /* the verdicts and showings that the scores were fitted to */
};

/* The pair of `row`, which is on `side`, and a row of the other side. */
static inline pair_id pair_from_side(struct pair_space space, enum side side, uint32_t row, uint32_t other)
{
    return side == LEFT ? pair_in(space, row, other) : pair_in(space, other, row);
}

/* pool.c. Fills the pool to about `size` pairs under the present design. Pairs already judged stay in it, as
 * examples for the regressions. */
bool pool_fill(struct pool *pool, struct work *work, double size, const struct lineups *shown,
               struct error *err);
void pool_dispose(struct pool *pool);
struct pooled *pool_find(const struct pool *pool, pair_id pair); /* or NULL */
void pool_mark_shown(struct pool *pool, struct pair_space space, const struct lineup *lineups, size_t count);

/* Appends the pairs of these rows with their `depth` nearest neighbours under each feature. */
bool pool_neighbours(const struct pool *pool, struct work *work, enum side side, struct row_set rows,
                     size_t depth, struct pair_list *out, struct error *err);

/* chances.c. `overlooked` is the chance that a lineup shows a match without its being picked. */
void pool_update_chances(struct pool *pool, const struct work *work, double overlooked);

#endif
