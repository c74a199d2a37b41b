/* A small join under way, for tests of the sweep. */
#ifndef FDJ_TESTS_JOINING_H
#define FDJ_TESTS_JOINING_H

#include "support/test.h"

#include "bench/hidden.h"
#include "sweep/unreliable.h"

struct joining {
    struct dataset set;
    struct work *work;
    struct unreliable *server; /* NULL where the answer key judges */
    struct buffer notices;
    struct path file;
};

struct joining_options {
    struct hidden_join join;               /* 60 visible matches and 30 spare rows, unless given */
    const struct simulated_options *model; /* NULL for the answer key */
    const char *file;                      /* in the scratch folder; NULL keeps the session in memory */
    const char *settings; /* as in "lineup=off recall=0.8". The target is 0.6, which takes few requests */
    uint64_t seed;
};

struct joining *joining_start(struct joining_options options);
void joining_end(struct joining *joining);

/* Closes the session's file and opens it again. */
void joining_reopen(struct joining *joining);

/* Closes the file, lets the built program go on with it, and opens it again. See unreliable_run. */
int joining_run_program(struct joining *joining);

/* Runs in small steps, and stops in the middle of a round. */
void joining_stop_in_round(struct joining *joining);

/* Runs to the end, and fails unless the result is certified, true, and passes `fdj verify`. */
struct outcome joining_finish(struct joining *joining);

bool joining_verifies(struct joining *joining, struct error *err);

static inline const struct sweep_view *sweep_of(const struct joining *joining)
{
    return &work_view(joining->work)->sweep;
}

#endif
