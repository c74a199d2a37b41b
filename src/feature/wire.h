/* The bytes of a frozen feature: whole numbers in base 128, low digits first, and texts after their length.
 */
#ifndef FDJ_FEATURE_WIRE_H
#define FDJ_FEATURE_WIRE_H

#include "fdj/base/buffer.h"

#include <stdint.h>

void wire_add_number(struct buffer *out, uint64_t number);
void wire_add_numbers(struct buffer *out, const uint32_t *numbers, size_t count);
void wire_add_text(struct buffer *out, const char *text);

/* Once `damaged`, it yields only zeros and empty texts, so that callers need check just once. */
struct wire {
    const unsigned char *at, *end;
    bool damaged;
};

uint64_t wire_number(struct wire *in, uint64_t most);
void wire_numbers(struct wire *in, uint32_t *numbers, size_t count, uint32_t most);

/* How many things follow, each of at least one byte, so that damage cannot ask for much memory. */
uint32_t wire_count(struct wire *in);

/* True if at least `length` more bytes follow; if not, the wire is damaged. */
bool wire_holds(struct wire *in, uint64_t length);

/* Borrowed, or NULL if damaged. */
const void *wire_bytes(struct wire *in, uint64_t length);

/* The caller frees it. */
char *wire_text(struct wire *in);

/* Ends the bytes from `start` on with their checksum. */
void wire_seal(struct buffer *out, size_t start);

/* Reads what wire_seal ended. */
struct wire wire_open(const char *bytes, size_t length);

#endif
