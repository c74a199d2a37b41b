/* Trying the condition before paying for a join. JOB_TRY puts about twenty telling pairs to the judge, and
 * asks a model for its reasons. The user marks the verdicts that are wrong, rewords the condition, and runs
 * it again on the same pairs. The join reuses the verdicts. The marks change neither the output nor a spot
 * check.
 *
 * All of this needs the work's mutex. */
#ifndef FDJ_WORKFLOW_PREVIEW_H
#define FDJ_WORKFLOW_PREVIEW_H

#include "fdj/workflow/work.h"

struct tried_pair {
    pair_id pair;
    enum answer verdict;  /* under the wording last tried */
    enum answer earlier;  /* under the one before; ANSWER_NONE if there was none */
    enum answer expected; /* by the user; ANSWER_NONE if it is not marked */
    char *reason;         /* or NULL */
};

struct preview {
    struct tried_pair *items; /* the most alike first; none until JOB_TRY has run */
    size_t count, capacity;
    char *condition, *earlier_condition; /* the last two wordings tried, or NULL */
    struct digest question;              /* of the last */
    bool current;                        /* that is the present question */
};

static inline bool tried_pair_changed(const struct tried_pair *tried)
{
    return tried->earlier != ANSWER_NONE && tried->earlier != tried->verdict;
}

static inline bool tried_pair_is_wrong(const struct tried_pair *tried)
{
    return tried->expected != ANSWER_NONE && tried->expected != tried->verdict;
}

/* `preview` needs disposing even after a failure. */
bool preview_read(struct work *work, struct preview *preview, struct error *err);
void preview_dispose(struct preview *preview);

enum mark {
    MARK_WRONG,
    MARK_RIGHT,
    MARK_NONE,
};

/* Marks the verdict on the pair with this number, from 1. */
bool preview_mark(struct work *work, size_t number, enum mark mark, struct error *err);

#endif
