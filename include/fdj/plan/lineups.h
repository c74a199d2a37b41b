/* Putting rows into lineups that respect a size limit and cost few tokens. A *tile* is the rows of one
 * lineup, before it is put into words. Pure. */
#ifndef FDJ_PLAN_LINEUPS_H
#define FDJ_PLAN_LINEUPS_H

#include "fdj/base/pair.h"

/* The rows of one lineup, owned by its list. In a self-join an empty right side makes the left one list,
 * which shows every pair within it. */
struct tile {
    struct row_list rows[2];
};

struct tiles {
    struct tile *items;
    size_t count, capacity;
};

void tiles_dispose(struct tiles *tiles);
uint64_t tile_pairs(const struct tile *tile);

/* Appends each pair that the tile shows. */
void tile_list_pairs(const struct tile *tile, struct pair_space space, struct pair_list *out);

/* The most that one lineup may hold. Records are never shortened, so a single pair always fits, and a record
 * counts as at most half of `tokens`. */
struct lineup_limits {
    unsigned pairs;
    double tokens;
    double fixed_tokens; /* of the instructions, which count toward `tokens` */
};

/* True if the tile can take `more` rows on each side. `tokens` are those of all its records then. */
bool tile_has_room(const struct tile *tile, struct lineup_limits limits, const size_t more[2], double tokens);

struct tiling {
    struct pair_space space;
    struct lineup_limits limits;
    const float *tokens[2]; /* of each row */
};

/* Appends tiles that show each pair of `left` by `right` exactly once. */
void tile_block(const struct tiling *tiling, struct row_list left, struct row_list right, struct tiles *out);

/* The same for the pairs within one list of a self-join. */
void tile_within(const struct tiling *tiling, struct row_list rows, struct tiles *out);

/* Appends tiles that show each of the `wanted` pairs, and whichever others share their rows. A row of the
 * `anchor` side goes in together with its partners, and rows with partners in common share a tile. */
void tile_pairs_together(const struct tiling *tiling, const struct pair_list *wanted, enum side anchor,
                         struct tiles *out);

/* What the tiles would cost if every record of a side took the same tokens. */
struct tiling_cost {
    double lineups, tokens;
    size_t parts[2]; /* into which each side is cut */
};

struct tiling_cost block_cost(struct lineup_limits limits, const size_t rows[2], const double tokens[2]);
struct tiling_cost within_cost(struct lineup_limits limits, size_t rows, double tokens);

#endif
