/* What the rest of a sweep will cost, which round to run next, and what one more match would save. These
 * forecasts steer choices; the bound holds whatever they say. Pure. */
#ifndef FDJ_PLAN_SWEEP_COST_H
#define FDJ_PLAN_SWEEP_COST_H

#include "fdj/plan/lineups.h"
#include "fdj/stats/bound.h"

/* All prices are in tokens. */
struct sweep_prices {
    double single;    /* one pair asked alone */
    double record[2]; /* one record in a lineup */
    struct lineup_limits limits;
    double noticing;    /* 0 if lineups cannot be used */
    double wrong_picks; /* for each pair shown */
};

struct sweep_position {
    struct pair_space space; /* the rows that a round would cover */
    double open_pairs;       /* of those rows, without a verdict */
    double most_missing;     /* whatever the rounds say: the open pairs, or in a lookup the open rows */
    struct sweep_tally tally;
    double shortfall; /* D */
    double delta;
};

struct round_plan {
    enum round_kind kind;
    double share;
    uint32_t colours; /* for lineups */
};

struct bill {
    double tokens, requests;
};

struct sweep_outlook {
    double missing;   /* the matches that the hits suggest are still missing */
    struct bill rest; /* the rounds still needed, or judging every open pair if that is less */
    struct round_plan next;
    bool judge_rest;    /* that is cheaper than any round */
    double match_value; /* the tokens that finding one more match would save */
};

struct sweep_outlook sweep_outlook(const struct sweep_prices *prices, const struct sweep_position *position);

/* The sum of the rounds' shares. */
double sweep_covered(const struct sweep_tally *tally);

/* The rounds still needed if so many matches are missing. */
struct bill sweep_bill(const struct sweep_prices *prices, const struct sweep_position *position,
                       double missing);

/* Pricing a round of lineups is slow on large tables, so bills for several positions of one join, under the
 * same prices, can share the rounds that they have priced. It starts zeroed. */
struct priced_rounds {
    struct priced_round {
        uint32_t left_rows, colours;
        struct bill one_colour;
    } items[128];
    size_t count;
};

struct bill sweep_bill_sharing(const struct sweep_prices *prices, const struct sweep_position *position,
                               double missing, struct priced_rounds *priced);

/* What one request is counted as beside its tokens, since each also takes time and a share of a rate limit.
 */
#define TOKENS_PER_REQUEST 30

static inline double bill_cost(struct bill bill)
{
    return bill.tokens + TOKENS_PER_REQUEST * bill.requests;
}

#endif
