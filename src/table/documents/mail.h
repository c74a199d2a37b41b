/* One e-mail as a record. */
#ifndef FDJ_TABLE_MAIL_H
#define FDJ_TABLE_MAIL_H

#include "../document.h"

/* Adds a record, also on failure. The source's bytes are the message, starting with its headers. */
bool mail_read(const struct source *source, struct document *document, struct error *err);

/* True if the line is like "Subject: ...". */
bool mail_is_header(const char *line, const char *end);

#endif
