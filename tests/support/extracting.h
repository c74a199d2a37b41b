/* Small tables, and what a definition extracts from them. */
#ifndef FDJ_TESTS_EXTRACTING_H
#define FDJ_TESTS_EXTRACTING_H

#include "fdj/feature/extract.h"

/* A table with the one column "text". */
struct table *text_table(const char *const *texts, size_t count);

/* Adds a row whose id is its number. */
void add_numbered_row(struct table *table, const char *const *cells);

struct extracted {
    char text[2048];
};

/* A left row's values with "|" between them, or "failed: " and why, or "skipped". */
struct extracted extracted_with(const char *definition, const struct extract_context *context, uint32_t row);
struct extracted extracted_from(const char *definition, const struct table *table, uint32_t row);

/* The same for a table of one text. */
struct extracted extracted(const char *definition, const char *text);

#endif
