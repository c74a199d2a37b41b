#ifndef FDJ_PROPOSE_LANGUAGE_H
#define FDJ_PROPOSE_LANGUAGE_H

#include "fdj/feature/spec.h"

/* The one of stem_languages() that best fits the tables' first thousand words. */
const char *guess_stem_language(struct tables tables);

#endif
