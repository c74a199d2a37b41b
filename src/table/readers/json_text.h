/* Rewrites JSON so that cJSON loses nothing of it. */
#ifndef FDJ_TABLE_JSON_TEXT_H
#define FDJ_TABLE_JSON_TEXT_H

#include "fdj/base/buffer.h"

/* Numbers become strings, so that long ids keep their digits, and Python's NaN becomes null. An escape that
 * is no character becomes U+FFFD and is counted in `damaged`. Comments go, and lines stay as they are. Fails
 * on deep nesting. */
bool json_prepare(const char *json, struct buffer *out, size_t *damaged, struct error *err);

#endif
