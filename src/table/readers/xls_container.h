/* The container that the older Office formats share, which holds named streams as a folder holds files. */
#ifndef FDJ_TABLE_XLS_CONTAINER_H
#define FDJ_TABLE_XLS_CONTAINER_H

#include "../source.h"

/* Appends the stream that holds the workbook's records. */
bool xls_unpack(const struct source *source, struct buffer *stream, struct error *err);

#endif
