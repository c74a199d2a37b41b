/* `fdj doctor`: tries each model that is set up, on made-up records, and says what to fix. */
#ifndef FDJ_CLI_DOCTOR_H
#define FDJ_CLI_DOCTOR_H

#include "fdj/model/settings.h"

#include <stdio.h>

/* Writes its findings to `out`, and fails if there is something to fix or no model at all. */
bool doctor_run(const struct model_flags *flags, FILE *out, struct error *err);

#endif
