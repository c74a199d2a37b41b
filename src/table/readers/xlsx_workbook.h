/* What the sheets of a workbook share: their names, strings and number formats. */
#ifndef FDJ_TABLE_XLSX_WORKBOOK_H
#define FDJ_TABLE_XLSX_WORKBOOK_H

#include "../package.h"

struct workbook {
    struct package package;
    struct strings sheet_names, sheet_parts; /* visible sheets first */
    struct strings shared_strings;
    struct strings formats; /* of each cell style */
    bool days_from_1904;
};

/* The caller closes the workbook either way. */
bool workbook_open(struct workbook *workbook, const struct source *source, struct error *err);
void workbook_close(struct workbook *workbook);

/* Gathers a string from its runs of differently styled text, without their phonetic guides. */
struct rich_text {
    struct buffer text;
    bool in_guide;
};

void rich_text_open(struct rich_text *rich, const char *name);
void rich_text_close(struct rich_text *rich, const char *name, const char *text);

#endif
