#include "packing.h"

#include "fdj/base/memory.h"

enum {
    STEP_BYTES = 5, /* the most that one step takes */
};

static unsigned char *pack_step(unsigned char *out, uint32_t from, uint32_t to)
{
    uint64_t code = to >= from ? 2 * (uint64_t)(to - from) : 2 * (uint64_t)(from - to) - 1;
    for (; code >= 0x80; code >>= 7)
        *out++ = (unsigned char)(code | 0x80);
    *out++ = (unsigned char)code;
    return out;
}

void pairs_pack(const struct pair_list *pairs, struct buffer *out)
{
    unsigned char *bytes = xrealloc(NULL, pairs->count + 1, 2 * STEP_BYTES);
    unsigned char *end = bytes;
    pair_id previous = 0;
    for (size_t i = 0; i < pairs->count; previous = pairs->items[i++])
        for (enum side side = LEFT; side <= RIGHT; side++)
            end = pack_step(end, pair_row(previous, side), pair_row(pairs->items[i], side));
    buffer_add(out, bytes, (size_t)(end - bytes));
    free(bytes);
}

static bool unpack_step(const struct buffer *packed, size_t *at, int64_t *row)
{
    int64_t code = 0;
    for (int i = 0; i < STEP_BYTES && *at < packed->length; i++) {
        unsigned char byte = (unsigned char)packed->data[(*at)++];
        code |= (int64_t)(byte & 0x7F) << (7 * i);
        if (byte < 0x80) {
            *row += code % 2 ? -(code + 1) / 2 : code / 2;
            return *row >= 0 && *row <= UINT32_MAX;
        }
    }
    return false;
}

bool pairs_unpack(const struct buffer *packed, struct pair_list *pairs)
{
    pairs->count = 0;
    int64_t left = 0;
    int64_t right = 0;
    for (size_t at = 0; at < packed->length;) {
        if (!unpack_step(packed, &at, &left) || !unpack_step(packed, &at, &right))
            return false;
        PUSH(pairs, pair_of((uint32_t)left, (uint32_t)right));
    }
    return true;
}
