/* A user's file as records. A table does not change once read, so any thread may use it. */
#ifndef FDJ_TABLE_TABLE_H
#define FDJ_TABLE_TABLE_H

#include "fdj/base/buffer.h"
#include "fdj/base/digest.h"
#include "fdj/base/pair.h"
#include "fdj/table/notation.h"

struct table {
    char *name;             /* the file's name without its folder */
    struct digest checksum; /* of the bytes read */
    char *id_column;        /* NULL when ids are row numbers */
    struct strings columns; /* those that make a record; distinct and not empty */
    struct notation *notations;
    struct strings notes; /* what was guessed or left out, each with the flag that overrides it */
    uint32_t row_count;

    /* The columns that go to the output only, as a table with the same rows; NULL if there are none. No judge
     * or feature sees them, and they are no part of the digest. */
    struct table *carried;

    /* Private. `rejected_ids` is the column called id, if it could not be the ids and is not among the
     * columns. */
    struct table *rejected_ids;
    struct table_cells *cells;
};

/* NULL means "work it out". Values are the user's own words, checked by the reader. */
struct read_options {
    const char *id_column;
    const char *columns; /* names separated by commas */
    const char *carry;   /* the same, or "rest" */
    const char *format, *encoding, *delimiter, *quoting, *header_row;
    const char *sheet;      /* a sheet, a database's table, or a JSON list */
    const char *date_order; /* dmy or mdy */
    const char *decimal;    /* point or comma */
    const char *documents;  /* the extensions to read in a folder, separated by commas */
    const char *ocr;        /* tesseract's languages, as in eng+deu, or none */
    const char *flag_side;  /* "left" or "right", for naming flags in messages */
};

/* Reads a file, a folder of documents, or standard input for "-". A table without rows is an error. */
struct table *table_read(const char *path, const struct read_options *options, struct error *err);

/* True if `saved` is what release 1.0 made of the folder that has now given `fresh`. That release left out
 * most kinds of document and did no OCR, and a command that it began must still resume. */
bool table_is_first_release_of(const struct table *saved, const struct table *fresh, const char *path,
                               const struct read_options *options);

/* Reads a file from memory; `name` gives the extension. */
struct table *table_parse(const char *name, const char *bytes, size_t length,
                          const struct read_options *options, struct error *err);

/* For building a table row by row. Cells are copied, and ids must be distinct. */
struct table *table_new(const char *name, const char *const *columns, size_t column_count);
void table_add_row(struct table *table, const char *id, const char *const *cells);
void table_free(struct table *table);

/* Valid UTF-8 in composed form, never NULL, borrowed from the table. */
const char *table_id(const struct table *table, uint32_t row);
const char *table_cell(const struct table *table, uint32_t row, size_t column);

bool table_find_row(const struct table *table, const char *id, uint32_t *row);

/* By exact name, else in any letter case. The error lists the columns that exist. */
bool table_find_column(const struct table *table, const char *name, size_t *column, struct error *err);

/* Appends a "column: value" line for each cell that is not empty; a lone column goes without its name. */
void table_add_record(struct buffer *out, const struct table *table, uint32_t row);

/* Of the column names, notations, ids and cells. */
struct digest table_digest(const struct table *table);

/* The two sides of a join, borrowed. In a self-join both are the same pointer. */
struct tables {
    const struct table *side[2];
};

static inline struct pair_space tables_space(struct tables tables)
{
    return (struct pair_space){{tables.side[LEFT]->row_count, tables.side[RIGHT]->row_count},
                               tables.side[LEFT] == tables.side[RIGHT]};
}

/* Reads an answer key, a table whose first two columns are ids, into sorted pairs. It may have no rows.
 * What was guessed or left out is added to `notes`. */
bool key_read(const char *path, struct tables tables, struct pair_list *matches, struct strings *notes,
              struct error *err);
bool key_parse(const char *name, const char *bytes, size_t length, struct tables tables,
               struct pair_list *matches, struct strings *notes, struct error *err);

#endif
