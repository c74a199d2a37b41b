/* Where a sweep stands: all that follows from its record, the verdicts and the settings. It is derived anew
 * after each step and each edit, and is empty under the other methods. */
#ifndef FDJ_WORKFLOW_STANDING_H
#define FDJ_WORKFLOW_STANDING_H

#include "fdj/plan/sweep_cost.h"

/* A yes that has passed its second opinion, or needs none. */
struct match {
    pair_id pair;
    uint64_t position;        /* the verdicts before its yes */
    uint64_t second_position; /* the second opinions up to and with its own; 0 if it needs none */
    bool retried;             /* one of its yeses came only on a retry */
};

struct standing {
    struct {
        struct match *items;
        size_t count, capacity;
    } matches; /* oldest first */

    /* Each of these is sorted. */
    struct pair_list awaiting;  /* yeses whose second opinion is still to be asked */
    struct pair_list disputed;  /* yeses that it turned down */
    struct pair_list doubtful;  /* yeses that it left undecided */
    struct pair_list spare;     /* in a lookup, matches of a row that has a better partner */
    struct pair_list contested; /* in a one-to-one lookup, matches whose right row went to another */
    struct pair_list hits;

    bool *settled[2];      /* for each row: it has a partner in the output */
    bool by_rows;          /* it is a lookup */
    bool second_opinions;  /* they are being asked for */
    bool picks_stand;      /* the unconfirmed picks passed a test that meets the precision target */
    uint64_t found;        /* n: matches, or in a lookup left rows with one */
    uint64_t kept;         /* n, less the rows of a one-to-one lookup that lost their partner */
    uint64_t open_rows;    /* left rows that a round would cover */
    uint64_t open_pairs;   /* their pairs without a verdict */
    uint64_t open_units;   /* those pairs, or in a lookup the rows that have one */
    uint64_t owed;         /* pairs that rounds did not count as missing, and that are not in the output */
    uint64_t doubted;      /* yeses left out for an undecided second opinion, which count as missing */
    uint64_t missing;      /* at most */
    uint64_t shortfall;    /* D */
    unsigned blind_plants; /* matches that the trial's lineups never noticed */
    double delta;          /* that recall may spend */
    double noticing;       /* s; NAN if no round assumes one */
    struct round_tally *tallies; /* of the finished rounds */
    struct sweep_tally tally;

    struct sweep_prices prices;
    struct sweep_outlook outlook;
    struct bill to_search, to_sweep; /* the forecast, */
    uint64_t forecast_at;            /* and the requests that had been sent when it was made */
    double all_matches;              /* an estimate */
};

void standing_dispose(struct standing *standing);

#endif
