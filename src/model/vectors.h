/* Reading the reply to an embeddings request. */
#ifndef FDJ_MODEL_VECTORS_H
#define FDJ_MODEL_VECTORS_H

#include "provider.h"

/* False unless the reply has one finite vector for each of `count` inputs, all of one length. */
bool vectors_read(const cJSON *reply, size_t count, struct embeddings *out);

#endif
