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
    bool row_labels;              /* the first column has no name, as a data frame's index is saved */
};

/* Fails if there are no records. The caller disposes of the layout either way. */
bool layout_find(const struct source *source, const struct grid *grid, struct layout *layout,
                 struct error *err);
void layout_dispose(struct layout *layout);

/* Sets `*header` to the grid's row of column names, or to NO_HEADER. The grid has rows. */
bool header_find(const struct source *source, const struct grid *grid, size_t *header, struct error *err);

#define NO_HEADER SIZE_MAX

struct extent {
    size_t header, first, end; /* the records run from `first` to before `end` */
    bool two_headers;          /* the row after `header` holds names too */
};

/* Narrows the records below a header to leave out a rule, units, a total, footnotes and a count of rows. */
void margins_trim(const struct source *source, const struct grid *grid, struct extent *extent);

/* True for the line that a database's console prints below a result, such as "(4 rows)". */
bool text_is_console_footer(const char *text);

/* Of a sample of a column's cells. */
struct survey {
    size_t empty, years;
    bool of_values; /* most of those that are filled are dates or numbers */
};

struct survey column_survey(const struct grid *grid, size_t first_row, size_t column);

/* Decides how each of the table's columns writes dates and numbers. */
bool notations_decide(const struct source *source, const struct grid *grid, struct table *table,
                      struct error *err);

#endif
