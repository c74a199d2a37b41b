/* Lists of pairs as bytes: for each pair, how far its left row and then its right row lie from those of the
 * pair before, as zigzag LEB128 numbers. Neighbouring pairs take two bytes. */
#ifndef FDJ_STORE_PACKING_H
#define FDJ_STORE_PACKING_H

#include "fdj/base/buffer.h"
#include "fdj/base/pair.h"

void pairs_pack(const struct pair_list *pairs, struct buffer *out);

/* Replaces the list's contents. False if the bytes are malformed. */
bool pairs_unpack(const struct buffer *packed, struct pair_list *pairs);

#endif
