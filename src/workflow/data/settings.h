/* The settings by name, as users type them and session files keep them. */
#ifndef FDJ_WORKFLOW_SETTINGS_H
#define FDJ_WORKFLOW_SETTINGS_H

#include "json.h"

#include "fdj/workflow/settings.h"

struct settings settings_default(void);
struct settings settings_copy(const struct settings *settings);
void settings_dispose(struct settings *settings);

/* Any setting but the judge, which is more than a value. One that belongs to a method chooses that too. */
bool settings_set(struct settings *settings, const char *name, const char *text, struct error *err);
bool setting_set(const struct setting *setting, const char *text, struct settings *settings,
                 struct error *err);

/* False too if there is no setting of that name. */
bool setting_is_undoable(const char *name);

/* Refuses a change of a SETTING_FIXED once work has `begun`, and a switch that is on under another method
 * than its own. */
bool settings_may_change(const struct settings *before, const struct settings *after, bool begun,
                         struct error *err);
bool setting_may_change(const struct setting *setting, const struct settings *before,
                        const struct settings *after, bool begun, struct error *err);

cJSON *settings_to_json(const struct settings *settings);
bool settings_from_json(struct settings *settings, const cJSON *json, bool undoable_only, struct error *err);

/* The part of delta that recall may spend. */
double recall_delta(const struct settings *settings);

#endif
