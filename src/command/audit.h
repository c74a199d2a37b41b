/* The commands that check the judge: marks on tried verdicts, and the spot check. */
#ifndef FDJ_COMMAND_AUDIT_H
#define FDJ_COMMAND_AUDIT_H

#include "fdj/command/call.h"

/* Carries out a KIND_AUDIT call. */
bool perform_audit(struct work *work, const struct call *call, struct buffer *said, struct error *err);

#endif
