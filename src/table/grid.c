#include "grid.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "unicode.h"

#include <string.h>

/* Every empty cell points at the NUL with which the text starts. */
enum {
    EMPTY = 0,
};

void grid_add(struct grid *grid, const char *text, size_t length)
{
    if (grid->text.length == 0)
        buffer_add_char(&grid->text, '\0');
    unicode_trim(&text, &length);
    grid->cell_too_long |= length > LIMIT_CELL_BYTES;
    grid->too_large |= grid->text.length + length > LIMIT_FILE_BYTES || grid->cells.count >= LIMIT_CELLS;
    if (grid->cell_too_long || grid->too_large)
        return;
    size_t start = length ? grid->text.length : EMPTY;
    if (length) {
        grid->damaged += !unicode_add_composed(&grid->text, text, length);
        unicode_unify_line_ends(&grid->text, start);
        buffer_add_char(&grid->text, '\0');
    }
    PUSH(&grid->cells, (uint32_t)start);
}

void grid_add_text(struct grid *grid, const char *text)
{
    grid_add(grid, text, strlen(text));
}

size_t grid_open_width(const struct grid *grid)
{
    return grid->cells.count - grid->open_cell;
}

void grid_discard_row(struct grid *grid)
{
    for (; grid->cells.count > grid->open_cell; grid->cells.count--)
        if (grid->cells.items[grid->cells.count - 1] != EMPTY)
            buffer_truncate(&grid->text, grid->cells.items[grid->cells.count - 1]);
}

static bool within_limits(const struct grid *grid, size_t place, struct error *err)
{
    if (grid->cell_too_long)
        return FAIL(err, ERROR_INPUT, "%s %zu has a cell over the limit of %d MiB; split or shorten it",
                    grid->unit, place, LIMIT_CELL_BYTES >> 20);
    if (grid->width > LIMIT_COLUMNS)
        return FAIL(err, ERROR_INPUT, "%s %zu is over the limit of %s columns; keep only those that you need",
                    grid->unit, place, figure_count(LIMIT_COLUMNS).text);
    if (grid->too_large || grid->width * grid->rows.count > LIMIT_CELLS)
        return FAIL(err, ERROR_INPUT, "the table is over the limit of %d GiB or %s cells at %s %zu; split it",
                    LIMIT_FILE_BYTES >> 30, figure_count(LIMIT_CELLS).text, grid->unit, place);
    return true;
}

bool grid_end_row(struct grid *grid, size_t place, struct error *err)
{
    size_t width = grid_open_width(grid), used = width;
    while (used > 0 && grid->cells.items[grid->open_cell + used - 1] == EMPTY)
        used--;
    if (used > 0)
        PUSH(&grid->rows, (struct grid_row){(uint32_t)grid->open_cell, (uint32_t)width, (uint32_t)place});
    else
        grid_discard_row(grid);
    grid->blank_rows += used == 0;
    grid->open_cell = grid->cells.count;
    grid->width = GREATER(grid->width, used);
    return within_limits(grid, place, err);
}

bool grid_repeat_row(struct grid *grid, size_t count, struct error *err)
{
    struct grid_row row = grid->rows.items[grid->rows.count - 1];
    size_t bytes = 0;
    for (size_t column = 0; count > 0 && column < row.width; column++)
        bytes += strlen(grid_cell(grid, grid->rows.count - 1, column));
    grid->repeated_bytes += bytes * count;
    grid->too_large |= grid->width * (grid->rows.count + count) > LIMIT_CELLS ||
                       grid->text.length + grid->repeated_bytes > LIMIT_FILE_BYTES;
    if (!within_limits(grid, row.place, err))
        return false;
    for (; count > 0; count--) {
        row.place++;
        PUSH(&grid->rows, row);
    }
    return true;
}

const char *grid_cell(const struct grid *grid, size_t row, size_t column)
{
    struct grid_row cells = grid->rows.items[row];
    return column < cells.width ? grid->text.data + grid->cells.items[cells.first_cell + column] : "";
}

size_t grid_filled(const struct grid *grid, size_t row)
{
    size_t filled = 0;
    for (size_t column = 0; column < grid->rows.items[row].width; column++)
        filled += *grid_cell(grid, row, column) != '\0';
    return filled;
}

bool grid_blank_follows(const struct grid *grid, size_t row)
{
    if (row + 1 >= grid->rows.count)
        return false;
    size_t last_line = grid->rows.items[row].place;
    for (size_t column = 0; column < grid->width && strcmp(grid->unit, "line") == 0; column++)
        for (const char *at = grid_cell(grid, row, column); *at; at++)
            last_line += *at == '\n';
    return grid->rows.items[row + 1].place > last_line + 1;
}

void grid_dispose(struct grid *grid)
{
    strings_dispose(&grid->names);
    buffer_dispose(&grid->text);
    free(grid->cells.items);
    free(grid->rows.items);
    *grid = (struct grid){0};
}
