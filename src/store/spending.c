/* The running totals of calls, tokens and dollars. */
#include "database.h"

#include <math.h>

static const char *const purpose_names[PURPOSE_COUNT] = {"labelling", "construction", "inference",
                                                         "refinement"};

/* A server may claim any number of tokens, and a total must stay an integer that can be loaded again. */
static struct parameter tally(uint64_t count)
{
    return db_integer((int64_t)LESSER(count, (uint64_t)1 << 53));
}

bool store_add_spending(struct store *store, enum purpose purpose, const struct spending *spending,
                        struct error *err)
{
    return db_write(
        store,
        "INSERT INTO spending VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (purpose) DO UPDATE SET "
        "calls = calls + ?2, input_tokens = min(input_tokens + ?3, 1 << 53), "
        "output_tokens = min(output_tokens + ?4, 1 << 53), unpriced_calls = unpriced_calls + ?5, "
        "usd = usd + ?6",
        PARAMETERS(db_text(purpose_names[purpose]), tally(spending->calls), tally(spending->input_tokens),
                   tally(spending->output_tokens), tally(spending->unpriced_calls), db_real(spending->usd)),
        err);
}

bool store_get_spending(struct store *store, struct spending totals[PURPOSE_COUNT], struct error *err)
{
    for (size_t purpose = 0; purpose < PURPOSE_COUNT; purpose++)
        totals[purpose] = (struct spending){0};
    struct query query = query_start(
        store, "SELECT purpose, calls, input_tokens, output_tokens, unpriced_calls, usd FROM spending", NULL);
    while (query_next(&query)) {
        struct spending *total = &totals[query_choice(&query, 0, purpose_names, PURPOSE_COUNT)];
        total->calls = query_count(&query, 1, INT64_MAX);
        total->input_tokens = query_count(&query, 2, INT64_MAX);
        total->output_tokens = query_count(&query, 3, INT64_MAX);
        total->unpriced_calls = query_count(&query, 4, INT64_MAX);
        total->usd = sqlite3_column_double(query.statement, 5);
        query_require(&query, isfinite(total->usd) && total->usd >= 0);
    }
    return query_end(&query, "spending", err);
}
