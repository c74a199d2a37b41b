/* A file format. A new one is a file in readers/ and a line in READERS. */
#ifndef FDJ_TABLE_READER_H
#define FDJ_TABLE_READER_H

#include "grid.h"

struct reader {
    const char *name;          /* for --format */
    const char *extensions[4]; /* with their points */

    /* A binary format is given the file's bytes, and the others decoded text that ends in a NUL. */
    bool binary;
    const char *magic; /* the first bytes by which a binary format is known, whatever the file is called */

    /* Optional: claims a file that neither its first bytes nor its extension give to a reader. */
    bool (*recognise)(const struct source *source);
    bool outranks_extension; /* what it recognises is saved under the extensions of other formats too */
    bool (*read)(const struct source *source, struct grid *grid, struct error *err);
};

/* In the order in which they may claim a file. */
#define READERS(X)                                                                                           \
    X(json)                                                                                                  \
    X(csv)                                                                                                   \
    X(tsv)                                                                                                   \
    X(jsonl)                                                                                                 \
    X(ods)                                                                                                   \
    X(xlsx)                                                                                                  \
    X(xls)                                                                                                   \
    X(sqlite)                                                                                                \
    X(parquet)                                                                                               \
    X(mbox)                                                                                                  \
    X(drawn)                                                                                                 \
    X(lines)

#define DECLARE_READER(name) extern const struct reader name##_reader;
READERS(DECLARE_READER)

/* Unpacks the source if it is compressed, decodes it if it is text, and fills the grid through the reader for
 * its format. */
bool reader_run(const struct source *source, struct grid *grid, struct error *err);

/* Names the source after `path`, and reads it into `contents`, which the caller disposes of. */
bool source_load(struct source *source, const char *path, struct buffer *contents, struct error *err);

#endif
