/* Looking up a column, sheet or table by the name that a user typed. */
#ifndef FDJ_TABLE_NAMES_H
#define FDJ_TABLE_NAMES_H

#include "fdj/base/buffer.h"

/* By exact name, else in any letter case. */
bool names_find(const struct strings *names, const char *name, size_t *place);

/* The same, with an error that lists the names. `kind` is a word such as "column". */
bool names_require(const struct strings *names, const char *kind, const char *name, size_t *place,
                   struct error *err);

struct name_list {
    char text[640];
};

/* As many of the names as fit a message, and how many more there are. */
struct name_list names_list(const struct strings *names);

#endif
