/* The matches that hold a cluster together alone. */
#ifndef FDJ_REPORT_BRIDGES_H
#define FDJ_REPORT_BRIDGES_H

#include "fdj/base/pair.h"

/* For each row of a self-join, true if it is in a match without which its cluster would fall in two.
 * `matches` has no repeats. The caller frees the result. */
bool *bridges_find(uint32_t row_count, const struct pair_list *matches);

#endif
