/* libxml2 knows HTML 4 only. What browsers read differently is rewritten before it is parsed. */
#ifndef FDJ_TABLE_HTML_REWRITE_H
#define FDJ_TABLE_HTML_REWRITE_H

#include "fdj/base/buffer.h"

/* Appends the page, which is in UTF-8. */
void html_rewrite(const char *html, struct buffer *out);

#endif
