/* Noes about shortened records. The part that was left out may hold the evidence, so such a no is undecided
 * unless allow-shortened is set.
 *
 * The file keeps each verdict as it was given under the setting then in force, and that remains the pair's
 * first answer, so draws replay alike. Only the latest answer, in memory, follows the present setting.
 * Changing the setting therefore asks nothing again. */
#include "state.h"

void shortened_note(struct shortened_noes *noes, const struct verdict *verdict)
{
    bool stands = verdict_is_shortened_no(verdict);
    bool listed = map_get(&noes->standing, verdict->pair) != SHORTENED_NEVER;
    if (stands && !listed)
        PUSH(&noes->pairs, verdict->pair);
    if (stands || listed)
        *map_slot(&noes->standing, verdict->pair) = stands ? SHORTENED_STANDS : SHORTENED_REPLACED;
}

static void take_reply(void *context, pair_id pair, enum answer answer, const char *reply)
{
    shortened_note(context, &(struct verdict){pair, answer, reply});
}

bool shortened_load(struct store *store, struct question_state *state, struct error *err)
{
    return store_each_reply_about(store, &state->digest, SHORTENED_NOTE, take_reply, &state->shortened, err);
}

static bool still_stands(const struct shortened_noes *noes, pair_id pair)
{
    return map_get(&noes->standing, pair) == SHORTENED_STANDS;
}

void shortened_follow_setting(struct question_state *state, bool allowed)
{
    struct shortened_noes *noes = &state->shortened;
    enum answer answer = allowed ? ANSWER_NO : ANSWER_UNDECIDED;
    if (noes->counted_as == answer)
        return;
    noes->counted_as = answer;
    /* The ledger searches its list of undecided pairs from the end, so they leave it newest first. */
    for (size_t i = 0; i < noes->pairs.count; i++) {
        pair_id pair = noes->pairs.items[allowed ? noes->pairs.count - 1 - i : i];
        if (still_stands(noes, pair))
            ledger_revise(&state->ledger, pair, answer);
    }
}

struct shortened_counts shortened_count(const struct question_state *state)
{
    struct shortened_counts counts = {0};
    for (size_t i = 0; i < state->shortened.pairs.count; i++) {
        pair_id pair = state->shortened.pairs.items[i];
        struct entry entry = ledger_find(&state->ledger, pair);
        counts.standing += still_stands(&state->shortened, pair);
        counts.relied_on += entry.first == ANSWER_NO && entry.latest != ANSWER_NO;
    }
    return counts;
}

void shortened_dispose(struct shortened_noes *noes)
{
    pair_list_dispose(&noes->pairs);
    map_dispose(&noes->standing);
}
