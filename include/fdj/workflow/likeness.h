/* How alike two records are as text. It needs no model and no feature, so it is the same in every session. */
#ifndef FDJ_WORKFLOW_LIKENESS_H
#define FDJ_WORKFLOW_LIKENESS_H

#include "fdj/table/table.h"

/* Twice the runs of three characters that the records share, over the runs in one plus those in the other:
 * from 0 to 1. Column names, letter case, accents and punctuation are ignored. */
double pair_likeness(struct tables tables, pair_id pair);

#endif
