/* Timestamps in running text: a date with a time of day, and perhaps a zone. */
#ifndef FDJ_FEATURE_MOMENT_H
#define FDJ_FEATURE_MOMENT_H

#include "fdj/table/notation.h"

/* Finds the first that starts at or after `from`, in seconds since 1970 began in UTC. A time without a zone
 * is taken as UTC. A text that is nothing but a Unix time, in seconds or a finer unit, counts too. */
bool moment_find(const char *text, size_t from, struct notation notation, struct span *span,
                 int64_t *seconds);

#endif
