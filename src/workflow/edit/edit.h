/* The user's edits. All of this runs under the mutex. */
#ifndef FDJ_WORKFLOW_EDITS_H
#define FDJ_WORKFLOW_EDITS_H

#include "../status/status.h"

/* Each changes the design in place; work_edit takes the change back if it fails or lacks consent. */
typedef bool editor(struct work *work, const struct edit *edit, struct error *err);

editor edit_accept, edit_veto, edit_define, edit_hint;           /* features.c */
editor edit_rebuild, edit_scaffold, edit_place, edit_remove;     /* scaffold.c */
editor edit_pin, edit_nudge, edit_unpin, edit_accept_thresholds; /* thresholds.c */

/* checkpoint.c */
bool is_writable(const struct work *work, struct error *err);
struct design_feature *find_candidate(struct work *work, const char *name, struct error *err);
struct design_feature *find_placed(struct work *work, const char *name, size_t *clause, struct error *err);
bool may_change_design(const struct work *work, struct error *err);

/* The state before a change. */
struct checkpoint {
    struct design design;
    struct settings settings;
    bool locked, certifiable;
};

struct checkpoint checkpoint_take(const struct work *work);

/* Fails with a question if the change since the checkpoint costs the guarantee. */
bool keeps_guarantee(const struct work *work, const struct checkpoint *before, struct error *err);

/* Returns to the checkpoint unless `keep`, disposes of it, and returns `keep`. */
bool checkpoint_end(struct work *work, struct checkpoint *before, bool keep);

/* question.c */
bool question_edit(struct work *work, const struct edit *edit, struct error *err);

/* history.c */
bool history_load(struct work *work, struct error *err);

/* Saves the work as it is, and the checkpoint as the way back if the two differ. */
bool history_commit(struct work *work, const struct checkpoint *before, const char *label, struct error *err);

#endif
