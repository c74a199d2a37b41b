#include "ledger.h"

#include "fdj/base/memory.h"

#include <string.h>

#define MOST_TO_BROWSE 50000

/* A hash entry takes about as much room as this many bits. */
#define BITS_PER_ENTRY 256

struct ledger ledger_for(struct pair_space space)
{
    return (struct ledger){.space = space, .rows = xcalloc(space.rows[LEFT], sizeof(struct ledger_row))};
}

void ledger_dispose(struct ledger *ledger)
{
    for (uint32_t row = 0; ledger->rows && row < ledger->space.rows[LEFT]; row++)
        free(ledger->rows[row].rejections);
    free(ledger->rows);
    map_dispose(&ledger->entries);
    pair_list_dispose(&ledger->yeses);
    pair_list_dispose(&ledger->undecided);
    pair_list_dispose(&ledger->sampled);
    pair_list_dispose(&ledger->rejected);
    *ledger = (struct ledger){0};
}

struct entry ledger_find(const struct ledger *ledger, pair_id pair)
{
    const uint8_t *rejections = ledger->rows[pair_row(pair, LEFT)].rejections;
    uint32_t right = pair_row(pair, RIGHT);
    if (rejections && rejections[right / 8] >> right % 8 & 1)
        return (struct entry){ANSWER_NO, ANSWER_NO, ASKED_JOIN};
    uint32_t packed = map_get(&ledger->entries, pair);
    return (struct entry){packed & 3, packed >> 2 & 3, packed >> 4};
}

static void put_entry(struct ledger *ledger, pair_id pair, struct entry entry, bool is_new)
{
    struct ledger_row *row = &ledger->rows[pair_row(pair, LEFT)];
    uint32_t right = pair_row(pair, RIGHT);
    bool rejection = is_new && entry.latest == ANSWER_NO && entry.asked_in == ASKED_JOIN;
    if (rejection && !row->rejections && ++row->rejected > ledger->space.rows[RIGHT] / BITS_PER_ENTRY)
        row->rejections = xcalloc(ledger->space.rows[RIGHT] / 8 + 1, 1);
    if (row->rejections) {
        row->rejections[right / 8] &= (uint8_t) ~(1U << right % 8);
        row->rejections[right / 8] |= (uint8_t)((unsigned)rejection << right % 8);
    }
    if (!rejection || !row->rejections)
        *map_slot(&ledger->entries, pair) = entry.first | entry.latest << 2 | entry.asked_in << 4;
}

static void remove_pair(struct pair_list *list, pair_id pair)
{
    for (size_t i = list->count; i-- > 0;) {
        if (list->items[i] == pair) {
            memmove(&list->items[i], &list->items[i + 1], (--list->count - i) * sizeof pair);
            return;
        }
    }
}

static struct pair_list *list_for_answer(struct ledger *ledger, enum answer answer)
{
    return answer == ANSWER_YES ? &ledger->yeses : answer == ANSWER_UNDECIDED ? &ledger->undecided : NULL;
}

static void count_new(struct ledger *ledger, pair_id pair, struct entry entry)
{
    ledger->judged++;
    ledger->judged_in[entry.asked_in]++;
    if (entry.asked_in == ASKED_SAMPLE && ledger->sampled.count < MOST_TO_BROWSE)
        PUSH(&ledger->sampled, pair);
    if (entry.asked_in == ASKED_JOIN && entry.latest == ANSWER_NO && ledger->rejected.count < MOST_TO_BROWSE)
        PUSH(&ledger->rejected, pair);
}

static void count_withdrawn(struct ledger *ledger, pair_id pair, struct entry entry)
{
    ledger->judged--;
    ledger->judged_in[entry.asked_in]--;
    remove_pair(&ledger->sampled, pair);
    remove_pair(&ledger->rejected, pair);
}

void ledger_record(struct ledger *ledger, pair_id pair, enum answer answer, enum asked_in asked_in)
{
    struct entry old = ledger_find(ledger, pair);
    if (old.latest == answer)
        return;
    struct entry entry = {old.first, answer, old.asked_in};
    if (old.first == ANSWER_NONE) {
        entry = (struct entry){answer, answer, asked_in};
        count_new(ledger, pair, entry);
    } else if (answer == ANSWER_NONE) {
        entry = (struct entry){0};
        count_withdrawn(ledger, pair, old);
    }
    put_entry(ledger, pair, entry, old.first == ANSWER_NONE);
    if (list_for_answer(ledger, old.latest))
        remove_pair(list_for_answer(ledger, old.latest), pair);
    struct pair_list *list = list_for_answer(ledger, answer);
    if (list)
        PUSH(list, pair);
}
