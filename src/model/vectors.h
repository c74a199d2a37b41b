/* Reading the reply to an embeddings request. */
#ifndef FDJ_MODEL_VECTORS_H
#define FDJ_MODEL_VECTORS_H

#include "provider.h"

/* Each item of `list` has its vector at the path `member`, and may have an `index`. False unless there is one
 * finite vector for each of `count` inputs, all of one length. */
bool vectors_read(const cJSON *list, const char *member, size_t count, struct embeddings *out);

#endif
