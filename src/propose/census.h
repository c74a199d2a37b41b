/* The fields of both sides, and which of them belong together. */
#ifndef FDJ_PROPOSE_CENSUS_H
#define FDJ_PROPOSE_CENSUS_H

#include "miniature.h"
#include "profile.h"

struct pairing {
    const struct profile *side[2];
    double affinity;
};

struct fields {
    struct profile *items; /* the columns in their order, then the cues */
    size_t count, capacity;
};

struct census {
    const struct miniature *miniature;
    struct profile record[2];
    struct fields fields[2];
    struct {
        struct pairing *items;
        size_t count, capacity;
    } pairings; /* the best first */
};

/* Borrows the miniature. Once `progress` is cancelled, fields are left out. */
struct census census_new(const struct miniature *miniature, const struct progress *progress);
void census_dispose(struct census *census);

#endif
