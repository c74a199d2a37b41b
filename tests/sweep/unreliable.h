/* The simulated model behind a server that fails as real ones do, and that notes what is paid for twice. It
 * knows records by their first line, so it serves tables of one column. */
#ifndef FDJ_TESTS_UNRELIABLE_H
#define FDJ_TESTS_UNRELIABLE_H

#include "simulated/simulated.h"

#define USD_PER_REPLY 0.001

struct unreliable_orders {
    double faults;            /* the chance that a request meets one, of a kind drawn at random */
    struct pair_list mumbles; /* borrowed: the single question about these gets no readable reply */
    bool mumbles_second_opinions;
    uint64_t kill_at; /* the request, counted from the start, at which the victim is killed */
};

struct unreliable_counts {
    uint64_t requests, billed, faults;
    uint64_t lineups;
    uint64_t repeats;        /* prompts that were answered soundly more than once */
    uint64_t stored_repeats; /* single questions about a pair that was marked as stored */
};

struct unreliable;

/* Borrows the tables. */
struct unreliable *unreliable_start(struct tables tables, const struct pair_list *matches,
                                    struct simulated_options options);
void unreliable_stop(struct unreliable *server);
const char *unreliable_url(const struct unreliable *server);

void unreliable_order(struct unreliable *server, struct unreliable_orders orders);
struct unreliable_counts unreliable_counts(struct unreliable *server);
void unreliable_mark_stored(struct unreliable *server, pair_id pair);

/* Runs a program as the victim. Returns its exit status, or the negative of the signal that ended it. */
int unreliable_run(struct unreliable *server, char *const *arguments);

#endif
