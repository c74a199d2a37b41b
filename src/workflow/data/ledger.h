/* Every verdict on the present question, in memory. Each left row has a small hash table of its own, so the
 * join, which goes row by row, stays in the cache, and no table is ever large enough for growing to stall. */
#ifndef FDJ_WORKFLOW_LEDGER_H
#define FDJ_WORKFLOW_LEDGER_H

#include "fdj/base/map.h"
#include "fdj/workflow/types.h"

struct entry {
    enum answer first; /* what calibration counts */
    enum answer latest;
    enum asked_in asked_in;
};

struct ledger_row {
    struct ledger_slot *slots;
    uint32_t count, capacity;
    uint32_t judged;
    uint32_t rejected;   /* survivors that the judge turned down */
    uint8_t *rejections; /* a bit for each right row, once there are so many that this is smaller */
};

struct ledger {
    struct pair_space space;
    struct ledger_row *rows;
    uint64_t judged, judged_in[ASKED_IN_COUNT];
    uint64_t recorded; /* every verdict, also repeats and withdrawals */
    uint64_t checksum; /* of those, in any order */
    struct {
        uint64_t *items;
        size_t count, capacity;
    } yes_positions;                    /* for each of `yeses`, the verdicts recorded before it */
    struct pair_list yeses, undecided;  /* by latest answer, oldest first */
    struct pair_list sampled, rejected; /* the first of each, for browsing */
};

struct ledger ledger_for(struct pair_space space);
void ledger_dispose(struct ledger *ledger);

/* ANSWER_NONE withdraws the pair's verdict. */
void ledger_record(struct ledger *ledger, pair_id pair, enum answer answer, enum asked_in asked_in);

/* Changes how a judged pair counts, in memory only. It is no verdict, so no position or checksum moves. */
void ledger_revise(struct ledger *ledger, pair_id pair, enum answer answer);

struct recording {
    pair_id pair;
    enum answer answer;
    enum asked_in asked_in;
};

/* The same as recording each in turn, and much quicker for many. */
void ledger_record_all(struct ledger *ledger, const struct recording *verdicts, size_t count);

/* All zero for a pair that is not judged. */
struct entry ledger_find(const struct ledger *ledger, pair_id pair);

/* A hint that the pair will be wanted about LEDGER_LOOKAHEAD pairs from now. */
void ledger_expect(const struct ledger *ledger, pair_id pair);
#define LEDGER_LOOKAHEAD 16

static inline bool ledger_is_yes(const struct ledger *ledger, pair_id pair)
{
    return ledger_find(ledger, pair).first == ANSWER_YES;
}

static inline bool ledger_is_complete(const struct ledger *ledger)
{
    return ledger->judged == pair_space_size(ledger->space);
}

/* From here on, drawing at random costs more than judging the rest. */
static inline bool ledger_is_half_full(const struct ledger *ledger)
{
    return 2 * ledger->judged >= pair_space_size(ledger->space);
}

#endif
