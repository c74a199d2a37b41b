/* Putting users' text into prompts, and getting JSON out of replies. */
#ifndef FDJ_MODEL_PROMPT_H
#define FDJ_MODEL_PROMPT_H

#include "fdj/base/buffer.h"

struct cJSON;

/* Appends `text` between <tag> and </tag>, such that nothing in it can close the tag or open another.
 * Past `limit` bytes the middle is left out and marked so; returns true if that happened. */
bool prompt_add_data(struct buffer *out, const char *tag, const char *text, size_t limit);

/* Appends a reply as valid UTF-8, trimmed and without its thinking blocks; returns true if it had any. */
bool reply_add_visible(struct buffer *out, const char *text);

/* The JSON object or array in a reply, past code fences and chatter; NULL if none. The caller deletes it. */
struct cJSON *reply_json(const char *text);

#endif
