/* Finds the row of column names: below any title, and absent if the first row looks like the others. */
#include "layout.h"

#include "fdj/base/memory.h"
#include "scan.h"

enum {
    DEEPEST_HEADER = 30,
    SAMPLE_ROWS = 200,
};

#define HEADER_FLAG "header-row N (0 for none)"

static bool names_the_id(const struct source *source, const struct grid *grid, size_t row)
{
    const char *id = source->options->id_column ? source->options->id_column : "id";
    for (size_t column = 0; column < grid->width; column++)
        if (strcasecmp(grid_cell(grid, row, column), id) == 0)
            return true;
    return false;
}

static int compare_sizes(const void *a, const void *b)
{
    return ORDER(*(const size_t *)a, *(const size_t *)b);
}

/* How many cells a full row fills: the upper quartile, so that neither titles nor a ragged row count. */
static size_t usual_fill(const struct grid *grid)
{
    size_t fills[SAMPLE_ROWS], count = LESSER(grid->rows.count, SAMPLE_ROWS);
    for (size_t row = 0; row < count; row++)
        fills[row] = grid_filled(grid, row);
    sort_items(fills, count, sizeof *fills, compare_sizes);
    return fills[count * 3 / 4];
}

static bool is_year(const char *text)
{
    return strlen(text) == 4 && strspn(text, "0123456789") == 4 && strcmp(text, "1900") >= 0 &&
           strcmp(text, "2100") <= 0;
}

struct survey column_survey(const struct grid *grid, size_t first_row, size_t column)
{
    struct survey survey = {0};
    size_t end = LESSER(grid->rows.count, first_row + SAMPLE_ROWS), values = 0;
    for (size_t row = first_row; row < end; row++) {
        const char *cell = grid_cell(grid, row, column);
        survey.empty += *cell == '\0';
        survey.years += is_year(cell);
        values += text_is_value(cell);
    }
    survey.of_values = values * 2 > end - first_row - survey.empty;
    return survey;
}

enum likeness {
    LIKE_EITHER,
    LIKE_NAMES,
    LIKE_RECORD,
};

/* A record has a date or number wherever the rows below do. Years alone may well be names. */
static enum likeness likeness_of(const struct grid *grid, size_t row)
{
    enum likeness likeness = LIKE_EITHER;
    for (size_t column = 0; column < grid->width; column++) {
        const char *cell = grid_cell(grid, row, column);
        struct survey below = column_survey(grid, row + 1, column);
        if (!*cell || !below.of_values)
            continue;
        if (!text_is_value(cell))
            return LIKE_NAMES;
        if (!is_year(cell) || below.years > 0)
            likeness = LIKE_RECORD;
    }
    return likeness;
}

static bool looks_like_record(const struct grid *grid, size_t row)
{
    return likeness_of(grid, row) == LIKE_RECORD;
}

static bool has_usual_name(const struct grid *grid, size_t row)
{
    static const char *const usual[] = {"name", "title", "description", "text", "address", "date"};
    for (size_t column = 0; column < grid->width; column++)
        for (size_t i = 0; i < COUNT_OF(usual); i++)
            if (strcasecmp(grid_cell(grid, row, column), usual[i]) == 0)
                return true;
    return false;
}

static bool is_title(const struct grid *grid, size_t row, size_t fill)
{
    size_t filled = grid_filled(grid, row);
    bool set_apart = grid_blank_follows(grid, row) && !grid_blank_follows(grid, row + 1);
    bool narrow = row + 1 < grid->rows.count && filled < grid_filled(grid, row + 1);
    if (fill == 1)
        return strncmp(grid_cell(grid, row, 0), "# ", 2) == 0 ||
               (row == 0 && filled == 1 && set_apart && grid->rows.count > 2 && grid->blank_rows <= 3);
    return filled * 2 <= fill || (narrow && (set_apart || *grid_cell(grid, row, 0) == '#'));
}

/* A header may start with # too, as in "#id,name" or "# name, city", and so may a record. */
static bool is_comment(const struct source *source, const struct grid *grid, size_t row)
{
    const char *start = grid_cell(grid, row, 0);
    if (*start != '#' || !start[1] || names_the_id(source, grid, row) ||
        strcasecmp(start + strspn(start, "# "), "id") == 0)
        return false;
    size_t next = row + 1;
    while (next < DEEPEST_HEADER && next + 1 < grid->rows.count && *grid_cell(grid, next, 0) == '#' &&
           strchr(grid_cell(grid, next, 0), ' '))
        next++;
    if (next + 1 >= grid->rows.count)
        return false;
    enum likeness below = likeness_of(grid, next);
    if (names_the_id(source, grid, next) || (below != LIKE_RECORD && has_usual_name(grid, next)))
        return true;
    return !has_usual_name(grid, row) && strchr(start, ' ') &&
           (below == LIKE_NAMES || (below == LIKE_EITHER && row < grid->comment_rows));
}

static size_t skip_titles(const struct source *source, const struct grid *grid)
{
    size_t fill = usual_fill(grid), deepest = LESSER(grid->rows.count - 1, DEEPEST_HEADER), row = 0;
    while (row < deepest && !names_the_id(source, grid, row) &&
           (is_title(grid, row, fill) || is_comment(source, grid, row)))
        row++;
    if (names_the_id(source, grid, row) && (row == 0 || row < deepest))
        return row;
    /* A title as wide as the table still gives way to a full row of names, the id's among them. */
    for (size_t below = row + 1; below < LESSER(deepest, row + 6); below++)
        if (names_the_id(source, grid, below) && grid_filled(grid, below) >= fill &&
            (grid_filled(grid, row) < fill || grid_blank_follows(grid, below - 1)) &&
            !looks_like_record(grid, below))
            return below;
    /* If records follow at once, the last sparse row was the header, with some names missing. */
    if (row > 0 && looks_like_record(grid, row) && !grid_blank_follows(grid, row - 1))
        return row - 1;
    return row < deepest ? row : 0;
}

static bool given_header(const struct source *source, const struct grid *grid, size_t *header,
                         struct error *err)
{
    const char *given = source->options->header_row;
    if (!*given || given[strspn(given, "0123456789")])
        return FAIL_WITH_FLAG(source, HEADER_FLAG, err, "%s is not a %s number", excerpt_of(given).text,
                              grid->unit);
    unsigned long place = strtoul(given, NULL, 10);
    *header = NO_HEADER;
    for (size_t row = 0; row < grid->rows.count; row++)
        if (grid->rows.items[row].place == place)
            *header = row;
    return place == 0 || *header != NO_HEADER ||
           FAIL_WITH_FLAG(source, HEADER_FLAG, err, "there are no column names in %s %lu", grid->unit, place);
}

bool header_find(const struct source *source, const struct grid *grid, size_t *header, struct error *err)
{
    if (source->options->header_row)
        return given_header(source, grid, header, err);
    *header = skip_titles(source, grid);
    unsigned place = grid->rows.items[*header].place;
    enum likeness likeness = names_the_id(source, grid, *header) ? LIKE_NAMES : likeness_of(grid, *header);
    if (likeness == LIKE_RECORD) {
        source_note(source, HEADER_FLAG, "%s %u looks like a record, so the columns are named by number",
                    grid->unit, place);
        *header = NO_HEADER;
    } else if (*header > 0) {
        source_note(source, HEADER_FLAG, "took %s %u as the column names, and left out %s above it",
                    grid->unit, place, counted(*header, grid->unit).text);
    } else if (likeness == LIKE_EITHER && !has_usual_name(grid, 0)) {
        source_note(source, HEADER_FLAG, "took %s %u, starting %s, as the column names", grid->unit, place,
                    excerpt_of(grid_cell(grid, 0, 0)).text);
    }
    return true;
}
