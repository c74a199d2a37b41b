/* SHA-256, for checksums and cache keys. */
#ifndef FDJ_BASE_DIGEST_H
#define FDJ_BASE_DIGEST_H

#include <stddef.h>

struct digest {
    char hex[65];
};

struct digest digest_bytes(const void *bytes, size_t length);

/* Of a list of texts, so that moving a boundary changes the result. NULL counts as "". */
struct digest digest_texts(const char *const *texts, size_t count);

#endif
