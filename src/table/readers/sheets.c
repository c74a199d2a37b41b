#include "sheets.h"

#include "../names.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <string.h>

enum {
    COVER_ROWS = 20, /* a single column no longer than this may be notes rather than data */
};

struct choice {
    struct sheets sheets;
    struct grid *grid;
    size_t held; /* the sheet that is in the grid */
    struct sheet_remarks remarks;
};

static bool load(struct choice *choice, size_t index, struct error *err)
{
    if (index == choice->held)
        return true;
    grid_dispose(choice->grid);
    *choice->grid = (struct grid){.unit = "row", .padded = true};
    choice->held = index;
    choice->remarks = (struct sheet_remarks){0};
    return choice->sheets.read(choice->sheets.workbook, index, choice->grid, &choice->remarks, err);
}

/* A cover sheet or a page of notes often comes first, so the first that is shaped like a table is taken. */
static bool load_likeliest(const struct source *source, struct choice *choice, struct error *err)
{
    const struct strings *names = choice->sheets.names;
    const struct grid *grid = choice->grid;
    size_t chosen = 0;
    for (size_t index = 0, most_rows = 0; index < names->count; index++) {
        if (!load(choice, index, err))
            return false;
        bool is_table = grid->rows.count > 1 && grid->width > 1;
        chosen = grid->rows.count > most_rows || is_table ? index : chosen;
        most_rows = GREATER(most_rows, grid->rows.count);
        if (is_table || most_rows > COVER_ROWS)
            break;
    }
    if (names->count > 1)
        source_note(source, "sheet NAME", "read the sheet %s of %s", excerpt_of(names->items[chosen]).text,
                    names_list(names).text);
    return load(choice, chosen, err);
}

/* By name, or else by number. */
static bool load_given(const char *given, struct choice *choice, struct error *err)
{
    size_t index = 0;
    if (!names_require(choice->sheets.names, "sheet", given, &index, err)) {
        index = strtoul(given, NULL, 10) - 1;
        if (given[strspn(given, "0123456789")] || index >= choice->sheets.names->count)
            return false;
    }
    return load(choice, index, err);
}

static void note_remarks(const struct source *source, struct sheet_remarks remarks)
{
    if (remarks.uncomputed)
        source_note(source, NULL,
                    "read %s without a saved result as empty; open the workbook and save it again",
                    counted(remarks.uncomputed, "formula").text);
    if (remarks.hidden_rows)
        source_note(source, NULL, "read %s too; delete any that do not belong in the join",
                    counted(remarks.hidden_rows, "hidden row").text);
    if (remarks.merged_down)
        source_note(source, NULL, "gave the value of %s to its first row only",
                    counted(remarks.merged_down, "merged cell").text);
}

bool sheets_within_limit(size_t count, struct error *err)
{
    return count <= LIMIT_SHEETS ||
           FAIL(err, ERROR_INPUT, "the workbook is over the limit of %s sheets; save the sheet as CSV",
                figure_count(LIMIT_SHEETS).text);
}

bool sheets_read(const struct source *source, struct sheets sheets, struct grid *grid, struct error *err)
{
    if (sheets.names->count == 0)
        return FAIL(err, ERROR_INPUT, "the workbook has no sheets; check that this is the right file");
    struct choice choice = {.sheets = sheets, .grid = grid, .held = SIZE_MAX};
    const char *given = source->options->sheet;
    if (!(given ? load_given(given, &choice, err) : load_likeliest(source, &choice, err)))
        return false;
    note_remarks(source, choice.remarks);
    return true;
}
