/* One sheet of an OpenDocument spreadsheet. A cell holds the text that it showed, which is taken as it is,
 * except that dates, booleans and numbers in scientific notation read as they do from an .xlsx file. */
#include "../odf.h"
#include "../reader.h"
#include "sheets.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* All sheets are in one part, which is read again for each that is tried. */
struct spreadsheet {
    struct package package;
    struct strings names;
    size_t positions[LIMIT_SHEETS]; /* of each name's sheet in the file */
};

struct survey {
    struct dictionary hidden_styles;
    struct buffer style; /* the one being defined */
    struct strings names;
    bool hidden[LIMIT_SHEETS];
    bool is_spreadsheet;
};

struct cell {
    struct buffer text;
    char type[16], value[48];
    size_t repeats;
    bool has_formula;
};

struct sheet {
    size_t wanted, tables_seen;
    bool inside;
    struct grid *grid;
    struct sheet_remarks *remarks;
    struct odf_text text;
    struct cell cell;
    size_t row, row_repeats;
    size_t empty_cells; /* not yet added, as a row ends in thousands of them */
    bool row_hidden;
};

static bool on_survey(void *context, const char *name, const char **attributes, struct error *err)
{
    struct survey *survey = context;
    survey->is_spreadsheet |= text_equal(name, "spreadsheet");
    if (text_equal(name, "style")) {
        buffer_truncate(&survey->style, 0);
        buffer_add_text(&survey->style, xml_attribute(attributes, "name"));
    } else if (text_equal(name, "table-properties") &&
               text_equal(xml_attribute(attributes, "display"), "false")) {
        dictionary_add(&survey->hidden_styles, buffer_text(&survey->style), survey->style.length);
    } else if (text_equal(name, "table")) {
        if (!sheets_within_limit(survey->names.count + 1, err))
            return false;
        const char *style = xml_attribute(attributes, "style-name");
        survey->hidden[survey->names.count] =
            dictionary_find(&survey->hidden_styles, style, strlen(style)) != DICTIONARY_ABSENT;
        strings_add(&survey->names, xml_attribute(attributes, "name"));
    }
    return true;
}

static bool list_sheets(struct spreadsheet *book, struct error *err)
{
    struct survey survey = {0};
    bool ok =
        package_parse(&book->package, ODF_CONTENT, (struct xml_handlers){.open = on_survey}, &survey, err) &&
        (survey.is_spreadsheet ||
         FAIL(err, ERROR_INPUT,
              "this is one document, not a spreadsheet; name the folder that holds the documents"));
    for (int hidden = 0; hidden <= 1; hidden++) {
        for (size_t i = 0; i < survey.names.count; i++) {
            if (survey.hidden[i] != hidden)
                continue;
            book->positions[book->names.count] = i;
            strings_add(&book->names, survey.names.items[i]);
        }
    }
    dictionary_dispose(&survey.hidden_styles);
    buffer_dispose(&survey.style);
    strings_dispose(&survey.names);
    return ok;
}

static size_t count_in(const char **attributes, const char *name)
{
    size_t count = strtoul(xml_attribute(attributes, name), NULL, 10);
    return CLAMP(count, 1, LIMIT_CELLS + 1);
}

static bool is_cell(const char *name)
{
    return text_equal(name, "table-cell") || text_equal(name, "covered-table-cell");
}

static void open_cell(struct sheet *sheet, const char **attributes)
{
    struct cell *cell = &sheet->cell;
    const char *type = xml_attribute(attributes, "value-type");
    const char *value_name = text_equal(type, "date")      ? "date-value"
                             : text_equal(type, "boolean") ? "boolean-value"
                                                           : "value";
    snprintf(cell->type, sizeof cell->type, "%s", type);
    snprintf(cell->value, sizeof cell->value, "%s", xml_attribute(attributes, value_name));
    cell->repeats = count_in(attributes, "number-columns-repeated");
    cell->has_formula = *xml_attribute(attributes, "formula");
    buffer_truncate(&cell->text, 0);
    sheet->remarks->merged_down += count_in(attributes, "number-rows-spanned") > 1;
}

static bool on_open(void *context, const char *name, const char **attributes, struct error *err)
{
    struct sheet *sheet = context;
    if (text_equal(name, "table"))
        sheet->inside = sheet->tables_seen++ == sheet->wanted;
    if (!sheet->inside || !odf_text_open(&sheet->text, name, attributes, &sheet->cell.text))
        return true;
    if (text_equal(name, "table-row")) {
        const char *visibility = xml_attribute(attributes, "visibility");
        sheet->row_hidden = *visibility && !text_equal(visibility, "visible");
        sheet->row_repeats = count_in(attributes, "number-rows-repeated");
        sheet->empty_cells = 0;
    } else if (is_cell(name)) {
        open_cell(sheet, attributes);
    }
    return text_within_limit(sheet->cell.text.length, err);
}

/* 2024-01-02T15:04:05, to as much of the time as the cell showed. */
static void show_date(struct cell *cell)
{
    const char *shown = buffer_text(&cell->text), *colon = strchr(shown, ':');
    size_t shown_length = colon && strchr(colon + 1, ':') ? strlen("15:04:05") : strlen("15:04");
    int time_length = colon ? (int)shown_length : 0;
    int day_length = (int)strcspn(cell->value, "T");
    const char *time = cell->value[day_length] ? cell->value + day_length + 1 : "00:00:00";
    buffer_truncate(&cell->text, 0);
    buffer_printf(&cell->text, "%.*s %.*s", day_length, cell->value, time_length, time);
}

static void show_value(struct cell *cell)
{
    const char *shown = buffer_text(&cell->text);
    double number = strtod(cell->value, NULL);
    if (!*cell->value || text_equal(cell->type, "string"))
        return;
    if (text_equal(cell->type, "date")) {
        show_date(cell);
    } else if (text_equal(cell->type, "boolean")) {
        buffer_truncate(&cell->text, 0);
        buffer_add_text(&cell->text, text_equal(cell->value, "true") ? "TRUE" : "FALSE");
    } else if (isfinite(number) &&
               (!strpbrk(shown, "0123456789") || strstr(shown, "E+") || strstr(shown, "E-"))) {
        buffer_truncate(&cell->text, 0);
        buffer_add_text(&cell->text, number_text(number).text);
    }
}

/* A row that passes the limit of columns gets one cell more, and is refused as it ends. */
static void close_cell(struct sheet *sheet)
{
    struct cell *cell = &sheet->cell;
    struct grid *grid = sheet->grid;
    sheet->remarks->uncomputed += cell->has_formula && !*cell->type && cell->text.length == 0;
    show_value(cell);
    if (cell->text.length == 0) {
        sheet->empty_cells += cell->repeats;
        return;
    }
    for (; sheet->empty_cells > 0 && grid_open_width(grid) < LIMIT_COLUMNS; sheet->empty_cells--)
        grid_add_text(grid, "");
    for (size_t i = 0; i < cell->repeats && grid_open_width(grid) <= LIMIT_COLUMNS; i++)
        grid_add(grid, cell->text.data, cell->text.length);
}

static bool close_row(struct sheet *sheet, struct error *err)
{
    struct grid *grid = sheet->grid;
    size_t before = grid->rows.count;
    if (!grid_end_row(grid, sheet->row + 1, err))
        return false;
    sheet->row += sheet->row_repeats;
    if (grid->rows.count == before)
        return true;
    sheet->remarks->hidden_rows += sheet->row_hidden ? sheet->row_repeats : 0;
    return grid_repeat_row(grid, sheet->row_repeats - 1, err);
}

static bool on_close(void *context, const char *name, const char *text, struct error *err)
{
    (void)text;
    struct sheet *sheet = context;
    if (!sheet->inside || !odf_text_close(&sheet->text, name, &sheet->cell.text))
        return true;
    sheet->inside = !text_equal(name, "table");
    if (is_cell(name))
        close_cell(sheet);
    return !text_equal(name, "table-row") || close_row(sheet, err);
}

static bool on_text(void *context, const char *text, size_t length, struct error *err)
{
    struct sheet *sheet = context;
    if (sheet->inside)
        odf_text_add(&sheet->text, text, length, &sheet->cell.text);
    return text_within_limit(sheet->cell.text.length, err);
}

static bool read_sheet(void *workbook, size_t index, struct grid *grid, struct sheet_remarks *remarks,
                       struct error *err)
{
    struct spreadsheet *book = workbook;
    struct sheet sheet = {
        .wanted = book->positions[index], .grid = grid, .remarks = remarks, .row_repeats = 1};
    bool ok = package_parse(&book->package, ODF_CONTENT, (struct xml_handlers){on_open, on_close, on_text},
                            &sheet, err);
    buffer_dispose(&sheet.cell.text);
    return ok;
}

static bool read_ods(const struct source *source, struct grid *grid, struct error *err)
{
    struct spreadsheet book = {0};
    bool ok = package_open_workbook(&book.package, source, err) && odf_check(&book.package, err) &&
              list_sheets(&book, err);
    book.package.unzipped = 0;
    ok = ok && sheets_read(source, (struct sheets){&book.names, &book, read_sheet}, grid, err);
    strings_dispose(&book.names);
    package_close(&book.package);
    return ok;
}

static bool is_opendocument(const struct source *source)
{
    struct package package = {0};
    struct error ignored;
    bool found = source_starts_with(source, ZIP_MAGIC) && package_open_workbook(&package, source, &ignored) &&
                 (package_has(&package, ODF_CONTENT) || package_has(&package, "encrypted-package"));
    package_close(&package);
    return found;
}

const struct reader ods_reader = {
    .name = "ods", .binary = true, .recognise = is_opendocument, .read = read_ods};
