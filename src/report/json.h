/* JSON that is safe wherever it lands: in a terminal, or inside a page's <script> element. */
#ifndef FDJ_REPORT_JSON_H
#define FDJ_REPORT_JSON_H

#include "fdj/base/buffer.h"

/* Appends a quoted string, or null for NULL. */
void json_add_string(struct buffer *out, const char *text);

/* Appends a comma, unless an array has only just opened. */
void json_separate(struct buffer *out);

#endif
