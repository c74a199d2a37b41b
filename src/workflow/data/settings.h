/* The settings by name, as users type them and session files keep them. */
#ifndef FDJ_WORKFLOW_SETTINGS_H
#define FDJ_WORKFLOW_SETTINGS_H

#include "json.h"

#include "fdj/workflow/settings.h"

struct settings settings_default(void);
struct settings settings_copy(const struct settings *settings);
void settings_dispose(struct settings *settings);

/* Sets any setting but the judge, which work_edit sets. Setting one that belongs to a method also chooses
 * that method. */
bool settings_set(struct settings *settings, const char *name, const char *text, struct error *err);

/* False too if there is no setting of that name. */
bool setting_is_undoable(const char *name);

/* Refuses a switch that is on under another method than its own. */
bool settings_suit_method(const struct settings *settings, struct error *err);

cJSON *settings_to_json(const struct settings *settings);
bool settings_from_json(struct settings *settings, const cJSON *json, bool undoable_only, struct error *err);

/* The part of delta that recall may spend. */
double recall_delta(const struct settings *settings);

#endif
