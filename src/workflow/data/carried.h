/* A table's carried columns in the session. They are a document of their own, apart from the records, so that
 * no stored verdict depends on them and they can be replaced. */
#ifndef FDJ_WORKFLOW_CARRIED_H
#define FDJ_WORKFLOW_CARRIED_H

#include "fdj/store/store.h"

/* Each does nothing for a NULL table, or if there are no such columns. */
bool carried_save(struct store *store, enum side side, const struct table *carried, struct error *err);
bool carried_load(struct store *store, enum side side, struct table *table, struct error *err);

#endif
