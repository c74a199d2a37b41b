/* Rows of text written as CSV, TSV, JSON Lines or one JSON array. */
#ifndef FDJ_REPORT_SHEET_H
#define FDJ_REPORT_SHEET_H

#include "fdj/base/file.h"

enum sheet_format {
    SHEET_CSV,
    SHEET_TSV,
    SHEET_JSONL,
    SHEET_JSON,
};

static inline bool sheet_is_delimited(enum sheet_format format)
{
    return format == SHEET_CSV || format == SHEET_TSV;
}

enum cell_kind {
    CELL_TEXT,    /* neutralised if a spreadsheet would run it */
    CELL_ID,      /* never changed, so that it still names its record */
    CELL_LITERAL, /* a number or a boolean of ours */
};

struct sheet {
    FILE *stream;
    enum sheet_format format;
    bool raw, terminal;
    struct strings names;
    size_t column, rows;
    struct buffer line;
};

struct sheet sheet_new(FILE *stream, enum sheet_format format, bool raw);

/* Adds a column before the first cell. A name already taken gets a number. */
void sheet_add_column(struct sheet *sheet, const char *prefix, const char *name);

/* Cells fill the rows from left to right. NULL is an absent value. */
void sheet_add_cell(struct sheet *sheet, enum cell_kind kind, const char *text);

/* Completes the output and releases the sheet. */
void sheet_finish(struct sheet *sheet);

bool sheet_is_formula(const char *text);

#endif
