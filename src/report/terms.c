#include "fdj/report/terms.h"

#include <string.h>

const char *terms_decider(enum decider decider)
{
    static const char *const names[] = {[DECIDED_BY_NOBODY] = "",
                                        [DECIDED_BY_JUDGE] = "judge",
                                        [DECIDED_BY_USER] = "user",
                                        [DECIDED_BY_INFERENCE] = "inferred"};
    return names[decider];
}

const char *terms_method(enum method method)
{
    return method == METHOD_PAPER ? "paper" : "ladder";
}

bool terms_is_bound(const struct predicate_view *predicate)
{
    return strpbrk(predicate->threshold.text, "0123456789");
}

char *terms_scaffold(const struct view *view)
{
    struct buffer text = {0};
    for (size_t c = 0; c < view->clause_count; c++) {
        const struct clause_view *clause = &view->clauses[c];
        bool brackets = clause->count > 1 && view->clause_count > 1;
        buffer_printf(&text, "%s%s", c ? " AND " : "", brackets ? "(" : "");
        for (size_t p = 0; p < clause->count; p++)
            buffer_printf(
                &text, "%s%s %s%s", p ? " OR " : "", view->features[clause->predicates[p].feature].name,
                terms_is_bound(&clause->predicates[p]) ? "<= " : "", clause->predicates[p].threshold.text);
        buffer_add_text(&text, brackets ? ")" : "");
    }
    return buffer_take(&text);
}

double terms_cost(const struct spending *spending)
{
    return spending->unpriced_calls ? NAN : spending->usd;
}

struct figure terms_share(const struct view *view, double calls)
{
    return figure_percent(view->pairs ? calls / (double)view->pairs : 0);
}
