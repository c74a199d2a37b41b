/* Pairs of rows. A self-join has each unordered pair once, with the lower row on the left. */
#ifndef FDJ_BASE_PAIR_H
#define FDJ_BASE_PAIR_H

#include "fdj/base/random.h"

#include <stdbool.h>

enum side {
    LEFT,
    RIGHT,
};

static inline enum side other_side(enum side side)
{
    return side == LEFT ? RIGHT : LEFT;
}

static inline const char *side_name(enum side side)
{
    return side == LEFT ? "left" : "right";
}

/* The left row in the high half, so that pairs sort in input order. */
typedef uint64_t pair_id;

struct pair_list {
    pair_id *items;
    size_t count, capacity;
};

struct row_list {
    uint32_t *items;
    size_t count, capacity;
};

struct pair_space {
    uint32_t rows[2];
    bool self;
};

enum answer {
    ANSWER_NONE, /* not asked, or still owed */
    ANSWER_NO,
    ANSWER_YES,
    ANSWER_UNDECIDED,
};

struct verdict {
    pair_id pair;
    enum answer answer;
    const char *reply; /* borrowed; NULL where the judge gives no words */
};

static inline pair_id pair_of(uint32_t left, uint32_t right)
{
    return (uint64_t)left << 32 | right;
}

static inline uint32_t pair_row(pair_id pair, enum side side)
{
    return (uint32_t)(side == LEFT ? pair >> 32 : pair);
}

/* The pair in the space's own orientation. */
static inline pair_id pair_in(struct pair_space space, uint32_t left, uint32_t right)
{
    return space.self && right < left ? pair_of(right, left) : pair_of(left, right);
}

uint64_t pair_space_size(struct pair_space space);
bool pair_space_holds(struct pair_space space, pair_id pair);

/* One uniform draw from a space that is not empty. */
pair_id pair_draw(struct pair_space space, struct random *random);

void pair_list_append(struct pair_list *list, const struct pair_list *more);

/* Sorts the list and drops repeats. */
void pair_list_sort(struct pair_list *list);

/* These search a sorted list. The place of an absent pair is the list's count. */
size_t pair_list_find(const struct pair_list *list, pair_id pair);
bool pair_list_holds(const struct pair_list *list, pair_id pair);
void pair_list_dispose(struct pair_list *list);

#endif
