#include "layout.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"
#include "names.h"

#include <string.h>

static bool repeats_header(const struct grid *grid, size_t header, size_t row)
{
    for (size_t column = 0; column < grid->width; column++)
        if (strcmp(grid_cell(grid, header, column), grid_cell(grid, row, column)) != 0)
            return false;
    return grid->width > 1;
}

static void find_rows(const struct source *source, const struct grid *grid, struct extent extent,
                      struct layout *layout)
{
    size_t repeats = 0;
    for (size_t row = extent.first; row < extent.end; row++) {
        if (extent.header != NO_HEADER && repeats_header(grid, extent.header, row))
            repeats++;
        else
            PUSH(&layout->rows, row);
    }
    if (repeats)
        source_note(source, NULL, "left out %s of the column names", counted(repeats, "repeat").text);
}

/* R writes the row numbers first, without a place for them in the header. */
static bool header_is_shifted(const struct grid *grid, size_t header, const struct layout *layout)
{
    if (grid->padded || grid->width < 3 || grid->rows.items[header].width + 1 != grid->width)
        return false;
    for (size_t i = 0; i < layout->rows.count; i++)
        if (grid->rows.items[layout->rows.items[i]].width != grid->width ||
            strcmp(grid_cell(grid, layout->rows.items[i], 0), number_text((double)i + 1).text) != 0)
            return false;
    return strcasecmp(grid_cell(grid, header, 0), "id") != 0;
}

/* A row with more cells than the header usually has a delimiter in its text, which shifts the rest. One with
 * fewer may be a part of a record that has a line break in its text. */
static void note_ragged_rows(const struct source *source, const struct grid *grid, size_t header,
                             const struct layout *layout)
{
    size_t width = grid->rows.items[header].width, named = width;
    while (!*grid_cell(grid, header, named - 1))
        named--;
    struct tally longer = {0}, shorter = {0};
    for (size_t i = 0; i < layout->rows.count; i++) {
        size_t row = layout->rows.items[i], column = width;
        while (column < grid->width && !*grid_cell(grid, row, column))
            column++;
        if (column < grid->width)
            tally_add(&longer, grid->rows.items[row].place);
        else if (grid->rows.items[row].width < named)
            tally_add(&shorter, grid->rows.items[row].place);
    }
    if (longer.count)
        source_note(source, NULL,
                    "found more cells than column names in %s, first in %s %zu; they are kept in "
                    "added columns, but check for a delimiter in unquoted text",
                    counted(longer.count, "row").text, grid->unit, longer.first);
    if (shorter.count)
        source_note(source, NULL,
                    "found fewer cells than column names in %s, first in %s %zu; the rest are read as "
                    "empty, but check for a line break in unquoted text",
                    counted(shorter.count, "row").text, grid->unit, shorter.first);
}

static bool column_is_empty(const struct grid *grid, const struct layout *layout, size_t column)
{
    for (size_t i = 0; i < layout->rows.count; i++)
        if (*grid_cell(grid, layout->rows.items[i], column))
            return false;
    return true;
}

/* One line, with single spaces. */
static void add_tidy_name(struct buffer *out, const char *name)
{
    struct buffer printable = {0};
    text_add_printable(&printable, name);
    for (const char *at = buffer_text(&printable); *at; at++)
        if (*at != ' ' || (at[1] != ' ' && at[1] && out->length))
            buffer_add_char(out, *at);
    buffer_dispose(&printable);
}

/* Makes the names distinct. One that the file gives is never taken by a made-up one. */
static void name_columns(const struct source *source, const struct strings *given, struct layout *layout)
{
    struct dictionary taken = {0};
    bool *keeps = xcalloc(given->count, sizeof *keeps);
    for (size_t i = 0; i < given->count; i++) {
        size_t known = dictionary_size(&taken);
        keeps[i] =
            *given->items[i] && dictionary_add(&taken, given->items[i], strlen(given->items[i])) == known;
    }
    struct strings made_up = {0};
    struct map suffixes = {0};
    for (size_t i = 0; i < given->count; i++) {
        const char *stem = given->items[i];
        char *name = *stem ? xstrdup(stem) : xformat("column_%zu", layout->columns.items[i] + 1);
        while (!keeps[i] && dictionary_find(&taken, name, strlen(name)) != DICTIONARY_ABSENT) {
            free(name);
            uint32_t *suffix = map_slot(&suffixes, hash_bytes(stem, strlen(stem)));
            name = xformat("%s_%u", *stem ? stem : "column", ++*suffix + 1);
        }
        dictionary_add(&taken, name, strlen(name));
        if (!keeps[i])
            strings_add(&made_up, name);
        PUSH(&layout->names, name);
    }
    if (made_up.count && made_up.count < given->count)
        source_note(source, NULL, "columns with a missing or repeated name are called %s",
                    names_list(&made_up).text);
    map_dispose(&suffixes);
    strings_dispose(&made_up);
    free(keeps);
    dictionary_dispose(&taken);
}

/* Under a name that is merged across columns, as in "Address Street" and "Address City". */
static void add_divided_name(struct buffer *out, const struct grid *grid, size_t header, size_t column)
{
    const char *lower = grid_cell(grid, header + 1, column);
    while (*lower && column > 0 && !*grid_cell(grid, header, column))
        column--;
    char *name = xformat("%s %s", grid_cell(grid, header, column), lower);
    add_tidy_name(out, name);
    free(name);
}

static void find_columns(const struct source *source, const struct grid *grid, struct extent extent,
                         bool shifted, struct layout *layout)
{
    struct strings given = {0};
    for (size_t column = 0; column < GREATER(grid->width, grid->names.count); column++) {
        struct buffer name = {0};
        if (column < grid->names.count)
            add_tidy_name(&name, grid->names.items[column]);
        else if (extent.two_headers)
            add_divided_name(&name, grid, extent.header, column);
        else if (extent.header != NO_HEADER && column >= shifted)
            add_tidy_name(&name, grid_cell(grid, extent.header, column - shifted));
        if (name.length || !column_is_empty(grid, layout, column)) {
            PUSH(&layout->columns, column);
            strings_add(&given, buffer_text(&name));
        }
        buffer_dispose(&name);
    }
    layout->row_labels = given.count > 1 && !*given.items[0] && *given.items[1];
    name_columns(source, &given, layout);
    strings_dispose(&given);
}

bool layout_find(const struct source *source, const struct grid *grid, struct layout *layout,
                 struct error *err)
{
    *layout = (struct layout){0};
    if (grid->rows.count == 0)
        return FAIL(err, ERROR_INPUT, "the table is empty; give a file with at least one record");
    struct extent extent = {.header = NO_HEADER, .end = grid->rows.count};
    if (grid->names.count == 0 && !header_find(source, grid, &extent.header, err))
        return false;
    bool has_header = extent.header != NO_HEADER;
    extent.first = has_header ? extent.header + 1 : 0;
    if (has_header && !source->options->header_row)
        margins_trim(source, grid, &extent);
    find_rows(source, grid, extent, layout);
    if (layout->rows.count == 0)
        return FAIL_WITH_FLAG(source, "header-row 0 if they are a record", err,
                              "the table is empty: there are no rows below the column names");
    bool shifted = has_header && header_is_shifted(grid, extent.header, layout);
    if (has_header && !shifted && !grid->padded)
        note_ragged_rows(source, grid, extent.header, layout);
    find_columns(source, grid, extent, shifted, layout);
    return true;
}

void layout_dispose(struct layout *layout)
{
    free(layout->rows.items);
    free(layout->columns.items);
    strings_dispose(&layout->names);
}
