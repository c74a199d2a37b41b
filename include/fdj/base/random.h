/* Seeded random streams. Saved sessions replay their draws, so the sequences must never change. */
#ifndef FDJ_BASE_RANDOM_H
#define FDJ_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

struct random {
    uint64_t state[4];
};

/* A stream of its own for each seed, purpose and index. */
struct random random_stream(uint64_t seed, const char *purpose, uint64_t index);
uint64_t random_next(struct random *random);

/* Exactly uniform in [0, bound), for bound > 0. */
uint64_t random_below(struct random *random, uint64_t bound);

/* Uniform in [0, 1). */
double random_unit(struct random *random);

/* The numbers 0 .. count-1 in random order, owned by the caller. */
uint32_t *random_permutation(struct random *random, size_t count);

/* A seed from the system, short enough to retype. */
uint64_t random_fresh_seed(void);

/* Scrambles a number, for hashing. */
static inline uint64_t random_mix(uint64_t value)
{
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

#endif
