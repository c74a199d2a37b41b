/* The list of edits that can be undone and redone, across restarts.
 *
 * Each edit has an entry, the document undo/N. It holds what the edit changed: as it was before the edit, or
 * after it once the edit is undone. So making, undoing and redoing an edit are all one operation: put a state
 * in place, and keep the former state as the entry. */
#ifndef FDJ_WORKFLOW_HISTORY_H
#define FDJ_WORKFLOW_HISTORY_H

#include "../state/state.h"

struct history_step {
    enum {
        HISTORY_EDIT,
        HISTORY_UNDO,
        HISTORY_REDO,
    } move;
    const char *title; /* of a new edit; may be NULL */
};

bool history_load(struct work *work, struct error *err);

/* The entry that an undo or a redo would put in place, which the caller deletes, and its edit's title. */
cJSON *history_entry(struct work *work, struct history_step step, struct buffer *title, struct error *err);

/* Takes the step, with `former` as its entry, and ends the transaction in which the caller has stored the
 * change itself. `ok` is as for store_commit. The caller then marks the view as out of date. */
bool history_commit(struct work *work, struct history_step step, const cJSON *former, bool ok,
                    struct error *err);

#endif
