/* The report's account of the filter: its clauses, and every feature that was considered. */
#include "page.h"

#include "fdj/base/memory.h"

#include <stdio.h>

/* A bar's length as a CSS percentage. Anything above nothing stays visible. */
static struct figure bar(double part, double whole)
{
    struct figure length;
    snprintf(length.text, sizeof length.text, "%.1f%%",
             part > 0 && whole > 0 ? CLAMP(100 * part / whole, 1.5, 100) : 0);
    return length;
}

static void add_spread(struct page *page, size_t clause)
{
    struct spread spread = {0};
    work_spread(page->work, clause, &spread);
    if (spread.count == 0)
        return;
    double most_matches = 0;
    double most_pairs = 0;
    for (size_t i = 0; i < spread.count; i++) {
        most_matches = fmax(most_matches, spread.bins[i].matches);
        most_pairs = fmax(most_pairs, spread.bins[i].pairs);
    }
    if (page->view->clauses[clause].count > 1)
        page_add(page, "spread-in-step");
    PAGE_ADD(page, "spread", "feature",
             page->view->features[page->view->clauses[clause].predicates[0].feature].name);
    for (size_t i = 0; i < spread.count; i++) {
        if (i == spread.passing)
            page_add(page, "spread-threshold");
        PAGE_ADD(page, "spread-bin", "side", i < spread.passing ? "kept" : "cut", "up_to",
                 spread.bins[i].up_to.text, "matches", COUNT_TEXT(spread.bins[i].matches), "matches_bar",
                 bar(spread.bins[i].matches, most_matches).text, "pairs", COUNT_TEXT(spread.bins[i].pairs),
                 "pairs_bar", bar(spread.bins[i].pairs, most_pairs).text);
    }
    page_add(page, "table-end");
}

static void add_clause(struct page *page, size_t index)
{
    const struct view *view = page->view;
    const struct clause_view *clause = &view->clauses[index];
    PAGE_ADD(page, "clause", "number", COUNT_TEXT(index + 1));
    for (size_t i = 0, shown = 0; i < clause->count; i++) {
        const struct feature_view *feature = &view->features[clause->predicates[i].feature];
        if (!terms_is_idle(clause, i))
            PAGE_ADD(page, "predicate", "or", shown++ ? "or" : "", "name", feature->name, "sign",
                     terms_is_bound(&clause->predicates[i]) ? "≤ " : "", "threshold",
                     clause->predicates[i].threshold.text, "description", feature->description);
    }
    for (size_t i = 0; i < clause->count; i++)
        if (terms_is_idle(clause, i))
            PAGE_ADD(page, "predicate-idle", "name", view->features[clause->predicates[i].feature].name);
    PAGE_ADD(page, "clause-figures", "passes", figure_percent(clause->passes).text, "keeps",
             COUNT_TEXT(clause->keeps), "matches", COUNT_TEXT(view->scaffold_matches), "pinned",
             clause->pinned ? "Its threshold was set by hand." : "");
    add_spread(page, index);
    page_add(page, "clause-end");
}

static void add_cover(struct page *page, const struct cover *cover)
{
    unsigned tallest = 0;
    for (size_t i = 0; i < COVER_BINS; i++)
        tallest = GREATER(tallest, cover->bins[i]);
    page_add(page, "cover");
    for (size_t i = 0; i < COVER_BINS; i++)
        PAGE_ADD(page, "cover-bin", "height", bar(cover->bins[i], tallest).text, "matches",
                 COUNT_TEXT(cover->bins[i]));
    PAGE_ADD(page, "cover-end", "median", COUNT_TEXT(cover->median), "worst", COUNT_TEXT(cover->worst));
}

static void add_feature(struct page *page, const struct feature_view *feature)
{
    static const char *const states[] = {
        [FEATURE_PENDING] = "proposed", [FEATURE_ACCEPTED] = "not needed", [FEATURE_VETOED] = "vetoed"};
    static const char *const origins[] = {[ORIGIN_BUILTIN] = "proposed by fdj",
                                          [ORIGIN_MODEL] = "proposed by a model",
                                          [ORIGIN_USER] = "written by hand"};
    PAGE_ADD(page, "feature", "name", feature->name, "description", feature->description, "definition",
             feature->definition, "problem", feature->problem, "state",
             feature->in_scaffold ? "in the filter" : states[feature->state], "origin",
             origins[feature->origin], "edited", feature->edited ? ", edited by hand" : "");
    if (feature->feature && page->view->sample_matches)
        add_cover(page, &feature->alone);
    else
        page_add(page, "cover-unmeasured");
}

void page_add_decomposition(struct page *page)
{
    const struct view *view = page->view;
    page_add(page, "filter");
    if (view->guarantee.exhaustive || view->clause_count == 0) {
        page_add(page, view->guarantee.exhaustive ? "filter-unused" : "filter-none");
    } else {
        PAGE_ADD(page, page->view->sweep.active ? "filter-intro-sweep" : "filter-intro", "passes",
                 figure_percent(view->passes).text, "by_hand",
                 view->by_hand ? "The rules were arranged by hand." : "");
        for (size_t i = 0; i < view->clause_count; i++)
            add_clause(page, i);
    }
    if (view->feature_count) {
        PAGE_ADD(page, "features", "matches", COUNT_TEXT(view->sample_matches));
        for (int used = 1; used >= 0; used--)
            for (size_t i = 0; i < view->feature_count; i++)
                if (view->features[i].in_scaffold == used)
                    add_feature(page, &view->features[i]);
        page_add(page, "table-end");
    }
    page_add(page, "section-end");
}
