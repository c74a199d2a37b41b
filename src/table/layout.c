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

static void find_rows(const struct source *source, const struct grid *grid, size_t header,
                      struct layout *layout)
{
    size_t repeats = 0;
    for (size_t row = header == NO_HEADER ? 0 : header + 1; row < grid->rows.count; row++) {
        if (header != NO_HEADER && repeats_header(grid, header, row))
            repeats++;
        else
            PUSH(&layout->rows, row);
    }
    if (repeats)
        source_note(source, NULL, "left out %s of the column names", counted(repeats, "repeat").text);
}

/* A row with more cells than the header usually has a delimiter in its text, which shifts the rest. */
static void note_long_rows(const struct source *source, const struct grid *grid, size_t header,
                           const struct layout *layout)
{
    size_t count = 0, first = 0;
    for (size_t i = 0; i < layout->rows.count; i++) {
        size_t row = layout->rows.items[i], column = grid->rows.items[header].width;
        while (column < grid->width && !*grid_cell(grid, row, column))
            column++;
        if (column < grid->width && count++ == 0)
            first = grid->rows.items[row].place;
    }
    if (count)
        source_note(source, NULL,
                    "found more cells than column names in %s, first in %s %zu; they are kept in "
                    "added columns, but check for a delimiter in unquoted text",
                    counted(count, "row").text, grid->unit, first);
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
            uint32_t *suffix = map_slot(&suffixes, hash_bytes(stem, strlen(stem)) >> 1);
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

static void find_columns(const struct source *source, const struct grid *grid, size_t header,
                         struct layout *layout)
{
    struct strings given = {0};
    for (size_t column = 0; column < GREATER(grid->width, grid->names.count); column++) {
        struct buffer name = {0};
        if (column < grid->names.count)
            add_tidy_name(&name, grid->names.items[column]);
        else if (header != NO_HEADER)
            add_tidy_name(&name, grid_cell(grid, header, column));
        if (name.length || !column_is_empty(grid, layout, column)) {
            PUSH(&layout->columns, column);
            strings_add(&given, buffer_text(&name));
        }
        buffer_dispose(&name);
    }
    name_columns(source, &given, layout);
    strings_dispose(&given);
}

bool layout_find(const struct source *source, const struct grid *grid, struct layout *layout,
                 struct error *err)
{
    *layout = (struct layout){0};
    if (grid->rows.count == 0)
        return FAIL(err, ERROR_INPUT, "the table is empty; give a file with at least one record");
    size_t header = NO_HEADER;
    if (grid->names.count == 0 && !header_find(source, grid, &header, err))
        return false;
    find_rows(source, grid, header, layout);
    if (layout->rows.count == 0)
        return FAIL_WITH_FLAG(source, "header-row 0 if they are a record", err,
                              "the table is empty: there are no rows below the column names");
    if (header != NO_HEADER && !grid->padded)
        note_long_rows(source, grid, header, layout);
    find_columns(source, grid, header, layout);
    return true;
}

void layout_dispose(struct layout *layout)
{
    free(layout->rows.items);
    free(layout->columns.items);
    strings_dispose(&layout->names);
}
