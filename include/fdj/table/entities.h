/* HTML entities, such as "&ouml;" and "&#246;". */
#ifndef FDJ_TABLE_ENTITIES_H
#define FDJ_TABLE_ENTITIES_H

#include "fdj/base/buffer.h"

/* The length of what looks like an entity at the start of `text`, or 0. */
size_t entity_length(const char *text);

/* Appends what an entity stands for, or the entity itself if HTML has no such name. */
void entity_decode(const char *entity, size_t length, struct buffer *out);

/* Appends the text with each entity decoded. */
void entities_decode(const char *text, struct buffer *out);

#endif
