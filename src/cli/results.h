/* How a command ends: the files that it was asked for, and the closing summary. */
#ifndef FDJ_CLI_RESULTS_H
#define FDJ_CLI_RESULTS_H

#include "options.h"

/* A reopened session knows its filter's units and figures only once its features are measured again. This
 * does so if it costs nothing, and says why if it cannot. */
void results_measure(struct work *work);

/* Writes the rows and any --summary. One is written even if the other cannot be. */
bool results_write(const struct options *options, struct work *work, struct error *err);

/* On standard error. */
void results_tell(struct work *work);
void results_tell_guarantee(struct work *work);

#endif
