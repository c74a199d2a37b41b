/* Where in a grid the table stands: which rows are records, and what the columns are called. */
#ifndef FDJ_TABLE_LAYOUT_H
#define FDJ_TABLE_LAYOUT_H

#include "grid.h"

struct indexes {
    size_t *items;
    size_t count, capacity;
};

struct layout {
    struct indexes rows, columns; /* in the grid */
    struct strings names;         /* of `columns`; distinct and not empty */
};

/* Fails if there are no records. The caller disposes of the layout either way. */
bool layout_find(const struct source *source, const struct grid *grid, struct layout *layout,
                 struct error *err);
void layout_dispose(struct layout *layout);

/* Sets `*header` to the grid's row of column names, or to NO_HEADER. The grid has rows. */
bool header_find(const struct source *source, const struct grid *grid, size_t *header, struct error *err);

#define NO_HEADER SIZE_MAX

/* Decides how each of the table's columns writes dates and numbers. */
bool notations_decide(const struct source *source, const struct grid *grid, struct table *table,
                      struct error *err);

#endif
