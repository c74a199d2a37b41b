/* Which of a file's columns make a record, and which are only carried to the output. */
#ifndef FDJ_TABLE_COLUMNS_H
#define FDJ_TABLE_COLUMNS_H

#include "layout.h"

#define NO_ID SIZE_MAX

struct chosen_columns {
    struct indexes judged, carried; /* among the names */
};

/* By --columns and --carry. `id` is the id's column, or NO_ID. The caller frees both lists either way. */
bool columns_choose(const struct source *source, const struct strings *names, size_t id,
                    struct chosen_columns *chosen, struct error *err);

#endif
