/* CSV and TSV. */
#include "../sheet.h"
#include "formula.h"

#include "fdj/base/text.h"

#include <csv.h>
#include <string.h>

static void write_field(struct sheet *sheet, size_t column, bool defuse, const char *text)
{
    struct buffer *field = &sheet->line;
    buffer_truncate(field, 0);
    buffer_add_text(field, defuse ? "'" : "");
    (sheet->terminal ? text_add_printable : buffer_add_text)(field, text);
    if (column > 0)
        fputc(sheet->writer == &tsv_writer ? '\t' : ',', sheet->stream);
    if (strpbrk(text, ",;\t\"\r\n") || *text == ' ')
        csv_fwrite(sheet->stream, field->data, field->length);
    else
        fputs(field->data, sheet->stream);
    if (column + 1 == sheet->names.count)
        fputc('\n', sheet->stream);
}

static void write_names(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->names.count; i++)
        write_field(sheet, i, false, sheet->names.items[i]);
}

static void write_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    bool defuse = text && kind == CELL_TEXT && !sheet->raw && text_is_formula(text);
    write_field(sheet, sheet->column, defuse, text ? text : "");
}

const struct sheet_writer csv_writer = {
    .name = "csv", .extensions = {".csv"}, .delimited = true, .begin = write_names, .cell = write_cell};
const struct sheet_writer tsv_writer = {
    .name = "tsv", .extensions = {".tsv"}, .delimited = true, .begin = write_names, .cell = write_cell};
