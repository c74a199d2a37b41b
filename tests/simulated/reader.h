/* What the simulated model replies to a prompt. */
#ifndef FDJ_TESTS_READER_H
#define FDJ_TESTS_READER_H

#include "simulated/simulated.h"

struct reader;

struct reader *reader_new(struct tables tables, const struct pair_list *matches,
                          const struct simulated_options *options);
void reader_free(struct reader *reader);

bool reader_is_match(const struct reader *reader, pair_id pair);

/* Appends the reply to `prompt`, which holds all messages, and returns what kind of question it was. */
enum simulated_kind reader_reply(const struct reader *reader, const char *prompt, bool wants_json,
                                 struct buffer *reply);

#endif
