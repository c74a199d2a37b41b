/* The words of a lineup. */
#ifndef FDJ_JUDGE_LINEUP_PROMPT_H
#define FDJ_JUDGE_LINEUP_PROMPT_H

#include "fdj/judge/lineup.h"

/* A copy of the rows in the order of their text, which gives away neither scores nor positions. */
struct row_list lineup_order_rows(const struct table *table, const struct row_list *rows);

/* The bytes that the rows' text takes in a lineup. */
size_t lineup_rows_length(const struct table *table, const struct row_list *rows);

/* The side whose records are shorter on average. A list of short names thus opens every lineup that shows it,
 * where a provider's cache can hold it. */
enum side lineup_first_side(const struct question *question, const struct lineup *lineup);

/* Labels each list in the order given. The request's shared bytes reach to the end of the first list. */
void lineup_write_request(const struct question *question, const struct lineup *lineup,
                          struct chat_request *request);

static inline size_t lineup_pair_count(const struct lineup *lineup, bool self)
{
    return self || lineup->rows[RIGHT].count > 0 ? lineup_pairs(lineup) : 0;
}

#endif
