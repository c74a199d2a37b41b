/* What the built-in proposer learns about a join before it tries anything, and the candidates that follow.
 *
 * Most tables are studied as they are given. If plain spelling changes some of their words, they are studied
 * in that spelling instead, so that columns are paired and shapes recognised across scripts and encodings. */
#ifndef FDJ_PROPOSE_STUDY_H
#define FDJ_PROPOSE_STUDY_H

#include "candidates.h"

/* What plain spelling does to one column. */
struct column_spelling {
    bool changes;      /* some word becomes another */
    bool other_script; /* some word is not in Latin letters */
};

struct study {
    struct miniature given, plain; /* `plain` is empty unless some cell might change */
    struct column_spelling *spellings[2];

    /* Plain spelling merges words that differ in their own script, so two tables that are mostly in another
     * script get a census of each miniature. */
    struct census censuses[2];
    size_t census_count;
};

/* Once `progress` is cancelled the study is incomplete, but safe to use. */
struct study *study_new(struct tables tables, const struct pair_list *matches,
                        const struct progress *progress);
void study_free(struct study *study);

/* candidates_for and starting_candidates, in each spelling that may help. They borrow from the study. */
struct candidates study_candidates(const struct study *study, bool thorough);
struct candidates study_starters(const struct study *study, bool large);

/* The miniature on which to build a definition. Both give the same values, but one is quicker. */
const struct miniature *study_miniature(const struct study *study, const struct feature_spec *spec);

#endif
