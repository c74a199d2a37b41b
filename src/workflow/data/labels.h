/* The user's labels on the present question, in memory. Starts as `{0}`. */
#ifndef FDJ_WORKFLOW_LABELS_H
#define FDJ_WORKFLOW_LABELS_H

#include "fdj/base/map.h"
#include "fdj/store/store.h"

/* No label is blank, and the set owns the notes. */
struct labels {
    struct label *items; /* in no fixed order */
    size_t count, capacity;
    struct map positions; /* from a pair to its index plus one */
};

/* Leaves `labels` empty on failure. */
bool labels_load(struct store *store, const struct digest *question, struct labels *labels,
                 struct error *err);
void labels_dispose(struct labels *labels);

/* A blank label if the pair has none. Its note is borrowed until the pair's label changes. */
struct label labels_find(const struct labels *labels, pair_id pair);

/* Replaces the pair's label with a copy of this one. A blank one removes it. */
void labels_put(struct labels *labels, const struct label *label);

#endif
