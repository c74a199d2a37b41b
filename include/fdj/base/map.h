/* Hash tables: numbers to numbers, and strings to dense numbers. Both start as `{0}`. */
#ifndef FDJ_BASE_MAP_H
#define FDJ_BASE_MAP_H

#include "fdj/base/buffer.h"

#include <stdint.h>

/* Any key but UINT64_MAX. */
struct map {
    uint64_t *keys;
    uint32_t *values;
    size_t count, capacity;
};

/* The key's value, or 0 when it is absent. */
uint32_t map_get(const struct map *map, uint64_t key);

/* Where the key's value lives, added as 0 if absent. Valid until the next addition. */
uint32_t *map_slot(struct map *map, uint64_t key);
void map_reserve(struct map *map, size_t count);
void map_dispose(struct map *map);

/* Of 63 bits, so that it and the keys just after it are all valid keys. */
uint64_t hash_bytes(const void *bytes, size_t length);

/* Numbers distinct strings 0, 1, 2... in order of first sight. */
struct dictionary {
    struct map numbers;
    struct buffer texts;
    struct {
        size_t *items;
        size_t count, capacity;
    } starts;
};

#define DICTIONARY_ABSENT UINT32_MAX

uint32_t dictionary_add(struct dictionary *dictionary, const char *text, size_t length);
uint32_t dictionary_find(const struct dictionary *dictionary, const char *text, size_t length);

/* Borrowed until the next addition. */
const char *dictionary_text(const struct dictionary *dictionary, uint32_t number);
size_t dictionary_size(const struct dictionary *dictionary);
void dictionary_dispose(struct dictionary *dictionary);

#endif
