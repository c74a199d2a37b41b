/* Plain text and Markdown. */
#include "../document.h"

static bool read_text(const struct source *source, struct document *document, struct error *err)
{
    return document_decode(document, source, NULL, document_add_text(document), err);
}

const struct document_reader text_document = {{".txt", ".md"}, LIMIT_CELL_BYTES, read_text};
