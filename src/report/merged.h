/* A self-join's clusters, each merged into one row. */
#ifndef FDJ_REPORT_MERGED_H
#define FDJ_REPORT_MERGED_H

#include "sheet.h"

#include "fdj/workflow/work.h"

void merged_write(struct work *work, struct sheet *sheet);

#endif
