/* Turns documents into the rows of a grid, and their remarks into notes. */
#ifndef FDJ_TABLE_COLLECTION_H
#define FDJ_TABLE_COLLECTION_H

#include "document.h"
#include "grid.h"

struct collection {
    struct grid *grid;
    struct strings remarks[REMARK_COUNT]; /* the files that each was made of */
    bool filled[FIELD_COUNT];             /* by any record */
};

struct collection collection_start(struct grid *grid);

/* Fails once the grid passes a limit. */
bool collection_add(struct collection *collection, const char *name, const struct document *document,
                    struct error *err);

/* Names the grid's columns and makes the notes. Fails if no record has any text. */
bool collection_finish(const struct collection *collection, const struct source *source, struct error *err);
void collection_dispose(struct collection *collection);

#endif
