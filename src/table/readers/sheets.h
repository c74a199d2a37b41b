/* What the readers of workbooks share: choosing a sheet, and the notes on it. */
#ifndef FDJ_TABLE_SHEETS_H
#define FDJ_TABLE_SHEETS_H

#include "../grid.h"

/* What a sheet holds that its grid does not show. */
struct sheet_remarks {
    size_t uncomputed; /* formulas without a saved result */
    size_t merged_down, hidden_rows;
};

struct sheets {
    const struct strings *names; /* visible sheets first */
    void *workbook;

    /* Fills an empty grid. A sheet may be read more than once. */
    bool (*read)(void *workbook, size_t index, struct grid *grid, struct sheet_remarks *remarks,
                 struct error *err);
};

bool sheets_within_limit(size_t count, struct error *err);

/* Reads the sheet that --sheet names, or else the likeliest. */
bool sheets_read(const struct source *source, struct sheets sheets, struct grid *grid, struct error *err);

#endif
