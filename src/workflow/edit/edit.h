/* The user's edits. All of this runs under the mutex. */
#ifndef FDJ_WORKFLOW_EDITS_H
#define FDJ_WORKFLOW_EDITS_H

#include "../status/status.h"
#include "history.h"

/* Each changes the design in place; work_edit takes the change back if it fails or lacks consent. */
typedef bool editor(struct work *work, const struct edit *edit, struct error *err);

editor edit_accept, edit_veto, edit_define, edit_hint;           /* features.c */
editor edit_rebuild, edit_scaffold, edit_place, edit_remove;     /* scaffold.c */
editor edit_pin, edit_nudge, edit_unpin, edit_accept_thresholds; /* thresholds.c */

/* checkpoint.c */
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

/* Fails if the settings cannot change as they have since the checkpoint, whatever the user agrees to. */
bool allows_settings(const struct work *work, const struct checkpoint *before, struct error *err);

/* Fails with a question if the change since the checkpoint costs the guarantee. */
bool keeps_guarantee(const struct work *work, const struct checkpoint *before, struct error *err);

/* The usual entry of the history, which the caller deletes. */
cJSON *state_to_json(const struct design *design, const struct settings *settings);

/* Saves the work as it is, and the checkpoint as the way back. */
bool checkpoint_commit(struct work *work, const struct checkpoint *before, struct history_step step,
                       struct error *err);

/* Returns to the checkpoint unless `keep`, disposes of it, and returns `keep`. */
bool checkpoint_end(struct work *work, struct checkpoint *before, bool keep);

/* question.c */
bool question_edit(struct work *work, const struct edit *edit, struct error *err);

/* Changes the condition, with the checkpoint as the way back. */
bool condition_change(struct work *work, const char *condition, const struct checkpoint *before,
                      struct history_step step, bool consent, struct error *err);

/* labels.c */
bool label_edit(struct work *work, const struct edit *edit, struct error *err);

/* Puts back the label that an entry of the history holds. */
bool label_restore(struct work *work, const cJSON *json, struct history_step step, struct error *err);

/* Replaces all labels in the file with the array `wanted`, and appends them to the array `former`. */
bool labels_exchange(struct work *work, const cJSON *wanted, cJSON *former, struct error *err);

#endif
