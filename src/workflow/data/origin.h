/* What a session took from an earlier one. It is written once, before any draw, and never changes. */
#ifndef FDJ_WORKFLOW_ORIGIN_H
#define FDJ_WORKFLOW_ORIGIN_H

#include "json.h"

#include "fdj/workflow/types.h"

/* All zero in a session that took nothing. */
struct origin {
    char *name;           /* of the earlier file, without its folder */
    struct digest digest; /* of all that the earlier session knew */
    struct reuse_counts counts;
    uint64_t match_count;     /* in the earlier output */
    struct pair_list matches; /* those of them whose rows are still here; sorted */
};

bool origin_save(const struct origin *origin, struct store *store, struct error *err);
bool origin_load(struct origin *origin, struct store *store, struct error *err);
void origin_dispose(struct origin *origin);

/* The seed for draws that a certificate rests on. What was imported has shaped the design, so the earlier
 * session's draws must not come again, even under its seed. */
uint64_t origin_seed(const struct origin *origin, uint64_t seed);

#endif
