/* The hyphens that pdftotext removes at the ends of lines. */
#ifndef FDJ_TABLE_HYPHENS_H
#define FDJ_TABLE_HYPHENS_H

#include "fdj/base/buffer.h"

/* Puts back into `text` the hyphens that do not stand between two lower-case letters, so that CR-2024- and
 * 00123 make CR-2024-00123. `raw` is the same document with its lines as they were printed. */
void hyphens_restore(struct buffer *text, const char *raw);

#endif
