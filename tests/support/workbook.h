/* Builds an .xlsx file, or another zipped one, around pieces of XML. */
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

/* `parts` holds, for each part, its name, its root element and what stands inside that; then a NULL. */
struct buffer zip_of_parts(const char *const *parts);

/* From what stands inside the root of the main part. */
struct buffer docx_zip(const char *body);
struct buffer opendocument_zip(const char *content);

/* An .xls file around a stream of records. */
struct buffer xls_container(const void *records, size_t length);

#endif
