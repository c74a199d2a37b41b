/* A reply as the session keeps it: the model's words, and in brackets what an auditor should know of them. */
#ifndef FDJ_JUDGE_STORED_REPLY_H
#define FDJ_JUDGE_STORED_REPLY_H

#include "fdj/judge/judge.h"

/* `cut` is the bytes kept of each record, or 0 if both were whole. The caller frees the text. */
char *stored_reply(const struct chat_reply *reply, size_t cut, bool no_left_undecided);

#endif
