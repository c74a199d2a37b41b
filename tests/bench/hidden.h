/* Small synthetic joins of random words. A *visible* match has the same text in both rows. A *hidden* one
 * joins rows whose texts are unrelated, so no feature can find it. */
#ifndef FDJ_TESTS_HIDDEN_H
#define FDJ_TESTS_HIDDEN_H

#include "bench/trial.h"

enum hidden_shape {
    HIDDEN_SCATTERED,
    HIDDEN_IN_ONE_ROW,
    HIDDEN_CLIQUE,   /* all pairs among some rows of a self-join */
    HIDDEN_BICLIQUE, /* three left rows with the same partners */
    HIDDEN_COPIES,   /* scattered, but every text stands twice, so matches come in fours */
};

struct hidden_join {
    enum hidden_shape shape;
    unsigned visible, hidden; /* matches */
    unsigned spare;           /* rows of each side without a visible match; the hidden ones are among these */
    unsigned rivals;          /* further left rows, each of which claims another's partner */
    unsigned padding;         /* words of filler at the end of every text */
};

struct dataset make_hidden_join(struct hidden_join join);

/* Gives the work the one feature that these joins need, and marks its rounds of proposals as used up, since
 * they would take most of the time and can find nothing. */
void design_hidden_join(struct work *work);

#endif
