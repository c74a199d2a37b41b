/* What both proposers need. */
#ifndef FDJ_PROPOSE_PROPOSALS_H
#define FDJ_PROPOSE_PROPOSALS_H

#include "fdj/base/map.h"
#include "fdj/propose/propose.h"

/* Appends at most `limit` bytes of `text` as lower-case letters, digits and single underscores. */
void add_slug(struct buffer *out, const char *text, size_t limit);

/* The known feature that differs from `spec` at most in its rank, or NULL. */
const struct known_feature *find_known(const struct proposal_request *request,
                                       const struct feature_spec *spec);

/* The cosine of two sets of words, each given by the keys of a map. */
double word_sets_likeness(const struct map *a, const struct map *b);

#endif
