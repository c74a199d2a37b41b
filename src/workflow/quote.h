/* What a job needs before it starts, and what it would take. Both need the mutex. */
#ifndef FDJ_WORKFLOW_QUOTE_H
#define FDJ_WORKFLOW_QUOTE_H

#include "state/state.h"

bool job_can_start(const struct work *work, const struct job *job, struct error *err);

#endif
