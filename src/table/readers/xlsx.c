/* One sheet of an Excel workbook. */
#include "../reader.h"
#include "sheets.h"
#include "xlsx_format.h"
#include "xlsx_workbook.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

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
    struct sheet_remarks *remarks;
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
        sheet->remarks->hidden_rows += xml_flag(attributes, "hidden");
    } else if (text_equal(name, "c")) {
        buffer_truncate(&cell->value.text, 0);
        *cell = (struct cell){.column = column_of(xml_attribute(attributes, "r"), sheet->next_column),
                              .style = strtoul(xml_attribute(attributes, "s"), NULL, 10),
                              .value.text = cell->value.text};
        snprintf(cell->type, sizeof cell->type, "%s", xml_attribute(attributes, "t"));
        sheet->next_column = cell->column + 1;
    } else if (text_equal(name, "mergeCell")) {
        sheet->remarks->merged_down += spans_rows(xml_attribute(attributes, "ref"));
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
    sheet->remarks->uncomputed += cell->has_formula && !cell->has_value;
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

static bool read_sheet(void *context, size_t index, struct grid *grid, struct sheet_remarks *remarks,
                       struct error *err)
{
    struct workbook *workbook = context;
    struct sheet sheet = {.workbook = workbook, .grid = grid, .remarks = remarks};
    bool ok = package_parse(&workbook->package, workbook->sheet_parts.items[index],
                            (struct xml_handlers){.open = on_open, .close = on_close}, &sheet, err);
    buffer_dispose(&sheet.cell.value.text);
    return ok;
}

static bool read_xlsx(const struct source *source, struct grid *grid, struct error *err)
{
    struct workbook workbook;
    bool ok = workbook_open(&workbook, source, err) &&
              sheets_read(source, (struct sheets){&workbook.sheet_names, &workbook, read_sheet}, grid, err);
    workbook_close(&workbook);
    return ok;
}

const struct reader xlsx_reader = {.name = "xlsx", .binary = true, .magic = ZIP_MAGIC, .read = read_xlsx};
