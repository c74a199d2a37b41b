/* The pairs to which the judge said no after seeing only part of their records. */
#ifndef FDJ_WORKFLOW_SHORTENED_H
#define FDJ_WORKFLOW_SHORTENED_H

#include "fdj/base/map.h"
#include "fdj/store/store.h"

enum shortened_standing {
    SHORTENED_NEVER,
    SHORTENED_STANDS,
    SHORTENED_REPLACED, /* by another kind of verdict, on a retry */
};

struct shortened_noes {
    struct pair_list pairs; /* oldest first */
    struct map standing;    /* of each of them */
    enum answer counted_as; /* in the ledger; ANSWER_NONE while it holds them as they were stored */
};

struct shortened_counts {
    size_t standing;  /* pairs whose latest verdict is such a no */
    size_t relied_on; /* pairs that a random draw would count as a no, but that are now undecided or a yes */
};

struct question_state;

bool shortened_load(struct store *store, struct question_state *state, struct error *err);

/* Call it with every new verdict. */
void shortened_note(struct shortened_noes *noes, const struct verdict *verdict);

/* Makes them noes in the ledger if they are allowed, and otherwise undecided. */
void shortened_follow_setting(struct question_state *state, bool allowed);

struct shortened_counts shortened_count(const struct question_state *state);
void shortened_dispose(struct shortened_noes *noes);

#endif
