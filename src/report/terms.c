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

bool terms_is_bound(const struct predicate_view *predicate)
{
    return strpbrk(predicate->threshold.text, "0123456789");
}

static bool passes_nothing(const struct predicate_view *predicate)
{
    return text_equal(predicate->threshold.text, "never");
}

bool terms_is_idle(const struct clause_view *clause, size_t place)
{
    for (size_t i = 0; i < clause->count; i++)
        if (!passes_nothing(&clause->predicates[i]))
            return passes_nothing(&clause->predicates[place]);
    return false;
}

static void add_clause(struct buffer *text, const struct view *view, const struct clause_view *clause)
{
    struct buffer alternatives = {0};
    size_t count = 0;
    for (size_t i = 0; i < clause->count; i++) {
        const struct predicate_view *predicate = &clause->predicates[i];
        if (!terms_is_idle(clause, i))
            buffer_printf(&alternatives, "%s%s %s%s", count++ ? " OR " : "",
                          view->features[predicate->feature].name, terms_is_bound(predicate) ? "<= " : "",
                          predicate->threshold.text);
    }
    buffer_printf(text, count > 1 && view->clause_count > 1 ? "(%s)" : "%s", buffer_text(&alternatives));
    buffer_dispose(&alternatives);
}

char *terms_scaffold(const struct view *view)
{
    struct buffer text = {0};
    for (size_t c = 0; c < view->clause_count; c++) {
        buffer_add_text(&text, c ? " AND " : "");
        add_clause(&text, view, &view->clauses[c]);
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

bool terms_judge_is_simulated(const struct view *view)
{
    return view->settings->judge == JUDGE_MODEL && text_equal(view->settings->judge_name, "simulated-model");
}
