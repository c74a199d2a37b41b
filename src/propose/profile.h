/* What the columns hold, and which of them belong together. */
#ifndef FDJ_PROPOSE_PROFILE_H
#define FDJ_PROPOSE_PROFILE_H

#include "miniature.h"

#include "fdj/base/map.h"

enum shape {
    SHAPE_EMPTY, /* or the same in every row */
    SHAPE_DATE,
    SHAPE_NUMBER,
    SHAPE_SHORT, /* a name, code or label */
    SHAPE_TITLE,
    SHAPE_PROSE,
};

/* How much a built-in extractor finds, over the rows that are not empty. */
struct yield {
    double share, mean; /* of the rows with any value; of the number of values */
};

struct profile {
    const char *column; /* NULL for the whole record */
    enum shape shape;
    double filled, distinct; /* shares of the rows, and of those that are filled */
    double words;            /* on average, where filled */
    struct yield yields[EXTRACTOR_COUNT];
    struct map *row_words, vocabulary; /* by hash */
};

struct pairing {
    const struct profile *side[2];
    double affinity;
};

struct census {
    const struct miniature *miniature;
    struct profile record[2], *columns[2];
    struct {
        struct pairing *items;
        size_t count, capacity;
    } pairings; /* the best first */
};

/* Borrows the miniature. */
struct census census_new(const struct miniature *miniature);
void census_dispose(struct census *census);

bool shape_is_text(enum shape shape);

#endif
