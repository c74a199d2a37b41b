/* The condition and the two records of a question about one pair, shortened where they must be. */
#ifndef FDJ_JUDGE_PAIR_PROMPT_H
#define FDJ_JUDGE_PAIR_PROMPT_H

#include "fdj/judge/judge.h"

/* Bytes. A longer record is shortened for every model. */
#define LONGEST_RECORD 1000000

/* One pair as one model is shown it. Each pair starts whole, whatever happened to others, so that its
 * question does not depend on the order in which replies arrive. */
struct shown_pair {
    struct model_client *client;
    enum model_role role;
    const struct question *question;
    pair_id pair;
    uint32_t limit; /* the bytes kept of each record; 0 until the model turns the question down as too long */
};

/* The length of the {left} or {right} that `text` starts with, or 0. If there is one, sets `*side`. */
size_t placeholder_at(const char *text, enum side *side);

/* The bytes that table_add_record writes. */
size_t record_length(const struct table *table, uint32_t row);

/* Appends the condition with two texts as its records. A text over `limit` bytes loses its middle. */
void add_condition_and_records(struct buffer *out, const char *condition, const char *const records[2],
                               size_t limit);

void shown_pair_add(struct buffer *out, const struct shown_pair *shown);

/* The bytes kept of each record, or 0 if both are whole. */
size_t shown_pair_cut(const struct shown_pair *shown);

/* Lowers the limit after a request was too long. `other_bytes` is the rest of the prompt, and `reply_room` is
 * in tokens. False if the records cannot usefully be made shorter. */
bool shown_pair_shorten(struct shown_pair *shown, struct overflow overflow, size_t other_bytes,
                        unsigned reply_room);

/* Tells the user if the tables hold records that will probably be shortened. It costs nothing. */
void warn_of_long_records(struct model_client *client, enum model_role role, const struct question *question,
                          bool allow_shortened);

#endif
