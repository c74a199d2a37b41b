/* Reading the sizes out of a server's complaint that a prompt is too long. */
#ifndef FDJ_MODEL_OVERFLOW_H
#define FDJ_MODEL_OVERFLOW_H

#include "provider.h"

/* `error` is the reply's error object, or NULL, and `words` its message. */
struct overflow overflow_read(const cJSON *error, const char *words);

#endif
