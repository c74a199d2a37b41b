/* A spreadsheet's number formats, such as "#,##0.00" and "dd/mm/yyyy". */
#ifndef FDJ_TABLE_XLSX_FORMAT_H
#define FDJ_TABLE_XLSX_FORMAT_H

#include "fdj/base/buffer.h"

enum {
    LONGEST_FORMAT = 255,
};

/* The format that a workbook may name by number alone; "General" if unknown. */
const char *format_built_in(unsigned long number);

/* Appends the value as its cell shows it, except that a date is always YYYY-MM-DD: how the format is shown
 * depends on the viewer's country, while this order is never in doubt. */
void format_apply(struct buffer *out, const char *format, double value, bool days_from_1904);

#endif
