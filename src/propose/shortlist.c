/* A field is known by keys: its name, each of its words, and each word together with the match in whose row
 * it stands. Every key that a left field shares with a few right fields is a vote for them. */
#include "shortlist.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"
#include "fdj/feature/search.h"

#include <string.h>

enum {
    MOST_HOLDERS = 8, /* a key of more fields than this tells too little */
    MOST_MATCHES = 32,
    MOST_WORDS = 256, /* of one set */
    NAME_VOTES = 64,
};

struct holder {
    uint32_t field;
    uint32_t previous; /* the key's previous holder plus one, or 0 */
    uint32_t count;    /* of the key's holders up to this one */
};

struct keys {
    uint64_t *items;
    size_t count, capacity;
};

struct field_index {
    const struct pair_list *matches;
    struct map latest; /* from a key to its latest holder, plus one */
    struct {
        struct holder *items;
        size_t count, capacity;
    } holders;
    uint32_t *votes; /* for each right field; zero between calls */
    struct keys keys;
};

/* Of a large set only those words are taken whose hashes end in zeros, so that two sets keep the same ones.
 */
static void add_keys(struct keys *keys, const struct map *words, uint64_t salt)
{
    uint64_t mask = 0;
    while (words->count / (mask + 1) > MOST_WORDS)
        mask = 2 * mask + 1;
    for (size_t i = 0; i < words->capacity; i++)
        if (words->values[i] && (words->keys[i] & mask) == 0)
            PUSH(keys, random_mix(words->keys[i] + salt) >> 1);
}

/* The first key is the name's. */
static void list_keys(struct field_index *index, const struct profile *field, enum side side)
{
    struct buffer name = {0};
    text_fold(&name, field->name, strlen(field->name));
    index->keys.count = 0;
    PUSH(&index->keys, hash_bytes(buffer_text(&name), name.length));
    buffer_dispose(&name);
    add_keys(&index->keys, &field->vocabulary, 0);
    for (size_t i = 0; i < LESSER(index->matches->count, MOST_MATCHES); i++)
        add_keys(&index->keys, &field->row_words[pair_row(index->matches->items[i], side)], i + 1);
}

static void add_holder(struct field_index *index, uint64_t key, uint32_t field)
{
    uint32_t *latest = map_slot(&index->latest, key);
    uint32_t count = *latest ? index->holders.items[*latest - 1].count : 0;
    if (count > MOST_HOLDERS)
        return;
    PUSH(&index->holders, (struct holder){field, *latest, count + 1});
    *latest = (uint32_t)index->holders.count;
}

struct field_index *field_index_new(const struct census *census, const struct progress *progress)
{
    struct field_index *index = xcalloc(1, sizeof *index);
    index->matches = &census->miniature->matches;
    index->votes = xcalloc(census->fields[RIGHT].count, sizeof *index->votes);
    for (uint32_t field = 0; field < census->fields[RIGHT].count && !progress_cancelled(progress); field++) {
        list_keys(index, &census->fields[RIGHT].items[field], RIGHT);
        for (size_t i = 0; i < index->keys.count; i++)
            add_holder(index, index->keys.items[i], field);
    }
    return index;
}

void field_index_free(struct field_index *index)
{
    if (!index)
        return;
    map_dispose(&index->latest);
    free(index->holders.items);
    free(index->votes);
    free(index->keys.items);
    free(index);
}

static void vote(struct field_index *index, uint64_t key, uint32_t votes, struct rows *voted)
{
    uint32_t next = map_get(&index->latest, key);
    if (next && index->holders.items[next - 1].count > MOST_HOLDERS)
        return;
    for (; next; next = index->holders.items[next - 1].previous) {
        uint32_t field = index->holders.items[next - 1].field;
        if (index->votes[field] == 0)
            PUSH(voted, field);
        index->votes[field] += votes;
    }
}

size_t field_index_shortlist(struct field_index *index, const struct profile *left, uint32_t *out)
{
    struct rows voted = {0};
    list_keys(index, left, LEFT);
    for (size_t i = 0; i < index->keys.count; i++)
        vote(index, index->keys.items[i], i == 0 ? NAME_VOTES : 1, &voted);
    size_t count = LESSER(voted.count, SHORTLIST_LENGTH);
    for (size_t chosen = 0; chosen < count; chosen++) {
        out[chosen] = voted.items[0];
        for (size_t i = 1; i < voted.count; i++)
            if (index->votes[voted.items[i]] > index->votes[out[chosen]])
                out[chosen] = voted.items[i];
        index->votes[out[chosen]] = 0;
    }
    for (size_t i = 0; i < voted.count; i++)
        index->votes[voted.items[i]] = 0;
    free(voted.items);
    return count;
}
