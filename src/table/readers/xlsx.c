/* One sheet of an Excel workbook. */
#include "../names.h"
#include "../reader.h"
#include "xlsx_format.h"
#include "xlsx_workbook.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    COVER_ROWS = 20, /* a single column no longer than this may be notes rather than data */
};

struct cell {
    size_t column, style;
    char type[12];
    bool has_formula, has_value;
    struct rich_text value;
};

struct sheet {
    const struct workbook *workbook;
    struct grid *grid;
    size_t row, next_column;
    struct cell cell;
    size_t uncomputed, merged_down, hidden_rows;
};

/* From 0, for a reference such as AB12. Without one, a cell follows the last. */
static size_t column_of(const char *reference, size_t otherwise)
{
    size_t column = 0;
    for (; *reference >= 'A' && *reference <= 'Z' && column <= LIMIT_COLUMNS; reference++)
        column = column * 26 + (size_t)(*reference - 'A' + 1);
    return column ? column - 1 : otherwise;
}

static bool spans_rows(const char *range)
{
    const char *colon = strchr(range, ':');
    return colon && strtoul(range + strcspn(range, "0123456789"), NULL, 10) !=
                        strtoul(colon + strcspn(colon, "0123456789"), NULL, 10);
}

static bool on_open(void *context, const char *name, const char **attributes, struct error *err)
{
    (void)err;
    struct sheet *sheet = context;
    struct cell *cell = &sheet->cell;
    if (text_equal(name, "row")) {
        size_t number = strtoul(xml_attribute(attributes, "r"), NULL, 10);
        sheet->row = number ? number : sheet->row + 1;
        sheet->next_column = 0;
        sheet->hidden_rows += xml_flag(attributes, "hidden");
    } else if (text_equal(name, "c")) {
        buffer_truncate(&cell->value.text, 0);
        *cell = (struct cell){.column = column_of(xml_attribute(attributes, "r"), sheet->next_column),
                              .style = strtoul(xml_attribute(attributes, "s"), NULL, 10),
                              .value.text = cell->value.text};
        snprintf(cell->type, sizeof cell->type, "%s", xml_attribute(attributes, "t"));
        sheet->next_column = cell->column + 1;
    } else if (text_equal(name, "mergeCell")) {
        sheet->merged_down += spans_rows(xml_attribute(attributes, "ref"));
    }
    cell->has_formula |= text_equal(name, "f");
    rich_text_open(&cell->value, name);
    return true;
}

static bool take_value(struct sheet *sheet, const char *text, struct error *err)
{
    const struct workbook *workbook = sheet->workbook;
    struct cell *cell = &sheet->cell;
    struct buffer *out = &cell->value.text;
    char *end = NULL;
    double number = strtod(text, &end);
    cell->has_value = *text || text_equal(cell->type, "str");
    if (*text && text_equal(cell->type, "s")) {
        size_t index = strtoul(text, NULL, 10);
        if (index >= workbook->shared_strings.count)
            return FAIL(err, ERROR_INPUT,
                        "the workbook is damaged (a cell's text is missing); open it and save it again");
        buffer_truncate(out, 0);
        buffer_add_text(out, workbook->shared_strings.items[index]);
    } else if (*text && text_equal(cell->type, "b")) {
        buffer_add_text(out, text_equal(text, "0") ? "FALSE" : "TRUE");
    } else if ((!*cell->type || text_equal(cell->type, "n")) && *text && !*end && isfinite(number)) {
        const struct strings *formats = &workbook->formats;
        format_apply(out, cell->style < formats->count ? formats->items[cell->style] : "", number,
                     workbook->days_from_1904);
        sheet->grid->native_numbers |= strpbrk(buffer_text(out), ".,") != NULL;
    } else {
        rich_text_close(&cell->value, "t", text);
    }
    return true;
}

static bool place_cell(struct sheet *sheet, struct error *err)
{
    struct cell *cell = &sheet->cell;
    sheet->uncomputed += cell->has_formula && !cell->has_value;
    if (cell->value.text.length == 0)
        return true;
    if (cell->column < grid_open_width(sheet->grid) || grid_open_width(sheet->grid) > LIMIT_COLUMNS)
        return grid_end_row(sheet->grid, sheet->row, err) &&
               FAIL(err, ERROR_INPUT,
                    "the cells of row %zu are out of order; open the workbook and save it again", sheet->row);
    for (size_t column = grid_open_width(sheet->grid); column < cell->column; column++)
        grid_add_text(sheet->grid, "");
    grid_add(sheet->grid, cell->value.text.data, cell->value.text.length);
    return true;
}

static bool on_close(void *context, const char *name, const char *text, struct error *err)
{
    struct sheet *sheet = context;
    rich_text_close(&sheet->cell.value, name, text);
    if (text_equal(name, "v"))
        return take_value(sheet, text, err);
    if (text_equal(name, "c"))
        return place_cell(sheet, err);
    return !text_equal(name, "row") || grid_end_row(sheet->grid, sheet->row, err);
}

static bool read_sheet(const struct source *source, struct workbook *workbook, size_t index,
                       struct grid *grid, struct error *err)
{
    grid_dispose(grid);
    *grid = (struct grid){.unit = "row", .padded = true};
    struct sheet sheet = {.workbook = workbook, .grid = grid};
    bool ok = package_parse(&workbook->package, workbook->sheet_parts.items[index],
                            (struct xml_handlers){on_open, on_close}, &sheet, err);
    buffer_dispose(&sheet.cell.value.text);
    if (sheet.uncomputed)
        source_note(source, NULL,
                    "read %s without a saved result as empty; open the workbook and save it again",
                    counted(sheet.uncomputed, "formula").text);
    if (sheet.hidden_rows)
        source_note(source, NULL, "read %s too; delete any that do not belong in the join",
                    counted(sheet.hidden_rows, "hidden row").text);
    if (sheet.merged_down)
        source_note(source, NULL, "gave the value of %s to its first row only",
                    counted(sheet.merged_down, "merged cell").text);
    return ok;
}

/* A cover sheet or a page of notes often comes first, so the first that is shaped like a table is taken. */
static bool read_likeliest(const struct source *source, struct workbook *workbook, struct grid *grid,
                           struct error *err)
{
    const struct strings *names = &workbook->sheet_names;
    struct strings ignored = {0};
    struct source trial = *source;
    trial.notes = &ignored;
    size_t chosen = 0;
    bool ok = true;
    for (size_t index = 0, most_rows = 0; ok && names->count > 1 && index < names->count; index++) {
        ok = read_sheet(&trial, workbook, index, grid, err);
        bool is_table = grid->rows.count > 1 && grid->width > 1;
        chosen = grid->rows.count > most_rows || (is_table && most_rows <= COVER_ROWS) ? index : chosen;
        most_rows = GREATER(most_rows, grid->rows.count);
        if (is_table || most_rows > COVER_ROWS)
            break;
    }
    strings_dispose(&ignored);
    workbook->package.unzipped = 0;
    if (ok && names->count > 1)
        source_note(source, "sheet NAME", "read the sheet %s of %s", excerpt_of(names->items[chosen]).text,
                    names_list(names).text);
    return ok && read_sheet(source, workbook, chosen, grid, err);
}

static bool read_chosen(const struct source *source, struct workbook *workbook, struct grid *grid,
                        struct error *err)
{
    const char *given = source->options->sheet;
    if (workbook->sheet_names.count == 0)
        return FAIL(err, ERROR_INPUT, "the workbook has no sheets; check that this is the right file");
    if (!given)
        return read_likeliest(source, workbook, grid, err);
    size_t index = 0;
    if (!names_require(&workbook->sheet_names, "sheet", given, &index, err)) {
        index = strtoul(given, NULL, 10) - 1;
        if (given[strspn(given, "0123456789")] || index >= workbook->sheet_names.count)
            return false;
    }
    return read_sheet(source, workbook, index, grid, err);
}

static bool read_xlsx(const struct source *source, struct grid *grid, struct error *err)
{
    struct workbook workbook;
    bool ok = workbook_open(&workbook, source, err) && read_chosen(source, &workbook, grid, err);
    workbook_close(&workbook);
    return ok;
}

const struct reader xlsx_reader = {.name = "xlsx", .magic = "PK\3\4", .read = read_xlsx};
