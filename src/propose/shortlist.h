/* For wide tables, where comparing every left field with every right one would take minutes. */
#ifndef FDJ_PROPOSE_SHORTLIST_H
#define FDJ_PROPOSE_SHORTLIST_H

#include "census.h"

/* An index from words to the right fields that hold them. */
struct field_index;

struct field_index *field_index_new(const struct census *census, const struct progress *progress);
void field_index_free(struct field_index *index);

enum {
    SHORTLIST_LENGTH = 4,
};

/* Fills `out` with the right fields that share most with `left`, and returns how many there are. The time is
 * in proportion to the words of `left`. */
size_t field_index_shortlist(struct field_index *index, const struct profile *left, uint32_t *out);

#endif
