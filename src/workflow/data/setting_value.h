#ifndef FDJ_WORKFLOW_SETTING_VALUE_H
#define FDJ_WORKFLOW_SETTING_VALUE_H

#include "fdj/workflow/settings.h"

/* Changes only this one member, and nothing if the text is not a value of it. */
bool setting_parse(const struct setting *setting, const char *text, struct settings *settings);

/* Appends the value as `set` takes it or, if `stored`, as a session file keeps it. */
void setting_format(const struct setting *setting, const struct settings *settings, bool stored,
                    struct buffer *out);

#endif
