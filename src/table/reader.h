/* A file format. A new one is a file in readers/ and a line in READERS. */
#ifndef FDJ_TABLE_READER_H
#define FDJ_TABLE_READER_H

#include "grid.h"

struct reader {
    const char *name;          /* for --format */
    const char *extensions[4]; /* with their points */

    /* Set for a binary format, which is known by its first bytes whatever the file is called. The others are
     * given decoded text that ends in a NUL. */
    const char *magic;

    /* Optional: claims text whose extension says nothing. */
    bool (*recognise)(const struct source *source);
    bool (*read)(const struct source *source, struct grid *grid, struct error *err);
};

/* In the order in which they may claim a text. */
#define READERS(X)                                                                                           \
    X(json)                                                                                                  \
    X(csv)                                                                                                   \
    X(tsv)                                                                                                   \
    X(jsonl)                                                                                                 \
    X(xlsx)                                                                                                  \
    X(sqlite)                                                                                                \
    X(lines)

#define DECLARE_READER(name) extern const struct reader name##_reader;
READERS(DECLARE_READER)

/* Decodes the source if it is text, and fills the grid through the reader for its format. */
bool reader_run(const struct source *source, struct grid *grid, struct error *err);

/* Names the source after `path`, and reads it into `contents`, which the caller disposes of. */
bool source_load(struct source *source, const char *path, struct buffer *contents, struct error *err);

#endif
