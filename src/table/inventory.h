/* The files in a folder, at any depth, and which kind of document each is. */
#ifndef FDJ_TABLE_INVENTORY_H
#define FDJ_TABLE_INVENTORY_H

#include "document.h"

/* Names are relative to the root, in the order of their bytes. */
struct inventory {
    char *root; /* absolute */
    struct strings documents;
    struct strings others;
    struct strings closed; /* folders that cannot be listed, each with the cause */
};

/* The caller disposes of the inventory either way. */
bool inventory_make(const struct source *source, struct inventory *inventory, struct error *err);
void inventory_dispose(struct inventory *inventory);

/* By the name's extension; NULL if no reader has it. */
const struct document_reader *inventory_reader(const char *name);

/* True for the kinds that release 1.0 read. */
bool inventory_in_first_release(const char *name);

/* Every extension that has a reader, without its point. The caller disposes of them. */
struct strings inventory_extensions(void);

#endif
