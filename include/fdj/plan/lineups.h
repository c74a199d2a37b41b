/* Putting rows into lineups that respect a size limit and cost few tokens. Pure. */
#ifndef FDJ_PLAN_LINEUPS_H
#define FDJ_PLAN_LINEUPS_H

#include "fdj/base/pair.h"

/* The rows that one request shows the judge. In a self-join the two sides are disjoint, or the right is empty
 * and the lineup shows every pair within the left. */
struct lineup {
    struct row_list rows[2];
};

/* Owns the rows of its lineups. */
struct lineups {
    struct lineup *items;
    size_t count, capacity;
};

void lineups_dispose(struct lineups *lineups);
uint64_t lineup_pairs(const struct lineup *lineup);

/* Appends each pair that the lineup shows. */
void lineup_list_pairs(const struct lineup *lineup, struct pair_space space, struct pair_list *out);

/* The most that one lineup may hold. Records are never shortened, so a single pair always fits, and a record
 * counts as at most half of `tokens`. */
struct lineup_limits {
    unsigned pairs;
    double tokens;
    double fixed_tokens; /* of the instructions, which count toward `tokens` */
};

/* True if the lineup can take `more` rows on each side. `tokens` are those of all its records then. */
bool lineup_has_room(const struct lineup *lineup, struct lineup_limits limits, const size_t more[2],
                     double tokens);

/* What decides how many rows fit into a lineup. */
struct sizing {
    struct pair_space space;
    struct lineup_limits limits;
    const float *tokens[2]; /* of each row */
};

/* A very long record counts as half a lineup. Otherwise it would be sent once for each of its partners. */
double counted_tokens(const struct sizing *sizing, enum side side, uint32_t row);

/* Appends lineups that show each pair of `left` by `right` exactly once. */
void lineups_of_block(const struct sizing *sizing, struct row_list left, struct row_list right,
                      struct lineups *out);

/* The same for the pairs within one list of a self-join. */
void lineups_within(const struct sizing *sizing, struct row_list rows, struct lineups *out);

/* Appends lineups that show each of the `wanted` pairs, and whichever others share their rows. A row of the
 * `anchor` side goes in together with its partners, and rows with partners in common share a lineup. */
void lineups_of_pairs(const struct sizing *sizing, const struct pair_list *wanted, enum side anchor,
                      struct lineups *out);

/* What the lineups would cost if every record of a side took the same tokens. */
struct lineups_cost {
    double lineups, tokens;
    size_t parts[2]; /* into which each side is cut */
};

struct lineups_cost block_cost(struct lineup_limits limits, const size_t rows[2], const double tokens[2]);
struct lineups_cost within_cost(struct lineup_limits limits, size_t rows, double tokens);

#endif
