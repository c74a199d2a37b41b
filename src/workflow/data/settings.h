/* The settings by name, as users type them and session files keep them. */
#ifndef FDJ_WORKFLOW_SETTINGS_H
#define FDJ_WORKFLOW_SETTINGS_H

#include "json.h"

#include "fdj/workflow/types.h"

struct settings settings_default(void);
struct settings settings_copy(const struct settings *settings);
void settings_dispose(struct settings *settings);

/* Any setting but the judge, which is more than a value. */
bool settings_set(struct settings *settings, const char *name, const char *text, struct error *err);

/* Undo covers the targets, the method and the like, but not the question, the seed or the caps. */
bool setting_is_undoable(const char *name);

cJSON *settings_to_json(const struct settings *settings);
bool settings_from_json(struct settings *settings, const cJSON *json, bool undoable_only, struct error *err);

/* The part of delta that recall may spend. */
double recall_delta(const struct settings *settings);

#endif
