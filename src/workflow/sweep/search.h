/* The search, while a job runs. It goes in *waves*: batches of pairs that are chosen together and then asked,
 * the likeliest alone and the others in lineups. */
#ifndef FDJ_WORKFLOW_SEARCH_H
#define FDJ_WORKFLOW_SEARCH_H

#include "pool.h"

struct search {
    struct work *work;
    struct showing showing;
    struct pool pool;
    bool pool_is_current;
    struct lineups shown;  /* the lineups of all waves so far */
    size_t latest_lineups; /* where those of the latest wave begin */
    double dry_value;      /* a match's value when the pool last had no pair worth asking; else 0 */
    bool told_few_matches, told_form, told_ladder;
};

struct wave {
    struct pair_list alone, together; /* each best first */
    enum side anchor;                 /* of the lineups */
    double expected;                  /* matches left in the pool after it */
    bool aside;   /* it is no part of the best-first order, so its yield says nothing of how far to go */
    bool at_edge; /* many of its pairs are among the pool's worst, or the pool ran out */
};

/* choosing.c */
struct wave choose_wave(const struct search *search, double value, bool with_lineups);
double spent_on_noes(const struct work *work);
void wave_dispose(struct wave *wave);

/* waves.c */
bool load_waves(struct search *search, struct error *err);
bool searches_by_lineups(const struct work *work);

/* Asks the wave, and ends a stretch. */
bool ask_wave(struct search *search, const struct wave *wave, struct error *err);

/* The same for ready-made lineups, which it takes over. */
bool show_wave(struct search *search, struct lineups *lineups, struct error *err);

/* Finishes the stored wave that a stop left open. */
bool resume_wave(struct search *search, struct error *err);

/* short_list.c: classifying against a right table that fits into one lineup. */
bool short_list_is_due(const struct search *search);
bool show_short_list(struct search *search, struct error *err);

/* near_hits.c */
bool search_rows_of_hits(struct search *search, struct error *err);

/* search.c */
double match_value(const struct work *work);
bool rank_pool(struct search *search, struct error *err); /* filling it first, unless it is current */
bool search_pays(const struct search *search);
bool search_on(struct search *search, struct error *err);

/* Runs the trial if it is still to do, and lineups could pay for it. */
bool try_lineups(struct search *search, struct error *err);

#endif
