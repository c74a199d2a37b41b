/* One sheet of an Excel 97-2003 workbook, read as its .xlsx twin would be. The stream starts with what the
 * sheets share: their names, strings and number formats. Each sheet's cells follow, a record each, in any
 * order. Debian's reader, FreeXL, drops number formats and the results of formulas, so only the container
 * is left to a library. */
#include "../layout.h"
#include "../reader.h"
#include "sheets.h"
#include "xls_container.h"
#include "xls_records.h"
#include "xlsx_format.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <math.h>
#include <string.h>

/* As Microsoft's specification, MS-XLS, names them. */
enum record_type {
    RECORD_FORMULA = 0x06,
    RECORD_EOF = 0x0A,
    RECORD_DATE_1904 = 0x22,
    RECORD_FILE_PASS = 0x2F,
    RECORD_BOUND_SHEET = 0x85,
    RECORD_MUL_RK = 0xBD,
    RECORD_RICH_STRING = 0xD6,
    RECORD_XF = 0xE0,
    RECORD_MERGE_CELLS = 0xE5,
    RECORD_SST = 0xFC,
    RECORD_LABEL_SST = 0xFD,
    RECORD_NUMBER = 0x203,
    RECORD_LABEL = 0x204,
    RECORD_BOOL_ERR = 0x205,
    RECORD_STRING = 0x207,
    RECORD_ROW = 0x208,
    RECORD_RK = 0x27E,
    RECORD_FORMAT = 0x41E,
    RECORD_BOF = 0x809,
};

enum {
    BIFF8 = 0x600,
    ROW_HIDDEN = 0x20,
};

struct book {
    struct buffer stream;
    struct strings names, hidden_names;
    struct indexes offsets, hidden_offsets; /* of the sheets in the stream */
    struct strings texts;                   /* the shared strings, and then those of single cells */
    size_t shared_count;
    struct indexes style_formats; /* each cell style's format, by number */
    struct strings custom_formats;
    struct map custom_indexes; /* a format's number to its index plus one */
    bool days_from_1904;
};

struct cell {
    uint16_t row, column, style;
    size_t text; /* in the book's texts */
};

struct sheet {
    struct book *book;
    struct cursor cursor;
    struct grid *grid;
    struct sheet_remarks *remarks;
    struct cell cell; /* the latest */
    struct {
        struct cell *items;
        size_t count, capacity;
    } cells;
};

static bool damaged(struct error *err)
{
    return FAIL(err, ERROR_INPUT, "the workbook is damaged or cut short; open it and save it again");
}

static char *take_string(struct cursor *cursor, size_t length_size)
{
    struct buffer text = {0};
    cursor_string(cursor, length_size, &text);
    return buffer_take(&text);
}

static void add_sheet(struct book *book, struct cursor *cursor)
{
    size_t offset = cursor_number(cursor, 4);
    bool hidden = cursor_number(cursor, 1) & 3, has_cells = cursor_number(cursor, 1) == 0;
    if (has_cells) {
        PUSH(hidden ? &book->hidden_offsets : &book->offsets, offset);
        PUSH(hidden ? &book->hidden_names : &book->names, take_string(cursor, 1));
    }
}

static void read_shared_record(struct book *book, struct cursor *cursor)
{
    if (cursor->type == RECORD_BOUND_SHEET) {
        add_sheet(book, cursor);
    } else if (cursor->type == RECORD_DATE_1904) {
        book->days_from_1904 = cursor_number(cursor, 2);
    } else if (cursor->type == RECORD_XF) {
        PUSH(&book->style_formats, cursor_number(cursor, 4) >> 16);
    } else if (cursor->type == RECORD_FORMAT) {
        *map_slot(&book->custom_indexes, cursor_number(cursor, 2)) = (uint32_t)book->custom_formats.count + 1;
        PUSH(&book->custom_formats, take_string(cursor, 2));
    } else if (cursor->type == RECORD_SST) {
        for (uint64_t left = cursor_number(cursor, 8) >> 32; left > 0 && !cursor->overrun; left--)
            PUSH(&book->texts, take_string(cursor, 2));
    }
}

static bool read_shared(struct book *book, struct error *err)
{
    struct cursor cursor = {.stream = &book->stream};
    if (!cursor_next_record(&cursor) || cursor.type != RECORD_BOF || cursor_number(&cursor, 2) != BIFF8)
        return FAIL(err, ERROR_INPUT,
                    "the workbook is older than Excel 97, or damaged; open it and save it as .xlsx");
    while (cursor.type != RECORD_EOF) {
        if (cursor.overrun || !cursor_next_record(&cursor))
            return damaged(err);
        if (cursor.type == RECORD_FILE_PASS)
            return FAIL(err, ERROR_INPUT, "the workbook has a password; save it as .xlsx without a password");
        read_shared_record(book, &cursor);
    }
    for (size_t i = 0; i < book->hidden_names.count; i++) {
        strings_add(&book->names, book->hidden_names.items[i]);
        PUSH(&book->offsets, book->hidden_offsets.items[i]);
    }
    book->shared_count = book->texts.count;
    return sheets_within_limit(book->names.count, err);
}

/* Takes the text. */
static void add_text(struct sheet *sheet, char *text)
{
    sheet->cell.text = sheet->book->texts.count;
    PUSH(&sheet->book->texts, text);
    PUSH(&sheet->cells, sheet->cell);
}

static void add_number(struct sheet *sheet, double number)
{
    const struct book *book = sheet->book;
    size_t style = sheet->cell.style,
           format = style < book->style_formats.count ? book->style_formats.items[style] : 0;
    uint32_t custom = map_get(&book->custom_indexes, format);
    struct buffer text = {0};
    const char *code = custom ? book->custom_formats.items[custom - 1] : format_built_in(format);
    /* LibreOffice saves a boolean formula's result as a number in this format. */
    if (strcmp(code, "\"TRUE\";\"TRUE\";\"FALSE\"") == 0)
        buffer_add_text(&text, number != 0 ? "TRUE" : "FALSE");
    else if (isfinite(number))
        format_apply(&text, code, number, book->days_from_1904);
    sheet->grid->native_numbers |= strpbrk(buffer_text(&text), ".,") != NULL;
    add_text(sheet, buffer_take(&text));
}

static double double_of(uint64_t bits)
{
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* A number in 30 bits, as a whole one or the top of a double, and perhaps in hundredths. */
static void add_short_number(struct sheet *sheet)
{
    uint32_t bits = (uint32_t)cursor_number(&sheet->cursor, 4), top = bits & ~3U;
    double number = bits & 2 ? (int32_t)top / 4.0 : double_of((uint64_t)top << 32);
    add_number(sheet, bits & 1 ? number / 100 : number);
}

static void add_flag_or_error(struct sheet *sheet, uint64_t value, bool is_error)
{
    static const char *const errors[] = {
        [0x00] = "#NULL!", [0x07] = "#DIV/0!", [0x0F] = "#VALUE!", [0x17] = "#REF!",
        [0x1D] = "#NAME?", [0x24] = "#NUM!",   [0x2A] = "#N/A"};
    if (is_error)
        add_text(sheet, xstrdup(value < COUNT_OF(errors) && errors[value] ? errors[value] : "#N/A"));
    else
        add_text(sheet, xstrdup(value ? "TRUE" : "FALSE"));
}

/* A result that is not a number is marked in the top bytes. A text comes in a record of its own, further on.
 */
static void add_result(struct sheet *sheet)
{
    enum {
        RESULT_BOOLEAN = 1,
        RESULT_ERROR = 2
    };
    uint64_t bits = cursor_number(&sheet->cursor, 8), kind = bits & 0xFF;
    if (bits >> 48 != 0xFFFF)
        add_number(sheet, double_of(bits));
    else if (kind == RESULT_BOOLEAN || kind == RESULT_ERROR)
        add_flag_or_error(sheet, bits >> 16 & 0xFF, kind == RESULT_ERROR);
}

static void read_position(struct sheet *sheet)
{
    uint64_t position = cursor_number(&sheet->cursor, 6);
    sheet->cell =
        (struct cell){(uint16_t)position, (uint16_t)(position >> 16), (uint16_t)(position >> 32), 0};
}

/* Neighbouring cells, each with its style. The last column's number ends the record. */
static void add_short_numbers(struct sheet *sheet)
{
    struct cursor *cursor = &sheet->cursor;
    for (add_short_number(sheet); cursor->end - cursor->at >= 6 && !cursor->overrun;
         add_short_number(sheet)) {
        sheet->cell.column++;
        sheet->cell.style = (uint16_t)cursor_number(cursor, 2);
    }
}

static void read_cell(struct sheet *sheet)
{
    struct cursor *cursor = &sheet->cursor;
    read_position(sheet);
    if (cursor->type == RECORD_LABEL_SST) {
        sheet->cell.text = cursor_number(cursor, 4);
        cursor->overrun |= sheet->cell.text >= sheet->book->shared_count;
        PUSH(&sheet->cells, sheet->cell);
    } else if (cursor->type == RECORD_NUMBER) {
        add_number(sheet, double_of(cursor_number(cursor, 8)));
    } else if (cursor->type == RECORD_RK || cursor->type == RECORD_MUL_RK) {
        add_short_numbers(sheet);
    } else if (cursor->type == RECORD_FORMULA) {
        add_result(sheet);
    } else if (cursor->type == RECORD_BOOL_ERR) {
        uint64_t value = cursor_number(cursor, 2);
        add_flag_or_error(sheet, value & 0xFF, value >> 8);
    } else {
        add_text(sheet, take_string(cursor, 2));
    }
}

static void read_sheet_record(struct sheet *sheet)
{
    struct cursor *cursor = &sheet->cursor;
    switch (cursor->type) {
    case RECORD_LABEL_SST:
    case RECORD_LABEL:
    case RECORD_RICH_STRING:
    case RECORD_NUMBER:
    case RECORD_RK:
    case RECORD_MUL_RK:
    case RECORD_FORMULA:
    case RECORD_BOOL_ERR:
        read_cell(sheet);
        break;
    case RECORD_STRING:
        add_text(sheet, take_string(cursor, 2));
        break;
    case RECORD_ROW:
        cursor_number(cursor, 8);
        sheet->remarks->hidden_rows += (cursor_number(cursor, 8) >> 32 & ROW_HIDDEN) != 0;
        break;
    case RECORD_MERGE_CELLS:
        for (uint64_t left = cursor_number(cursor, 2); left > 0 && !cursor->overrun; left--) {
            uint64_t range = cursor_number(cursor, 8);
            sheet->remarks->merged_down += (uint16_t)range != (uint16_t)(range >> 16);
        }
        break;
    default:
        break;
    }
}

/* A chart on the sheet has cells of its own, between a further BOF and EOF. */
static bool read_cells(struct sheet *sheet, struct error *err)
{
    struct cursor *cursor = &sheet->cursor;
    size_t depth = 0;
    do {
        if (!cursor_next_record(cursor) || (depth == 0 && cursor->type != RECORD_BOF))
            return damaged(err);
        depth += cursor->type == RECORD_BOF;
        depth -= cursor->type == RECORD_EOF;
        if (depth == 1)
            read_sheet_record(sheet);
    } while (depth > 0 && !cursor->overrun);
    return !cursor->overrun || damaged(err);
}

static int compare_cells(const void *a, const void *b)
{
    const struct cell *one = a, *other = b;
    if (one->row != other->row)
        return ORDER(one->row, other->row);
    return one->column != other->column ? ORDER(one->column, other->column) : ORDER(other->text, one->text);
}

static bool fill_grid(struct sheet *sheet, struct error *err)
{
    struct grid *grid = sheet->grid;
    sort_items(sheet->cells.items, sheet->cells.count, sizeof *sheet->cells.items, compare_cells);
    for (size_t i = 0; i < sheet->cells.count; i++) {
        const struct cell *cell = &sheet->cells.items[i];
        if (cell->column >= LIMIT_COLUMNS)
            return damaged(err);
        for (size_t column = grid_open_width(grid); column <= cell->column; column++)
            grid_add_text(grid, column == cell->column ? sheet->book->texts.items[cell->text] : "");
        if ((i + 1 == sheet->cells.count || cell[1].row != cell->row) &&
            !grid_end_row(grid, cell->row + 1U, err))
            return false;
    }
    return true;
}

static bool read_sheet(void *workbook, size_t index, struct grid *grid, struct sheet_remarks *remarks,
                       struct error *err)
{
    struct book *book = workbook;
    struct sheet sheet = {.book = book,
                          .cursor = {.stream = &book->stream, .end = book->offsets.items[index]},
                          .grid = grid,
                          .remarks = remarks};
    bool ok = read_cells(&sheet, err) && fill_grid(&sheet, err);
    while (book->texts.count > book->shared_count)
        free(book->texts.items[--book->texts.count]);
    free(sheet.cells.items);
    return ok;
}

static bool read_xls(const struct source *source, struct grid *grid, struct error *err)
{
    struct book book = {0};
    bool ok = xls_unpack(source, &book.stream, err) && read_shared(&book, err) &&
              sheets_read(source, (struct sheets){&book.names, &book, read_sheet}, grid, err);
    buffer_dispose(&book.stream);
    strings_dispose(&book.names);
    strings_dispose(&book.hidden_names);
    free(book.offsets.items);
    free(book.hidden_offsets.items);
    strings_dispose(&book.texts);
    free(book.style_formats.items);
    strings_dispose(&book.custom_formats);
    map_dispose(&book.custom_indexes);
    return ok;
}

const struct reader xls_reader = {.name = "xls", .binary = true, .magic = OLE_MAGIC, .read = read_xls};
