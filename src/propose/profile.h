/* What a field holds. A field is a column, the whole record, or what follows a cue in a column's text. */
#ifndef FDJ_PROPOSE_PROFILE_H
#define FDJ_PROPOSE_PROFILE_H

#include "cues.h"

#include "fdj/base/map.h"
#include "fdj/base/parallel.h"
#include "fdj/feature/spec.h"

enum shape {
    SHAPE_EMPTY, /* or the same in every row */
    SHAPE_DATE,
    SHAPE_NUMBER,
    SHAPE_SHORT, /* a name, code or label */
    SHAPE_TITLE,
    SHAPE_PROSE,
};

/* How much an extractor finds, over the rows that are not empty. */
struct yield {
    double share, mean; /* of the rows with any value; of the number of values */
};

struct profile {
    struct extractor_spec source;
    char *name;  /* NULL for a record of several columns */
    char *gloss; /* NULL except for a cue */
    enum shape shape;
    double filled, distinct;              /* shares of the rows, and of those that are filled */
    double words;                         /* on average, where filled */
    double timestamps, acronyms;          /* the shares of filled rows that hold one, and that are one */
    struct yield yields[EXTRACTOR_COUNT]; /* EXTRACT_COLUMN stands for the field as it is */
    struct map *row_words, vocabulary;    /* by hash */
    size_t row_count;
};

struct profile profile_of_record(const struct table *table, const struct progress *progress);

/* `cue` is NULL for the column itself. */
struct profile profile_of_column(const struct table *table, size_t column, const struct cue *cue,
                                 const struct progress *progress);
void profile_dispose(struct profile *profile);

bool shape_is_brief_text(enum shape shape);

#endif
