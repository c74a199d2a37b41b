/* An Excel workbook of one sheet. Every id and cell is a string in the Text format, so a spreadsheet neither
 * runs it nor turns 007 into 7, even after an edit. The sheet's XML waits in a temporary file to be zipped.
 */
#include "../sheet.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <errno.h>
#include <string.h>
#include <time.h>
#include <zip.h>

/* Excel's own limits. It calls a file that passes them damaged. */
enum {
    MOST_ROWS = 1 << 20,
    MOST_COLUMNS = 1 << 14,
    MOST_CHARACTERS = 32767, /* in UTF-16 units */
};

/* The order of the cellXfs below. */
enum style {
    STYLE_GENERAL,
    STYLE_TEXT,
    STYLE_NAME,
};

#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n"
#define SCHEMAS "http://schemas.openxmlformats.org/"
#define MAIN "xmlns=\"" SCHEMAS "spreadsheetml/2006/main\""
#define LINK_TYPES SCHEMAS "officeDocument/2006/relationships"
#define LINKS(links)                                                                                         \
    DECLARATION "<Relationships xmlns=\"" SCHEMAS "package/2006/relationships\">" links "</Relationships>"
#define LINK(id, type, target)                                                                               \
    "<Relationship Id=\"" id "\" Type=\"" LINK_TYPES "/" type "\" Target=\"" target "\"/>"
#define PART(name, type)                                                                                     \
    "<Override PartName=\"/xl/" name                                                                         \
    "\" ContentType=\"application/vnd.openxmlformats-officedocument.spreadsheetml." type "+xml\"/>"
#define SHEET_PART "worksheets/sheet1.xml"

static const char content_types[] = DECLARATION
    "<Types xmlns=\"" SCHEMAS "package/2006/content-types\">"
    "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
    "<Default Extension=\"xml\" ContentType=\"application/xml\"/>" PART("workbook.xml", "sheet.main")
        PART(SHEET_PART, "worksheet") PART("styles.xml", "styles") "</Types>";

static const char package_links[] = LINKS(LINK("rId1", "officeDocument", "xl/workbook.xml"));
static const char workbook_links[] =
    LINKS(LINK("rId1", "worksheet", SHEET_PART) LINK("rId2", "styles", "styles.xml"));

static const char workbook[] =
    DECLARATION "<workbook " MAIN " xmlns:r=\"" LINK_TYPES "\">"
                "<sheets><sheet name=\"Matches\" sheetId=\"1\" r:id=\"rId1\"/></sheets></workbook>";

static const char styles[] = DECLARATION
    "<styleSheet " MAIN "><fonts count=\"2\"><font><sz val=\"11\"/><name val=\"Calibri\"/></font>"
    "<font><b/><sz val=\"11\"/><name val=\"Calibri\"/></font></fonts>"
    "<fills count=\"2\"><fill><patternFill patternType=\"none\"/></fill>"
    "<fill><patternFill patternType=\"gray125\"/></fill></fills>"
    "<borders count=\"1\"><border><left/><right/><top/><bottom/><diagonal/></border></borders>"
    "<cellStyleXfs count=\"1\"><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\"/></cellStyleXfs>"
    "<cellXfs count=\"3\"><xf numFmtId=\"0\" fontId=\"0\" xfId=\"0\"/>"
    "<xf numFmtId=\"49\" fontId=\"0\" xfId=\"0\" applyNumberFormat=\"1\"/>"
    "<xf numFmtId=\"49\" fontId=\"1\" xfId=\"0\" applyNumberFormat=\"1\" applyFont=\"1\"/></cellXfs>"
    "</styleSheet>";

/* The row of names stays in view. */
static const char sheet_opening[] =
    DECLARATION "<worksheet " MAIN "><sheetViews><sheetView workbookViewId=\"0\">"
                "<pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" "
                "state=\"frozen\"/></sheetView></sheetViews>"
                "<sheetFormatPr defaultColWidth=\"20\" defaultRowHeight=\"15\"/><sheetData>";

struct pending {
    FILE *xml;
    struct error problem; /* the first; nothing is written after it */
};

/* A character that XML cannot hold is written as _x0001_, and so is the underscore of text that looks like
 * that. Returns the text's length in UTF-16 units. */
static size_t add_escaped(struct buffer *out, const char *text)
{
    size_t units = 0;
    for (size_t left = strlen(text), size = 0; left > 0; left -= size, text += size) {
        int32_t character = 0;
        size = text_decode(text, left, &character);
        units += character > 0xFFFF ? 2 : 1;
        bool like_escape = strncmp(text, "_x", 2) == 0 && strspn(text + 2, "0123456789ABCDEFabcdef") == 4;
        if (like_escape || (character < ' ' && !strchr("\t\n", character)) || (character | 1) == 0xFFFF)
            buffer_printf(out, "_x%04X_", (unsigned)character);
        else if (character == '<' || character == '>' || character == '&')
            buffer_printf(out, "&#%d;", character);
        else
            text_add_character(out, character);
    }
    return units;
}

/* A, B ... Z, AA, AB */
static void add_column_letters(struct buffer *out, size_t column)
{
    if (column >= 26)
        add_column_letters(out, column / 26 - 1);
    buffer_add_char(out, (char)('A' + column % 26));
}

static void add_literal(struct buffer *out, const char *text)
{
    if (text_equal(text, "true") || text_equal(text, "false"))
        buffer_printf(out, " t=\"b\"><v>%d</v>", text_equal(text, "true"));
    else
        buffer_printf(out, "><v>%s</v>", text);
}

/* `row` counts from 1, and includes the names. */
static void write_at(struct sheet *sheet, size_t row, size_t column, enum style style, const char *text)
{
    struct pending *pending = sheet->state;
    struct buffer *out = &sheet->line;
    if (pending->problem.kind)
        return;
    buffer_truncate(out, 0);
    if (column == 0)
        buffer_printf(out, "<row r=\"%zu\">", row);
    size_t units = 0;
    if (text && *text) {
        buffer_add_text(out, "<c r=\"");
        add_column_letters(out, column);
        buffer_printf(out, "%zu\" s=\"%d\"", row, (int)style);
        if (style == STYLE_GENERAL) {
            add_literal(out, text);
        } else {
            buffer_add_text(out, " t=\"inlineStr\"><is><t xml:space=\"preserve\">");
            units = add_escaped(out, text);
            buffer_add_text(out, "</t></is>");
        }
        buffer_add_text(out, "</c>");
    }
    buffer_add_text(out, column + 1 == sheet->names.count ? "</row>" : "");
    fputs(out->data, pending->xml);
    if (units > MOST_CHARACTERS)
        error_set(&pending->problem, ERROR_INPUT,
                  "an .xlsx cell holds at most %s characters, and %s in row %zu has %s; write .csv or .jsonl",
                  figure_count(MOST_CHARACTERS).text, sheet->names.items[column], row,
                  figure_count((double)units).text);
    else if (row > MOST_ROWS || column >= MOST_COLUMNS)
        error_set(&pending->problem, ERROR_INPUT,
                  "an .xlsx sheet holds at most %s rows and %s columns; write .csv or .jsonl",
                  figure_count(MOST_ROWS).text, figure_count(MOST_COLUMNS).text);
}

static bool cannot_write(const char *cause, struct error *err)
{
    return FAIL(err, ERROR_FAILED,
                "cannot put the workbook together: %s; make room in " P_tmpdir ", or write .csv", cause);
}

static void begin(struct sheet *sheet)
{
    struct pending *pending = sheet->state = xcalloc(1, sizeof *pending);
    if (sheet->terminal)
        error_set(&pending->problem, ERROR_INPUT,
                  "a workbook cannot be shown on a terminal; add -o FILE.xlsx");
    else if (!(pending->xml = tmpfile()))
        cannot_write(strerror(errno), &pending->problem);
    else
        fputs(sheet_opening, pending->xml);
    for (size_t i = 0; i < sheet->names.count; i++)
        write_at(sheet, 1, i, STYLE_NAME, sheet->names.items[i]);
}

static void write_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    write_at(sheet, sheet->rows + 2, sheet->column, kind == CELL_LITERAL ? STYLE_GENERAL : STYLE_TEXT, text);
}

/* A fixed date makes the same rows give the same bytes. Takes the source. */
static bool add_part(zip_t *zip, const char *name, zip_source_t *source)
{
    enum {
        DEFLATE_LEVEL = 6
    };
    zip_int64_t index = source ? zip_file_add(zip, name, source, 0) : -1;
    if (index < 0) {
        zip_source_free(source);
        return false;
    }
    struct tm date = {.tm_year = 100, .tm_mday = 1, .tm_hour = 12, .tm_isdst = -1};
    return zip_file_set_mtime(zip, (zip_uint64_t)index, mktime(&date), 0) == 0 &&
           zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_DEFLATE, DEFLATE_LEVEL) == 0;
}

/* Takes the file. */
static bool add_parts(zip_t *zip, FILE *xml)
{
    static const char *const parts[][2] = {{"[Content_Types].xml", content_types},
                                           {"_rels/.rels", package_links},
                                           {"xl/workbook.xml", workbook},
                                           {"xl/_rels/workbook.xml.rels", workbook_links},
                                           {"xl/styles.xml", styles}};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(parts); i++)
        ok = add_part(zip, parts[i][0], zip_source_buffer(zip, parts[i][1], strlen(parts[i][1]), false));
    long length = ftell(xml);
    ok = ok && fseek(xml, 0, SEEK_SET) == 0;
    zip_source_t *rows = ok ? zip_source_filep(zip, xml, 0, length) : NULL;
    if (!rows)
        fclose(xml);
    return rows && add_part(zip, "xl/" SHEET_PART, rows);
}

static bool copy_out(zip_source_t *archive, FILE *stream)
{
    if (zip_source_open(archive) != 0)
        return false;
    char block[1 << 16];
    zip_int64_t got = 0;
    while ((got = zip_source_read(archive, block, sizeof block)) > 0)
        fwrite(block, 1, (size_t)got, stream);
    zip_source_close(archive);
    return got == 0;
}

/* libzip must seek in what it writes, and the stream may be a pipe, so the archive is made in memory. Takes
 * the file. */
static bool write_archive(FILE *xml, FILE *stream, struct error *err)
{
    zip_source_t *archive = zip_source_buffer_create(NULL, 0, false, NULL);
    zip_t *zip = archive ? zip_open_from_source(archive, ZIP_TRUNCATE, NULL) : NULL;
    if (!zip) {
        zip_source_free(archive);
        fclose(xml);
        return cannot_write(strerror(ENOMEM), err);
    }
    zip_source_keep(archive);
    bool ok = (add_parts(zip, xml) && zip_close(zip) == 0) || cannot_write(zip_strerror(zip), err);
    if (!ok)
        zip_discard(zip);
    ok = ok && (copy_out(archive, stream) || cannot_write(strerror(ENOMEM), err));
    zip_source_free(archive);
    return ok;
}

static bool finish(struct sheet *sheet, struct error *err)
{
    struct pending *pending = sheet->state;
    FILE *xml = pending->xml;
    if (!pending->problem.kind &&
        (fputs("</sheetData></worksheet>", xml) < 0 || fflush(xml) != 0 || ferror(xml)))
        cannot_write(strerror(errno), &pending->problem);
    bool ok = !pending->problem.kind;
    if (!ok)
        *err = pending->problem;
    free(pending);
    if (!ok && xml)
        fclose(xml);
    return ok && write_archive(xml, sheet->stream, err);
}

const struct sheet_writer xlsx_writer = {
    .name = "xlsx", .extensions = {".xlsx"}, .begin = begin, .cell = write_cell, .finish = finish};
