/* The groups that a self-join's matches tie together. */
#ifndef FDJ_REPORT_CLUSTERS_H
#define FDJ_REPORT_CLUSTERS_H

#include "fdj/base/pair.h"

struct member {
    uint32_t row;
    uint32_t cluster; /* from 1, in order of the clusters' first rows */
    uint32_t size;
    uint32_t links; /* the other members that this row matches directly */
    bool chained;   /* some two of the cluster's members do not match each other */
};

/* Every row, cluster by cluster and then in input order. `matches` has no repeats. The caller frees it. */
struct member *clusters_find(uint32_t row_count, const struct pair_list *matches);

#endif
