/* A folder of documents, with a record a file. */
#ifndef FDJ_TABLE_FOLDER_H
#define FDJ_TABLE_FOLDER_H

#include "grid.h"

/* Reads the folder at `source->path`. The checksum covers the documents' names and bytes. */
bool folder_read(const struct source *source, struct grid *grid, struct digest *checksum, struct error *err);

/* Appends a PDF's text, with a form feed after each page. Fails with ERROR_INPUT if the document is at fault,
 * and with ERROR_FAILED if pdftotext cannot be run. `path` is absolute, so that it cannot pass for an option.
 */
bool pdf_text(const char *path, struct buffer *out, struct error *err);

#endif
