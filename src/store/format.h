/* The formats of the session file, and the way from each to the next. */
#ifndef FDJ_STORE_FORMAT_H
#define FDJ_STORE_FORMAT_H

#include "database.h"

/* Gives an empty database the tables of the newest format. */
bool format_create(struct store *store, struct error *err);

/* Reads the file's format, and checks that the file has exactly that format's tables. */
bool format_check(struct store *store, unsigned *format, struct error *err);

/* Each makes a file of an older format look like the newest. The first changes the file, in one transaction.
 * The second leaves it alone, and keeps the new tables in memory. */
bool format_migrate(struct store *store, unsigned format, struct error *err);
bool format_migrate_in_memory(struct store *store, unsigned format, struct error *err);

/* labels.c: copies format 1's labels from the document `work` into their table. */
bool labels_from_format_1(struct store *store, struct error *err);

#endif
