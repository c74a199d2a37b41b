/* The simulated model behind a server that fails as real ones do, and that notes what is paid for twice. It
 * knows records by their first line, so it serves tables of one column. */
#ifndef FDJ_TESTS_UNRELIABLE_H
#define FDJ_TESTS_UNRELIABLE_H

#include "simulated/simulated.h"

/* What the server reports as its charge, unless it bills by the list. */
#define USD_PER_REPLY 0.001

/* Its line in the price list. A single question costs about USD_PER_LISTED_REPLY on average. */
#define UNRELIABLE_PRICES SIMULATED_MODEL_NAME " 2 8 above 1200 10 40\n"
#define USD_PER_LISTED_REPLY 0.005

struct unreliable_orders {
    double faults;            /* the chance that a request meets a passing one, of a kind drawn at random */
    struct pair_list mumbles; /* borrowed: the single question about these gets no readable reply */
    bool mumbles_second_opinions;
    bool bills_by_list; /* it reports no charge, and some prompts are dense enough for the higher prices */
    uint64_t kill_at;   /* the request, counted from the start, at which the victim is killed */
    uint64_t halt_at;   /* the request that meets a fault which must end the run */
};

struct unreliable_counts {
    uint64_t requests, billed, faults;
    uint64_t lineups;
    double usd;
    uint64_t hasty;   /* prompts that came again, under the same orders, before the server allowed it */
    uint64_t repeats; /* prompts that were answered soundly more than once */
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
