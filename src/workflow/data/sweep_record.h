/* What the sweep keeps in the session file for one question. Verdicts are not here: a *position* is the
 * number of verdicts that had been recorded at some moment, so it divides them into before and after. */
#ifndef FDJ_WORKFLOW_SWEEP_RECORD_H
#define FDJ_WORKFLOW_SWEEP_RECORD_H

#include "json.h"

#include "fdj/plan/lineups.h"
#include "fdj/stats/bound.h"
#include "fdj/workflow/types.h"

struct sweep_round {
    /* Fixed, and stored, before the first request. */
    enum round_kind kind;
    uint64_t seed;
    uint64_t key; /* of its draws or colours: from the seed, its number and the verdicts before it */
    uint64_t position, second_position;
    uint64_t draws, open_pairs; /* single pairs: k of U */
    uint32_t colours;           /* lineups: K */
    unsigned most_pairs;        /* lineups: the limit on one of them */
    double noticing;            /* lineups: s */
    struct pair_list plants;    /* lineups: known matches shown beside the round's own */

    bool finished;
    struct pair_list leads; /* its picks, or the pairs that it drew and that did not get a no; sorted */
    unsigned controls, noticed;
};

/* A part of the search, from the end of the one before. */
struct stretch {
    uint64_t end; /* a position */
    double cost;  /* in tokens, by estimate */
    uint64_t matches;
    bool surprising; /* few of its questions got a yes, so each yes needs a second opinion */
};

struct trial_record {
    enum trial_state state;
    struct pair_list plants; /* fixed first, so that stopping cannot buy a second try */
    uint64_t seed;
    unsigned most_pairs; /* of the lineups that passed, or were tried last */
    double most_tokens;
    unsigned noticed;               /* of the plants, at the first showing */
    struct pair_list never_noticed; /* in four showings */
    double wrong_picks;             /* for each pair shown */
    char *failure;                  /* in plain words, or NULL */
};

struct second_record {
    struct digest question; /* under which second opinions are filed; empty until one is asked */
    char *model;
    bool checked, dropped; /* tried on the best matches; turned off as too harsh */
    unsigned asked, rejected;
};

/* Picks that the search has not had confirmed, under a precision target below 1. */
struct picks_record {
    struct pair_list pairs;  /* sorted */
    double precision, delta; /* of their one test; 0 until the list is frozen for it */
    uint64_t seed;
    bool tested, accepted;
};

/* How the search stands. None of this bears on the bound, apart from which stretches were surprising. */
struct search_record {
    struct {
        struct stretch *items;
        size_t count, capacity;
    } stretches;
    size_t first_stretch; /* the first under the present design */
    struct digest design; /* of the features, scaffold and pins that it last followed */
    struct digest pins;   /* of those alone */
    bool past_pins;       /* the pins hid too many matches, so it no longer keeps within them */
    double pool_size;     /* the pairs that it chooses among */
    double expected;      /* matches still among those */
    unsigned waves;       /* of lineups, each stored as a document of its own */
    bool wave_open;       /* the last is not yet answered and confirmed */
    uint64_t list_cursor; /* left rows shown beside a short right table, over all passes */
    uint64_t learned_matches, learned_hits; /* when features were last proposed */
    size_t followed_rounds;                 /* those whose hits have had their rows searched */
    bool ended; /* the target was reached, and further matches were not worth their price */
};

struct sweep_record {
    struct {
        struct sweep_round *items;
        size_t count, capacity;
    } rounds;

    /* Fixed by the first round. */
    double delta;
    bool by_rows;
    enum second_opinion second_opinion;

    double noticing_limit; /* what the controls have lowered s to; 1 until they do */
    struct trial_record trial;
    struct second_record second;
    struct picks_record picks;
    struct search_record search;
    struct {
        struct sweep_point *items;
        size_t count, capacity;
    } points;
};

void sweep_record_dispose(struct sweep_record *record);
bool sweep_record_save(const struct sweep_record *record, struct store *store, const struct digest *question,
                       struct error *err);

/* Gives a fresh record if the question has none. */
bool sweep_record_load(struct sweep_record *record, struct store *store, const struct digest *question,
                       struct pair_space space, struct error *err);

/* The round that has begun and is not finished, or NULL. */
struct sweep_round *sweep_open_round(const struct sweep_record *record);

/* lineups_file.c. The list that store_put_pairs is given, and that lineups_load reads back. */
struct pair_list lineups_as_stored(const struct lineups *lineups);
bool lineups_load(struct lineups *lineups, struct store *store, const char *name, struct pair_space space,
                  struct error *err);

#endif
