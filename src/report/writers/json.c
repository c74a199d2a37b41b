/* JSON Lines, and one JSON array. A row is an object. */
#include "../json.h"
#include "../sheet.h"

static void write_member(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    struct buffer *member = &sheet->line;
    buffer_truncate(member, 0);
    buffer_add_char(member, sheet->column ? ',' : '{');
    json_add_string(member, sheet->names.items[sheet->column]);
    buffer_add_char(member, ':');
    (kind == CELL_LITERAL ? buffer_add_text : json_add_string)(member, text);
    if (sheet->column + 1 == sheet->names.count)
        buffer_add_char(member, '}');
    fputs(member->data, sheet->stream);
}

static void write_line_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    write_member(sheet, kind, text);
    if (sheet->column + 1 == sheet->names.count)
        fputc('\n', sheet->stream);
}

static void open_array(struct sheet *sheet)
{
    fputc('[', sheet->stream);
}

static void write_array_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    if (sheet->column == 0)
        fputs(sheet->rows ? ",\n" : "\n", sheet->stream);
    write_member(sheet, kind, text);
}

static bool close_array(struct sheet *sheet, struct error *err)
{
    (void)err;
    fputs("\n]\n", sheet->stream);
    return true;
}

const struct sheet_writer jsonl_writer = {
    .name = "jsonl", .extensions = {".jsonl", ".ndjson"}, .cell = write_line_cell};
const struct sheet_writer json_writer = {.name = "json",
                                         .extensions = {".json"},
                                         .begin = open_array,
                                         .cell = write_array_cell,
                                         .finish = close_array};
