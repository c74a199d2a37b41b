/* The words of one record that the other lacks. */
#ifndef FDJ_UI_DIFFERENCES_H
#define FDJ_UI_DIFFERENCES_H

#include "line.h"

#include "fdj/base/map.h"
#include "fdj/table/table.h"

/* The words of all of a record's cells, without case or accents. The caller disposes of them. */
struct dictionary words_of_record(const struct table *table, uint32_t row);

/* Gives INK_DIFFERENT to the words of `cell` that `others` lacks. Prose that differs throughout is left
 * as it is, since marking most of it would show nothing. */
void mark_differences(struct line *cell, const struct dictionary *others);

#endif
