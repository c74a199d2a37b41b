/* A table without an id column is named by row numbers, and any other numbers in an answer key fit those too.
 */
#ifndef FDJ_TABLE_KEY_DOUBTS_H
#define FDJ_TABLE_KEY_DOUBTS_H

#include "grid.h"

/* The cells of an answer key that name one table's rows. */
struct key_ids {
    const struct grid *grid;
    size_t first_row, first_column, column_count;
    const char *name; /* of the key's column; may be empty */
    const char *flag; /* that chooses the table's id column */
};

/* Fails, with the cause, if the ids may as well be the values of a column, or row numbers from 0. */
bool key_means_row_numbers(const struct key_ids *ids, const struct table *table, struct error *err);

#endif
