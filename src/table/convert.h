/* From a named encoding to UTF-8, through iconv. */
#ifndef FDJ_TABLE_CONVERT_H
#define FDJ_TABLE_CONVERT_H

#include "fdj/base/buffer.h"

bool encoding_is_known(const char *encoding);

/* Files name a standard encoding, and then use the extensions that Windows made to it. Returns the extended
 * one, or `encoding` itself if there is none. */
const char *encoding_extended(const char *encoding);

/* Appends the bytes as UTF-8, and returns how many were valid in the encoding. */
size_t encoding_convert(const char *encoding, const char *bytes, size_t length, struct buffer *out);

/* Appends the bytes as UTF-8, with U+FFFD for each that is not valid. */
void encoding_convert_all(const char *encoding, const char *bytes, size_t length, struct buffer *out);

#endif
