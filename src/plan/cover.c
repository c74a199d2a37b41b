#include "fdj/plan/search.h"

#include "fdj/base/memory.h"
#include "fdj/base/numbers.h"

void cost_to_cover(const float *matches, size_t match_count, const float *probe, const bool *known_match,
                   size_t probe_count, double pairs, double *costs)
{
    if (match_count == 0)
        return;
    double *sorted = xcalloc(match_count, sizeof *sorted);
    for (size_t i = 0; i < match_count; i++)
        sorted[i] = matches[i];
    sort_doubles(sorted, match_count);

    size_t *as_close = xcalloc(match_count, sizeof *as_close);
    for (size_t i = 0; i < probe_count; i++)
        if (probe[i] <= sorted[match_count - 1] && !known_match[i])
            as_close[doubles_below(sorted, match_count, probe[i])]++;
    for (size_t i = 1; i < match_count; i++)
        as_close[i] += as_close[i - 1];

    double pairs_each = pairs / (double)GREATER(probe_count, 1);
    for (size_t i = 0; i < match_count; i++)
        costs[i] = pairs_each * (double)as_close[doubles_below(sorted, match_count, matches[i])];
    free(as_close);
    free(sorted);
}
