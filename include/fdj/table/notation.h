/* Dates and numbers as people write them. */
#ifndef FDJ_TABLE_NOTATION_H
#define FDJ_TABLE_NOTATION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How one column is written. It is decided for the column as a whole, never cell by cell. */
struct notation {
    bool day_first;     /* 01/02/2024 is 1 February */
    bool decimal_comma; /* 1.234,5 */
};

/* Where a value stands in a text, in bytes. */
struct span {
    size_t start, length;
};

/* Each finds the first value that starts at or after `from`. Days count from 1970-01-01. */
bool date_find(const char *text, size_t from, struct notation notation, struct span *span, int32_t *day);
bool number_find(const char *text, size_t from, struct notation notation, struct span *span, double *number);

#endif
