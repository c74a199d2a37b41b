/* Files that gzip has compressed. */
#ifndef FDJ_TABLE_GZIP_H
#define FDJ_TABLE_GZIP_H

#include "source.h"

#define GZIP_MAGIC "\x1F\x8B"

/* Appends the contents, which may be several files joined end to end. */
bool gzip_unpack(const struct source *source, struct buffer *out, struct error *err);

#endif
