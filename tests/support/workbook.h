/* Builds an .xlsx file around pieces of XML. */
#ifndef FDJ_TESTS_WORKBOOK_H
#define FDJ_TESTS_WORKBOOK_H

#include "fdj/base/buffer.h"

/* Each is what stands inside its part's root element, and may be NULL. */
struct workbook_parts {
    const char *sheets[2]; /* with the relationship ids s1 and s2 */
    const char *strings, *styles;
    const char *workbook; /* by default, the first sheet alone */
};

struct buffer workbook_zip(struct workbook_parts parts);

#endif
