#include "prose.h"

#include <string.h>

struct buffer *prose_out(struct prose *prose)
{
    return prose->in_margin ? &prose->margins : &prose->body;
}

static bool ends_in(const struct buffer *text, const char *characters)
{
    return text->length && strchr(characters, text->data[text->length - 1]);
}

static void trim_end(struct buffer *text, const char *characters)
{
    while (ends_in(text, characters))
        buffer_truncate(text, text->length - 1);
}

void prose_break(struct prose *prose)
{
    struct buffer *out = prose_out(prose);
    trim_end(out, " ");
    if (out->length && !ends_in(out, "\n\t"))
        buffer_add_char(out, '\n');
}

void prose_end_cell(struct prose *prose, bool after_paragraph)
{
    struct buffer *out = prose_out(prose);
    if (after_paragraph && ends_in(out, "\n"))
        buffer_truncate(out, out->length - 1);
    buffer_add_char(out, '\t');
}

void prose_end_row(struct prose *prose)
{
    trim_end(prose_out(prose), "\t");
    prose_break(prose);
}

bool prose_within_limit(const struct prose *prose, struct error *err)
{
    return text_within_limit(prose->body.length + prose->margins.length, err);
}

void prose_finish(struct prose *prose, struct buffer *out)
{
    trim_end(&prose->body, "\n");
    buffer_add(out, buffer_text(&prose->body), prose->body.length);
    for (const char *line = buffer_text(&prose->margins); *(line += strspn(line, " \t\n"));) {
        size_t length = strcspn(line, "\n");
        buffer_add_char(out, '\n');
        buffer_add(out, line, length);
        line += length;
    }
    buffer_dispose(&prose->body);
    buffer_dispose(&prose->margins);
}
