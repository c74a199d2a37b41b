/* Reusing an earlier session. rows.c finds where its rows now stand, verdicts.c copies the verdicts, and
 * reuse.c copies the rest, all in one transaction. The work then loads it as it would after reopening. */
#ifndef FDJ_WORKFLOW_REUSE_FOLDER_H
#define FDJ_WORKFLOW_REUSE_FOLDER_H

#include "../state/state.h"

#define ROW_GONE UINT32_MAX

struct moved_row {
    uint32_t row; /* that now holds the same record, or ROW_GONE */
    bool surplus; /* another earlier row, with the same record, has the better claim to it */
};

struct row_map {
    struct pair_space space;    /* of the present tables */
    struct moved_row *moved[2]; /* for each earlier row */
    struct changes changes[2];
};

/* rows.c. Of identical records, those with the same id are paired first, and the rest in their order. */
struct row_map row_map_new(struct tables earlier, struct tables present);
void row_map_dispose(struct row_map *map);

/* False if either record is gone. Surplus rows count only if `with_surplus`. */
bool row_map_pair(const struct row_map *map, pair_id earlier, bool with_surplus, pair_id *present);

struct reuse {
    struct work *work, *earlier;
    struct row_map rows;
    struct origin origin;
};

/* verdicts.c. Also stores the sweep's record, which says which yeses need a second opinion. */
bool copy_verdicts(struct reuse *reuse, struct error *err);

#endif
