#include "sheet.h"

#include "json.h"

#include "fdj/base/memory.h"
#include "fdj/base/text.h"

#include <csv.h>
#include <string.h>
#include <unistd.h>

/* The rest of "-1,234.5", "-1e-3" or "-12%" after the sign. A sign alone is harmless too. */
static bool is_magnitude(const char *text)
{
    text += strspn(text, "0123456789., ");
    if (*text == 'e' || *text == 'E') {
        text += text[1] == '-' || text[1] == '+' ? 2 : 1;
        text += strspn(text, "0123456789");
    }
    return strcmp(text, "") == 0 || strcmp(text, "%") == 0;
}

bool sheet_is_formula(const char *text)
{
    /* Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones. */
    static const char *const signs[] = {"=",           "@", "\xEF\xBC\x9D", "\xEF\xBC\xA0", "\xEF\xBC\x8B",
                                        "\xEF\xBC\x8D"};
    text += strspn(text, " \t\r\n");
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (*text == signs[i][0] && strncmp(text, signs[i], strlen(signs[i])) == 0)
            return true;
    return (*text == '-' || *text == '+') && !is_magnitude(text + 1);
}

struct sheet sheet_new(FILE *stream, enum sheet_format format, bool raw)
{
    return (struct sheet){.stream = stream, .format = format, .raw = raw, .terminal = isatty(fileno(stream))};
}

void sheet_add_column(struct sheet *sheet, const char *prefix, const char *name)
{
    char *unique = xformat("%s%s", prefix, name);
    for (unsigned number = 2; strings_contain(&sheet->names, unique); number++) {
        free(unique);
        unique = xformat("%s%s_%u", prefix, name, number);
    }
    PUSH(&sheet->names, unique);
}

static void write_field(struct sheet *sheet, size_t column, bool defuse, const char *text)
{
    struct buffer *field = &sheet->line;
    buffer_truncate(field, 0);
    buffer_add_text(field, defuse ? "'" : "");
    (sheet->terminal ? text_add_printable : buffer_add_text)(field, text);
    if (column > 0)
        fputc(sheet->format == SHEET_TSV ? '\t' : ',', sheet->stream);
    if (strpbrk(text, ",;\t\"\r\n") || *text == ' ')
        csv_fwrite(sheet->stream, field->data, field->length);
    else
        fputs(field->data, sheet->stream);
    if (column + 1 == sheet->names.count)
        fputc('\n', sheet->stream);
}

static void write_member(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    struct buffer *member = &sheet->line;
    buffer_truncate(member, 0);
    if (sheet->column == 0 && sheet->format == SHEET_JSON)
        buffer_add_text(member, sheet->rows ? ",\n" : "\n");
    buffer_add_char(member, sheet->column ? ',' : '{');
    json_add_string(member, sheet->names.items[sheet->column]);
    buffer_add_char(member, ':');
    (kind == CELL_LITERAL ? buffer_add_text : json_add_string)(member, text);
    if (sheet->column + 1 == sheet->names.count)
        buffer_add_text(member, sheet->format == SHEET_JSON ? "}" : "}\n");
    fputs(member->data, sheet->stream);
}

static void write_opening(struct sheet *sheet)
{
    for (size_t i = 0; sheet_is_delimited(sheet->format) && i < sheet->names.count; i++)
        write_field(sheet, i, false, sheet->names.items[i]);
    if (sheet->format == SHEET_JSON)
        fputc('[', sheet->stream);
}

void sheet_add_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    if (sheet->rows == 0 && sheet->column == 0)
        write_opening(sheet);
    if (sheet_is_delimited(sheet->format))
        write_field(sheet, sheet->column, text && kind == CELL_TEXT && !sheet->raw && sheet_is_formula(text),
                    text ? text : "");
    else
        write_member(sheet, kind, text);
    if (++sheet->column == sheet->names.count) {
        sheet->column = 0;
        sheet->rows++;
    }
}

void sheet_finish(struct sheet *sheet)
{
    if (sheet->rows == 0)
        write_opening(sheet);
    if (sheet->format == SHEET_JSON)
        fputs("\n]\n", sheet->stream);
    strings_dispose(&sheet->names);
    buffer_dispose(&sheet->line);
}
