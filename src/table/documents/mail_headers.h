/* An e-mail's sender, recipients, date and subject. */
#ifndef FDJ_TABLE_MAIL_HEADERS_H
#define FDJ_TABLE_MAIL_HEADERS_H

#include "../document.h"

/* GLib defines CLAMP too, which is an error unless ours comes first. */
#include "fdj/base/memory.h"

#include <gmime/gmime.h>

/* Refuses a message that would overflow GMime's stack as it is parsed. */
bool mail_headers_check(const struct source *source, struct error *err);

/* Fills every field but the text. A guessed encoding is remarked on in `document`. */
void mail_headers_read(GMimeMessage *message, const struct source *source, struct document *document,
                       struct buffer fields[FIELD_COUNT]);

#endif
