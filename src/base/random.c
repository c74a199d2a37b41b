/* The generator is xoshiro256** (Blackman and Vigna), with its state taken from a SHA-256 of the stream's
 * name, so that streams of one seed are unrelated. */
#include "fdj/base/random.h"

#include "fdj/base/digest.h"
#include "fdj/base/memory.h"

#include <inttypes.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

struct random random_stream(uint64_t seed, const char *purpose, uint64_t index)
{
    char *name = xformat("%" PRIu64 "/%s/%" PRIu64, seed, purpose, index);
    struct digest digest = digest_bytes(name, strlen(name));
    free(name);
    struct random random;
    for (size_t i = COUNT_OF(random.state); i-- > 0;) {
        random.state[i] = strtoull(digest.hex + 16 * i, NULL, 16);
        digest.hex[16 * i] = '\0';
    }
    return random;
}

static uint64_t rotate(uint64_t value, int bits)
{
    return value << bits | value >> (64 - bits);
}

uint64_t random_next(struct random *random)
{
    uint64_t *state = random->state;
    uint64_t result = rotate(state[1] * 5, 7) * 9;
    uint64_t shifted = state[1] << 17;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 45);
    return result;
}

uint64_t random_below(struct random *random, uint64_t bound)
{
    uint64_t surplus = (0 - bound) % bound;
    uint64_t value = random_next(random);
    while (value < surplus)
        value = random_next(random);
    return value % bound;
}

double random_unit(struct random *random)
{
    return (double)(random_next(random) >> 11) * 0x1p-53;
}

uint32_t *random_permutation(struct random *random, size_t count)
{
    uint32_t *order = xcalloc(count, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        size_t place = random_below(random, i + 1);
        order[i] = order[place];
        order[place] = (uint32_t)i;
    }
    return order;
}

uint64_t random_fresh_seed(void)
{
    uint64_t seed = 0;
    if (getentropy(&seed, sizeof seed) != 0)
        seed = random_mix((uint64_t)time(NULL) << 20 ^ (uint64_t)getpid());
    return seed % 1000000000U;
}
