/* Plain text with a record a line. */
#include "../reader.h"

#include "fdj/base/file.h"

#include <string.h>

static bool read_lines(const struct source *source, struct grid *grid, struct error *err)
{
    grid->unit = "line";
    if (!source->options->header_row)
        strings_add(&grid->names, "text");
    if (!source->options->format && strpbrk(source->bytes, ",;\t|~^"))
        source_note(source, "format csv if it has columns", "read each line as one record");
    size_t line = 1;
    for (const char *at = source->bytes; *at; line++) {
        size_t length = strcspn(at, "\n");
        grid_add(grid, at, length);
        if (!grid_end_row(grid, line, err))
            return false;
        at += length + (at[length] == '\n');
    }
    return true;
}

/* Not claimed by extension, as spreadsheets save tab-separated tables as .txt too. */
static bool is_plain_text(const struct source *source)
{
    return file_has_extension(source->name, ".txt") || file_has_extension(source->name, ".md");
}

const struct reader lines_reader = {.name = "lines", .recognise = is_plain_text, .read = read_lines};
