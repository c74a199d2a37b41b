/* What a reader produces: ragged rows of cleaned text, before anything is taken for a header or an id. */
#ifndef FDJ_TABLE_GRID_H
#define FDJ_TABLE_GRID_H

#include "source.h"

struct grid_row {
    uint32_t first_cell, width;
    uint32_t place; /* where the user would look for it, from 1 */
};

/* Starts as `{0}`. The reader sets the members of the first group. */
struct grid {
    const char *unit;     /* of a place: "line", "row" or "record" */
    struct strings names; /* empty unless the format itself names the columns */
    const char *id_name;  /* the column that holds ids in this format, if any */
    bool continental;     /* saved where commas are decimal marks and days come first */
    bool padded;          /* rows have no length of their own */
    size_t comment_rows; /* at the top: they start with #, and their delimiters are spaced as in a sentence */
    bool native_numbers; /* the reader wrote stored numbers with a point, or with commas between thousands */

    struct buffer text;
    struct {
        uint32_t *items;
        size_t count, capacity;
    } cells;
    struct {
        struct grid_row *items;
        size_t count, capacity;
    } rows;
    size_t width;               /* of the widest row, without its trailing empty cells */
    size_t open_cell;           /* where the unfinished row starts */
    size_t repeated_bytes;      /* of the rows that share another's cells */
    size_t damaged, blank_rows; /* cells that held a NUL or bad UTF-8; rows left out */
    bool cell_too_long, too_large;
};

/* Adds a cell to the unfinished row: trimmed, composed, and with LF line ends. */
void grid_add(struct grid *grid, const char *text, size_t length);
void grid_add_text(struct grid *grid, const char *text);

/* The cells of the unfinished row. */
size_t grid_open_width(const struct grid *grid);
void grid_discard_row(struct grid *grid);

/* Finishes the row, leaving it out if it is blank. Fails once a limit is passed. */
bool grid_end_row(struct grid *grid, size_t place, struct error *err);

/* Adds the last row again, `count` times, at the following places. Fails at once if that would pass a limit.
 */
bool grid_repeat_row(struct grid *grid, size_t count, struct error *err);

/* "" past the end of the row. */
const char *grid_cell(const struct grid *grid, size_t row, size_t column);

/* How many of the row's cells are not empty. */
size_t grid_filled(const struct grid *grid, size_t row);

/* True if the file has a blank row between this row and the next. */
bool grid_blank_follows(const struct grid *grid, size_t row);
void grid_dispose(struct grid *grid);

#endif
