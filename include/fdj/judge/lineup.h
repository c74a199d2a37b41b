/* A lineup is one request that shows several records of each side and asks which pairs meet the condition.
 * The pairs that the reply names are its picks. A pick is no verdict, and neither is its absence. */
#ifndef FDJ_JUDGE_LINEUP_H
#define FDJ_JUDGE_LINEUP_H

#include "fdj/judge/judge.h"
#include "fdj/plan/lineups.h"

/* `take` is called once for each lineup, in any order. The picks are sorted, distinct and borrowed. An
 * unreadable lineup has none, and says nothing about its pairs. */
struct pick_sink {
    void *context;
    bool (*take)(void *context, size_t index, const struct pair_list *picks, bool readable,
                 struct error *err);
};

/* Asks a model or an answer key; a key picks every match. Replies are remembered, so asking a lineup again is
 * free and gives the same picks. Lineups that share a list should be neighbours, for providers' caches.
 *
 * With `split`, a lineup that is refused, cut off, too long or unreadable is asked again in parts, and a part
 * of one pair becomes a pick, so every lineup ends up readable. Without it, such a lineup is unreadable. */
bool judge_lineups(const struct judge *judge, const struct question *question, const struct lineup *lineups,
                   size_t count, bool split, const struct pick_sink *sink, struct error *err);

/* Estimates: a request takes the fixed tokens, which include an empty reply, plus those of each record. */
double lineup_fixed_tokens(const struct question *question);
double lineup_record_tokens(const struct question *question, enum side side, uint32_t row);

/* Appends a record as a lineup shows it after its label: whole, and without any line break. */
void lineup_add_record(struct buffer *out, const struct table *table, uint32_t row);

/* Reads the reply to a lineup of so many A and B labels; 0 B labels means one list. Each pick is a pair of
 * places in the lists, counted from 0. False, with no picks, if the reply is unreadable. */
bool lineup_read_reply(const char *text, const size_t labels[2], struct pair_list *picks);

#endif
