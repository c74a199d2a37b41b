/* The text of a web page, or of an e-mail that is written as one. */
#ifndef FDJ_TABLE_HTML_H
#define FDJ_TABLE_HTML_H

#include "../document.h"

/* Appends the text. `declared` is an encoding that outranks the page's own, or NULL. */
bool html_text(const struct source *source, const char *declared, struct document *document,
               struct buffer *out, struct error *err);

#endif
