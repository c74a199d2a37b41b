/* A folder of documents, with a record for each file, or for each message of a mailbox. */
#ifndef FDJ_TABLE_FOLDER_H
#define FDJ_TABLE_FOLDER_H

#include "grid.h"

/* Reads the folder at `source->path`. The checksum covers the documents' names and bytes. */
bool folder_read(const struct source *source, struct grid *grid, struct digest *checksum, struct error *err);

/* True if one of a saved table's notes is release 1.0's on the kinds of file that it could not read. */
bool folder_had_unread_kinds(const struct strings *notes);

#endif
