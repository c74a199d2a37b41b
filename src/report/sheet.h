/* Rows of text, written in one of the output formats. A new format is a file in writers/ and a line in
 * SHEET_WRITERS. */
#ifndef FDJ_REPORT_SHEET_H
#define FDJ_REPORT_SHEET_H

#include "fdj/base/file.h"
#include "fdj/base/map.h"

enum cell_kind {
    CELL_TEXT,    /* neutralised if a spreadsheet would run it */
    CELL_ID,      /* never changed, so that it still names its record */
    CELL_LITERAL, /* a number or a boolean of ours */
};

struct sheet {
    struct output *output;
    FILE *stream; /* of the output */
    const struct sheet_writer *writer;
    bool raw, terminal;
    struct strings names;
    struct dictionary taken; /* the same names */
    size_t column, rows;     /* of the cell being written, from 0 */
    struct buffer line;      /* for the writer's own use */
    void *state;             /* the same; its `finish` releases it */
};

struct sheet_writer {
    const char *name;          /* for --output-format */
    const char *extensions[2]; /* with their points */
    bool delimited;            /* a spreadsheet guesses the cells' types, and the encoding */

    /* Optional. Called once the columns are known. */
    void (*begin)(struct sheet *sheet);
    void (*cell)(struct sheet *sheet, enum cell_kind kind, const char *text);

    /* Optional. Errors of the stream itself are found when the output is committed. */
    bool (*finish)(struct sheet *sheet, struct error *err);
};

/* The first is the default. */
#define SHEET_WRITERS(X)                                                                                     \
    X(csv)                                                                                                   \
    X(tsv)                                                                                                   \
    X(jsonl)                                                                                                 \
    X(json)                                                                                                  \
    X(xlsx)

#define DECLARE_SHEET_WRITER(name) extern const struct sheet_writer name##_writer;
SHEET_WRITERS(DECLARE_SHEET_WRITER)

/* By `format` if it is given, else by the extension of `path`, which may be NULL too. NULL for an unknown
 * format. */
const struct sheet_writer *sheet_find_writer(const char *format, const char *path);

/* "csv, tsv or json", with `prefix` before each. The caller frees it. */
char *sheet_list_formats(const char *prefix);

/* Starts a sheet in `output`. With `bom`, CSV and TSV open with the mark by which Excel knows UTF-8. */
struct sheet sheet_new(struct output *output, const struct sheet_writer *writer, bool raw, bool bom);

/* Adds a column before the first cell. A name already taken gets a number. */
void sheet_add_column(struct sheet *sheet, const char *prefix, const char *name);

/* Cells fill the rows from left to right. NULL is an absent value. */
void sheet_add_cell(struct sheet *sheet, enum cell_kind kind, const char *text);

void sheet_add_number(struct sheet *sheet, uint32_t number);

/* Commits the output and releases the sheet. If the format cannot hold the rows, it fails and abandons the
 * output. */
bool sheet_finish(struct sheet *sheet, struct error *err);

#endif
