/* Open addressing with linear probing. Keys are stored plus one, so that zeroed memory is empty. */
#include "fdj/base/map.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

#include <string.h>

static size_t place_of(const struct map *map, uint64_t stored)
{
    size_t mask = map->capacity - 1;
    size_t place = random_mix(stored) & mask;
    while (map->keys[place] != 0 && map->keys[place] != stored)
        place = (place + 1) & mask;
    return place;
}

uint32_t map_get(const struct map *map, uint64_t key)
{
    return map->capacity ? map->values[place_of(map, key + 1)] : 0;
}

void map_reserve(struct map *map, size_t count)
{
    if (count * 3 < map->capacity * 2)
        return;
    struct map old = *map;
    map->capacity = 16;
    while (count * 3 >= map->capacity * 2)
        map->capacity *= 2;
    map->keys = xcalloc(map->capacity, sizeof *map->keys);
    map->values = xcalloc(map->capacity, sizeof *map->values);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.keys[i] != 0) {
            size_t place = place_of(map, old.keys[i]);
            map->keys[place] = old.keys[i];
            map->values[place] = old.values[i];
        }
    }
    map_dispose(&old);
}

uint32_t *map_slot(struct map *map, uint64_t key)
{
    map_reserve(map, map->count + 1);
    size_t place = place_of(map, key + 1);
    if (map->keys[place] == 0) {
        map->keys[place] = key + 1;
        map->count++;
    }
    return &map->values[place];
}

void map_dispose(struct map *map)
{
    free(map->keys);
    free(map->values);
    *map = (struct map){0};
}

uint64_t hash_bytes(const void *bytes, size_t length)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    return hash >> 1;
}

static bool entry_is(const struct dictionary *dictionary, uint32_t number, const char *text, size_t length)
{
    size_t start = dictionary->starts.items[number];
    size_t end = number + 1 < dictionary->starts.count ? dictionary->starts.items[number + 1]
                                                       : dictionary->texts.length;
    return end - start == length + 1 && memcmp(dictionary->texts.data + start, text, length) == 0;
}

/* Finds the text's number, or leaves in `*key` the free key for it. Colliding texts take the next key. */
static uint32_t look_up(const struct dictionary *dictionary, const char *text, size_t length, uint64_t *key)
{
    for (*key = hash_bytes(text, length);; ++*key) {
        uint32_t stored = map_get(&dictionary->numbers, *key);
        if (stored == 0)
            return DICTIONARY_ABSENT;
        if (entry_is(dictionary, stored - 1, text, length))
            return stored - 1;
    }
}

uint32_t dictionary_find(const struct dictionary *dictionary, const char *text, size_t length)
{
    uint64_t key = 0;
    return look_up(dictionary, text, length, &key);
}

uint32_t dictionary_add(struct dictionary *dictionary, const char *text, size_t length)
{
    uint64_t key = 0;
    uint32_t number = look_up(dictionary, text, length, &key);
    if (number != DICTIONARY_ABSENT)
        return number;
    PUSH(&dictionary->starts, dictionary->texts.length);
    buffer_add(&dictionary->texts, text, length);
    buffer_add_char(&dictionary->texts, '\0');
    *map_slot(&dictionary->numbers, key) = (uint32_t)dictionary->starts.count;
    return (uint32_t)dictionary->starts.count - 1;
}

const char *dictionary_text(const struct dictionary *dictionary, uint32_t number)
{
    return dictionary->texts.data + dictionary->starts.items[number];
}

size_t dictionary_size(const struct dictionary *dictionary)
{
    return dictionary->starts.count;
}

void dictionary_dispose(struct dictionary *dictionary)
{
    map_dispose(&dictionary->numbers);
    buffer_dispose(&dictionary->texts);
    free(dictionary->starts.items);
    *dictionary = (struct dictionary){0};
}
