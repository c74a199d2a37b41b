/* What a round covers. Everything here follows from the round as it was stored and from the verdicts before
 * it, and saved sessions are verified by it, so it can never change. */
#include "sweep.h"

#include <stdio.h>

/* The verdicts go into the key, so a session that imports another's cannot repeat its rounds, which are empty
 * by then. */
uint64_t round_key(uint64_t seed, size_t number, const struct ledger *ledger)
{
    struct random random = random_stream(seed ^ random_mix(ledger->checksum), "round", number);
    return random_next(&random);
}

double round_share(const struct sweep_round *round)
{
    return round->kind == ROUND_PAIRS ? (double)round->draws / (double)round->open_pairs
                                      : 1.0 / round->colours;
}

/* By the row's position and never its content, so that identical records get independent colours. */
uint32_t round_colour(const struct sweep_round *round, struct pair_space space, enum side side, uint32_t row)
{
    struct random random = random_stream(round->key, "colour", pair_of(space.self ? LEFT : side, row));
    return (uint32_t)random_below(&random, round->colours);
}

bool round_covers(const struct sweep_round *round, struct pair_space space, pair_id pair)
{
    return round_colour(round, space, LEFT, pair_row(pair, LEFT)) ==
           round_colour(round, space, RIGHT, pair_row(pair, RIGHT));
}

bool known_before(const struct sweep_round *round, const struct match *match)
{
    return match->position < round->position && match->second_position <= round->second_position;
}

bool *rows_closed_before(const struct work *work, const struct sweep_round *round)
{
    if (!counts_rows(work))
        return NULL;
    bool *closed = xcalloc(work->space.rows[LEFT], sizeof *closed);
    const struct standing *standing = &work->standing;
    for (size_t m = 0; m < standing->matches.count; m++) {
        const struct match *match = &standing->matches.items[m];
        closed[pair_row(match->pair, LEFT)] |= known_before(round, match);
    }
    return closed;
}

bool *rows_closed_now(const struct work *work)
{
    return rows_closed_before(work,
                              &(struct sweep_round){.position = UINT64_MAX, .second_position = UINT64_MAX});
}

uint64_t count_open_pairs(const struct ledger *ledger, const bool *closed)
{
    uint64_t open = pair_space_size(ledger->space) - ledger->judged;
    for (uint32_t row = 0; closed && row < ledger->space.rows[LEFT]; row++)
        open -= closed[row] ? ledger->space.rows[RIGHT] - ledger->rows[row].judged : 0;
    return open;
}

/* Uniform draws that skip what is judged or already drawn leave every set of open pairs equally likely. */
void round_draw(const struct sweep_round *round, const struct ledger *ledger, const bool *closed,
                struct pair_list *out)
{
    assert(round->draws <= count_open_pairs(ledger, closed));
    struct row_list rows = {0};
    for (uint32_t row = 0; closed && row < ledger->space.rows[LEFT]; row++)
        if (!closed[row])
            PUSH(&rows, row);
    struct pair_space space = ledger->space;
    space.rows[LEFT] = closed ? (uint32_t)rows.count : space.rows[LEFT];
    struct random random = random_stream(round->key, "draws", 0);
    struct map drawn = {0};
    map_reserve(&drawn, round->draws);
    for (out->count = 0; out->count < round->draws;) {
        pair_id next[LEDGER_LOOKAHEAD];
        for (size_t i = 0; i < COUNT_OF(next); i++) {
            next[i] = pair_draw(space, &random);
            if (rows.count > 0)
                next[i] = pair_of(rows.items[pair_row(next[i], LEFT)], pair_row(next[i], RIGHT));
            ledger_expect(ledger, next[i]);
        }
        for (size_t i = 0; i < COUNT_OF(next) && out->count < round->draws; i++)
            if (!ledger_find(ledger, next[i]).first && (*map_slot(&drawn, next[i]))++ == 0)
                PUSH(out, next[i]);
    }
    pair_list_sort(out);
    map_dispose(&drawn);
    free(rows.items);
}

struct name plan_name(const struct work *work, size_t number)
{
    char kind[32];
    snprintf(kind, sizeof kind, "round/%zu", number);
    return name_by_digest(kind, &work->question.digest);
}
