/* Fields that free text holds without a column of their own: what follows "Vendor:" in a form, the name after
 * "Officer", the name with which an article opens. */
#ifndef FDJ_PROPOSE_CUES_H
#define FDJ_PROPOSE_CUES_H

#include "fdj/table/table.h"

struct cue {
    char *name;
    char *gloss; /* such as: the name after "Officer" */
    char *pattern;
};

struct cues {
    struct cue *items;
    size_t count, capacity;
};

/* Those that many of the column's cells have, the commonest first. */
struct cues cues_find(const struct table *table, size_t column);
void cues_dispose(struct cues *cues);

#endif
