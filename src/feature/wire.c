#include "wire.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"

#include <string.h>

enum {
    LONGEST_NUMBER = 10,
    SEAL_SIZE = 8,
};

static unsigned char *put_number(unsigned char *at, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *at++ = (unsigned char)(number | 0x80);
    *at++ = (unsigned char)number;
    return at;
}

void wire_add_number(struct buffer *out, uint64_t number)
{
    unsigned char bytes[LONGEST_NUMBER];
    buffer_add(out, bytes, (size_t)(put_number(bytes, number) - bytes));
}

void wire_add_numbers(struct buffer *out, const uint32_t *numbers, size_t count)
{
    unsigned char bytes[1024];
    for (size_t i = 0; i < count;) {
        unsigned char *at = bytes;
        while (i < count && at + LONGEST_NUMBER <= bytes + sizeof bytes)
            at = put_number(at, numbers[i++]);
        buffer_add(out, bytes, (size_t)(at - bytes));
    }
}

void wire_add_text(struct buffer *out, const char *text)
{
    wire_add_number(out, strlen(text));
    buffer_add_text(out, text);
}

static void mark_damaged(struct wire *in)
{
    in->damaged = true;
    in->at = in->end;
}

uint64_t wire_number(struct wire *in, uint64_t most)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && in->at < in->end && !in->damaged; shift += 7) {
        unsigned char byte = *in->at++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (number > most)
            break;
        if (byte < 0x80)
            return number;
    }
    mark_damaged(in);
    return 0;
}

void wire_numbers(struct wire *in, uint32_t *numbers, size_t count, uint32_t most)
{
    for (size_t i = 0; i < count; i++)
        numbers[i] = (uint32_t)wire_number(in, most);
}

bool wire_holds(struct wire *in, uint64_t length)
{
    if (length > (uint64_t)(in->end - in->at))
        mark_damaged(in);
    return !in->damaged;
}

uint32_t wire_count(struct wire *in)
{
    uint64_t count = wire_number(in, INT32_MAX);
    return wire_holds(in, count) ? (uint32_t)count : 0;
}

const void *wire_bytes(struct wire *in, uint64_t length)
{
    if (!wire_holds(in, length))
        return NULL;
    in->at += length;
    return in->at - length;
}

char *wire_text(struct wire *in)
{
    size_t length = wire_count(in);
    const char *bytes = wire_bytes(in, length);
    return bytes ? xstrndup(bytes, length) : xstrdup("");
}

static uint64_t word_at(const unsigned char *bytes, size_t length)
{
    uint64_t word = 0;
    for (size_t i = 0; i < length; i++)
        word |= (uint64_t)bytes[i] << (8 * i);
    return word;
}

/* It guards against accidents only, and SHA-256 would take most of the time of opening a session. */
static uint64_t checksum(const unsigned char *bytes, size_t length)
{
    uint64_t sum = random_mix(length + 1);
    for (size_t at = 0; at < length; at += sizeof sum)
        sum = random_mix(sum ^ word_at(bytes + at, LESSER(sizeof sum, length - at)));
    return sum;
}

void wire_seal(struct buffer *out, size_t start)
{
    uint64_t sum = checksum((const unsigned char *)out->data + start, out->length - start);
    for (unsigned i = 0; i < SEAL_SIZE; i++)
        buffer_add_char(out, (char)(sum >> (8 * i)));
}

struct wire wire_open(const char *bytes, size_t length)
{
    const unsigned char *start = (const unsigned char *)bytes;
    if (length < SEAL_SIZE)
        return (struct wire){start, start, true};
    const unsigned char *seal = start + length - SEAL_SIZE;
    return (struct wire){start, seal, word_at(seal, SEAL_SIZE) != checksum(start, length - SEAL_SIZE)};
}
