#include "sheet.h"

#include "fdj/base/memory.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#define LIST_SHEET_WRITER(name) &name##_writer,
static const struct sheet_writer *const writers[] = {SHEET_WRITERS(LIST_SHEET_WRITER)};

static bool has_extension(const struct sheet_writer *writer, const char *path)
{
    for (size_t i = 0; path && i < COUNT_OF(writer->extensions) && writer->extensions[i]; i++)
        if (file_has_extension(path, writer->extensions[i]))
            return true;
    return false;
}

const struct sheet_writer *sheet_find_writer(const char *format, const char *path)
{
    for (size_t i = 0; i < COUNT_OF(writers); i++)
        if (format ? strcmp(format, writers[i]->name) == 0 : has_extension(writers[i], path))
            return writers[i];
    return format ? NULL : writers[0];
}

char *sheet_list_formats(const char *prefix)
{
    struct buffer list = {0};
    for (size_t i = 0; i < COUNT_OF(writers); i++)
        buffer_printf(&list, "%s%s%s",
                      i == 0                      ? ""
                      : i + 1 < COUNT_OF(writers) ? ", "
                                                  : " or ",
                      prefix, writers[i]->name);
    return buffer_take(&list);
}

struct sheet sheet_new(struct output *output, const struct sheet_writer *writer, bool raw, bool bom)
{
    FILE *stream = output->stream;
    if (bom && writer->delimited)
        fputs("\xEF\xBB\xBF", stream);
    return (struct sheet){
        .output = output, .stream = stream, .writer = writer, .raw = raw, .terminal = isatty(fileno(stream))};
}

void sheet_add_column(struct sheet *sheet, const char *prefix, const char *name)
{
    char *unique = xformat("%s%s", prefix, name);
    for (unsigned number = 2; dictionary_add(&sheet->taken, unique, strlen(unique)) < sheet->names.count;
         number++) {
        free(unique);
        unique = xformat("%s%s_%u", prefix, name, number);
    }
    PUSH(&sheet->names, unique);
}

void sheet_add_cell(struct sheet *sheet, enum cell_kind kind, const char *text)
{
    if (sheet->rows == 0 && sheet->column == 0 && sheet->writer->begin)
        sheet->writer->begin(sheet);
    sheet->writer->cell(sheet, kind, text);
    if (++sheet->column == sheet->names.count) {
        sheet->column = 0;
        sheet->rows++;
    }
}

void sheet_add_number(struct sheet *sheet, uint32_t number)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%" PRIu32, number);
    sheet_add_cell(sheet, CELL_LITERAL, digits);
}

bool sheet_finish(struct sheet *sheet, struct error *err)
{
    if (sheet->rows == 0 && sheet->writer->begin)
        sheet->writer->begin(sheet);
    bool ok = !sheet->writer->finish || sheet->writer->finish(sheet, err);
    strings_dispose(&sheet->names);
    dictionary_dispose(&sheet->taken);
    buffer_dispose(&sheet->line);
    if (!ok)
        output_abandon(sheet->output);
    return ok && output_commit(sheet->output, err);
}
