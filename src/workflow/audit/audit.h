/* What the files of this folder share. */
#ifndef FDJ_WORKFLOW_AUDIT_H
#define FDJ_WORKFLOW_AUDIT_H

#include "../stages/stages.h"

/* near_misses.c. Up to `wanted` pairs that the judge turned down although their records are close; sorted. */
bool choose_near_misses(struct work *work, size_t wanted, struct pair_list *out, struct error *err);

/* telling_pairs.c. Up to `wanted` pairs, from the very alike to the unlike. It is a step of a job, and puts
 * half of them to the judge. */
bool choose_telling_pairs(struct work *work, size_t wanted, struct pair_list *out, struct error *err);

/* preview.c. The step of JOB_TRY, and with the mutex the calls that it would make. */
bool preview_run(struct work *work, struct error *err);
double preview_calls(struct work *work);

#endif
