#include "ledger.h"

#include "fdj/base/memory.h"
#include "fdj/base/parallel.h"

#include <assert.h>
#include <string.h>

#define MOST_TO_BROWSE 50000

/* A slot, with its share of the free ones, takes about as much room as this many bits. */
#define BITS_PER_ENTRY 80
#define FIRST_CAPACITY 8
#define SMALL_CAPACITY 128 /* below it, room matters less than the time to grow */
#define BANDS 512

struct __attribute__((packed)) ledger_slot {
    uint32_t key; /* the right row plus one; 0 if the slot is free */
    uint8_t entry;
};

struct ledger ledger_for(struct pair_space space)
{
    return (struct ledger){.space = space, .rows = xcalloc(space.rows[LEFT], sizeof(struct ledger_row))};
}

void ledger_dispose(struct ledger *ledger)
{
    for (uint32_t row = 0; ledger->rows && row < ledger->space.rows[LEFT]; row++) {
        free(ledger->rows[row].slots);
        free(ledger->rows[row].rejections);
    }
    free(ledger->rows);
    free(ledger->yes_positions.items);
    pair_list_dispose(&ledger->yeses);
    pair_list_dispose(&ledger->undecided);
    pair_list_dispose(&ledger->sampled);
    pair_list_dispose(&ledger->rejected);
    *ledger = (struct ledger){0};
}

static uint8_t pack_entry(struct entry entry)
{
    return (uint8_t)(entry.first | entry.latest << 2 | entry.asked_in << 4);
}

static struct entry unpack_entry(unsigned packed)
{
    return (struct entry){packed & 3, packed >> 2 & 3, packed >> 4};
}

static size_t home_of(const struct ledger_row *row, uint32_t key)
{
    return (size_t)((random_mix(key) >> 32) * row->capacity >> 32);
}

/* The key's slot, or the free one that it would take. */
static struct ledger_slot *slot_of(const struct ledger_row *row, uint32_t key)
{
    size_t index = home_of(row, key);
    while (row->slots[index].key != 0 && row->slots[index].key != key)
        index = index + 1 < row->capacity ? index + 1 : 0;
    return &row->slots[index];
}

static void grow_row(struct ledger_row *row)
{
    struct ledger_row old = *row;
    uint64_t factor = old.capacity < SMALL_CAPACITY ? 4 : 2;
    row->capacity = (uint32_t)CLAMP(factor * old.capacity, FIRST_CAPACITY, UINT32_MAX);
    row->slots = xcalloc(row->capacity, sizeof *row->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].key != 0)
            *slot_of(row, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

static void put_slot(struct ledger_row *row, uint32_t right, struct entry entry)
{
    if (row->count >= row->capacity - row->capacity / 4)
        grow_row(row);
    struct ledger_slot *slot = slot_of(row, right + 1);
    row->count += slot->key == 0;
    *slot = (struct ledger_slot){right + 1, pack_entry(entry)};
}

void ledger_expect(const struct ledger *ledger, pair_id pair)
{
    const struct ledger_row *row = &ledger->rows[pair_row(pair, LEFT)];
    if (row->slots)
        __builtin_prefetch(&row->slots[home_of(row, pair_row(pair, RIGHT) + 1)]);
}

struct entry ledger_find(const struct ledger *ledger, pair_id pair)
{
    const struct ledger_row *row = &ledger->rows[pair_row(pair, LEFT)];
    uint32_t right = pair_row(pair, RIGHT);
    if (row->rejections && row->rejections[right / 8] >> right % 8 & 1)
        return (struct entry){ANSWER_NO, ANSWER_NO, ASKED_JOIN};
    return unpack_entry(row->slots ? slot_of(row, right + 1)->entry : 0);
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
        put_slot(row, right, entry);
}

/* Returns the index that the pair had, which is the list's count if it is absent. */
static size_t remove_pair(struct pair_list *list, pair_id pair)
{
    for (size_t i = list->count; i-- > 0;) {
        if (list->items[i] == pair) {
            memmove(&list->items[i], &list->items[i + 1], (--list->count - i) * sizeof pair);
            return i;
        }
    }
    return list->count;
}

static void remove_yes(struct ledger *ledger, pair_id pair)
{
    size_t index = remove_pair(&ledger->yeses, pair);
    uint64_t *positions = ledger->yes_positions.items;
    memmove(positions + index, positions + index + 1,
            (--ledger->yes_positions.count - index) * sizeof *positions);
}

static void count_new(struct ledger *ledger, pair_id pair, struct entry entry)
{
    ledger->judged++;
    ledger->judged_in[entry.asked_in]++;
    if (entry.asked_in == ASKED_SAMPLE && ledger->sampled.count < MOST_TO_BROWSE)
        PUSH(&ledger->sampled, pair);
    bool was_likely =
        entry.asked_in == ASKED_JOIN || entry.asked_in == ASKED_SEARCH || entry.asked_in == ASKED_PICK;
    if (was_likely && entry.latest == ANSWER_NO && ledger->rejected.count < MOST_TO_BROWSE)
        PUSH(&ledger->rejected, pair);
}

static void count_withdrawn(struct ledger *ledger, pair_id pair, struct entry entry)
{
    ledger->judged--;
    ledger->judged_in[entry.asked_in]--;
    remove_pair(&ledger->sampled, pair);
    remove_pair(&ledger->rejected, pair);
}

/* The half of recording that concerns the pair alone. Returns its entry before. */
static struct entry swap_entry(struct ledger *ledger, struct recording verdict)
{
    struct entry old = ledger_find(ledger, verdict.pair);
    struct entry entry = {old.first, verdict.answer, old.asked_in};
    if (old.first == ANSWER_NONE)
        entry = (struct entry){verdict.answer, verdict.answer, verdict.asked_in};
    else if (verdict.answer == ANSWER_NONE)
        entry = (struct entry){0};
    ledger->rows[pair_row(verdict.pair, LEFT)].judged +=
        (uint32_t)((entry.first != ANSWER_NONE) - (old.first != ANSWER_NONE));
    if (old.latest != verdict.answer)
        put_entry(ledger, verdict.pair, entry, old.first == ANSWER_NONE);
    return old;
}

/* The half that must be done in the order of the verdicts. */
static void update_lists(struct ledger *ledger, struct recording verdict, struct entry old)
{
    uint64_t position = ledger->recorded++;
    ledger->checksum += random_mix(random_mix(verdict.pair) + verdict.answer);
    if (old.latest == verdict.answer)
        return;
    if (old.first == ANSWER_NONE)
        count_new(ledger, verdict.pair, (struct entry){verdict.answer, verdict.answer, verdict.asked_in});
    else if (verdict.answer == ANSWER_NONE)
        count_withdrawn(ledger, verdict.pair, old);
    if (old.latest == ANSWER_YES)
        remove_yes(ledger, verdict.pair);
    if (old.latest == ANSWER_UNDECIDED)
        remove_pair(&ledger->undecided, verdict.pair);
    if (verdict.answer == ANSWER_UNDECIDED)
        PUSH(&ledger->undecided, verdict.pair);
    if (verdict.answer == ANSWER_YES) {
        PUSH(&ledger->yeses, verdict.pair);
        PUSH(&ledger->yes_positions, position);
    }
}

void ledger_record(struct ledger *ledger, pair_id pair, enum answer answer, enum asked_in asked_in)
{
    struct recording verdict = {pair, answer, asked_in};
    update_lists(ledger, verdict, swap_entry(ledger, verdict));
}

void ledger_revise(struct ledger *ledger, pair_id pair, enum answer answer)
{
    assert(answer == ANSWER_NO || answer == ANSWER_UNDECIDED);
    uint64_t checksum = ledger->checksum;
    ledger_record(ledger, pair, answer, ledger_find(ledger, pair).asked_in);
    ledger->recorded--;
    ledger->checksum = checksum;
}

/* Verdicts sorted into bands of neighbouring left rows. A band fits the cache, and no two touch the same row,
 * so they can be recorded in parallel. */
struct banding {
    struct ledger *ledger;
    unsigned shift; /* from a row to its band */
    size_t starts[BANDS + 1];
    struct recording *verdicts;
    uint8_t *old_entries;
};

static size_t band_of(const struct banding *banding, pair_id pair)
{
    return pair_row(pair, LEFT) >> banding->shift;
}

static void sort_into_bands(struct banding *banding, const struct recording *verdicts, size_t count)
{
    while (banding->ledger->space.rows[LEFT] >> banding->shift >= BANDS)
        banding->shift++;
    for (size_t i = 0; i < count; i++)
        banding->starts[band_of(banding, verdicts[i].pair)]++;
    for (size_t band = 1; band <= BANDS; band++)
        banding->starts[band] += banding->starts[band - 1];
    for (size_t i = count; i-- > 0;)
        banding->verdicts[--banding->starts[band_of(banding, verdicts[i].pair)]] = verdicts[i];
}

static void swap_band(void *context, size_t band, unsigned worker __attribute__((unused)))
{
    const struct banding *banding = context;
    for (size_t i = banding->starts[band]; i < banding->starts[band + 1]; i++)
        banding->old_entries[i] = pack_entry(swap_entry(banding->ledger, banding->verdicts[i]));
}

void ledger_record_all(struct ledger *ledger, const struct recording *verdicts, size_t count)
{
    struct banding banding = {ledger, .verdicts = xrealloc(NULL, count, sizeof *banding.verdicts),
                              .old_entries = xcalloc(count, sizeof *banding.old_entries)};
    sort_into_bands(&banding, verdicts, count);
    parallel_for(BANDS, swap_band, &banding, NULL);
    for (size_t i = 0; i < count; i++) {
        size_t index = banding.starts[band_of(&banding, verdicts[i].pair)]++;
        update_lists(ledger, verdicts[i], unpack_entry(banding.old_entries[index]));
    }
    free(banding.old_entries);
    free(banding.verdicts);
}
