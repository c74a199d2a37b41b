/* What the report says of a sweep. */
#include "page.h"

#include "fdj/base/memory.h"

bool page_has_bound(const struct page *page)
{
    const struct view *view = page->view;
    return view->sweep.active &&
           (page_is_certified(page) ||
            (view->guarantee.state == GUARANTEE_NOT_YET && view->sweep.round_count > 0 &&
             view->sweep.recall_at_least > 0 && view->sweep.recall_at_least < view->settings->recall));
}

void page_add_assumption(struct page *page)
{
    const struct sweep_view *sweep = &page->view->sweep;
    if (!*page->view->guarantee.assumption)
        return;
    PAGE_ADD(page, "assumption", "noticing", figure_promise(sweep->noticing).text);
    PAGE_ADD(page, sweep->trial.state == TRIAL_PASSED ? "assumption-tried" : "assumption-untried", "noticed",
             COUNT_TEXT(sweep->trial.noticed), "planted", COUNT_TEXT(sweep->trial.planted));
}

void page_add_sweep_steps(struct page *page)
{
    const struct view *view = page->view;
    const struct sweep_view *sweep = &view->sweep;
    if (view->calls_in[ASKED_PICK] || !isnan(sweep->noticing))
        page_add(page, "methods-lineups");
    if (sweep->known.given)
        PAGE_ADD(page, "methods-known", "given",
                 figure_counted((double)sweep->known.given, "pair", "pairs").text, "rejected",
                 COUNT_TEXT(sweep->known.rejected), "more", COUNT_TEXT(sweep->known.more));
    if (sweep->round_count)
        PAGE_ADD(page, "methods-rounds", "rounds",
                 figure_counted((double)sweep->round_count, "round", "rounds").text, "hits",
                 figure_counted((double)sweep->hits, "new match", "new matches").text);
    if (sweep->second.on && sweep->second.asked) {
        char *from = sweep->second.model ? xformat(" from %s", sweep->second.model) : NULL;
        PAGE_ADD(page, "methods-second", "which",
                 view->settings->second_opinion == SECOND_ALL ? "All" : "Surprising", "from", from,
                 "disputed", COUNT_TEXT(sweep->disputed));
        free(from);
    }
}

void page_add_bound_sentences(struct page *page)
{
    const struct view *view = page->view;
    if (!page_is_certified(page))
        PAGE_ADD(page, "methods-short", "target", figure_promise(view->settings->recall).text);
    PAGE_ADD(page, view->sweep.looks_up ? "methods-bound-of-rows" : "methods-bound", "recall",
             figure_recall(view->sweep.recall_at_least).text, "confidence",
             figure_promise(1 - view->guarantee.delta).text);
    page_add_assumption(page);
}

static void add_checks_of_judge(struct page *page)
{
    const struct sweep_view *sweep = &page->view->sweep;
    if (sweep->trial.state == TRIAL_FAILED)
        PAGE_ADD(page, "certificate-trial-failed", "failure", sweep->trial.failure);
    if (sweep->trial.state == TRIAL_PASSED)
        PAGE_ADD(page, "certificate-trial", "noticed", COUNT_TEXT(sweep->trial.noticed), "planted",
                 COUNT_TEXT(sweep->trial.planted), "most_pairs", COUNT_TEXT(sweep->trial.most_pairs), "blind",
                 COUNT_TEXT(sweep->trial.blind));
    if (sweep->second.asked)
        PAGE_ADD(page, "certificate-second", "asked", COUNT_TEXT(sweep->second.asked), "rejected",
                 COUNT_TEXT(sweep->second.rejected), "consequence",
                 sweep->second.dropped
                     ? "That is too many, or too few were checked, so second opinions were turned off."
                     : "");
}

void page_add_sweep_facts(struct page *page)
{
    const struct view *view = page->view;
    const struct sweep_view *sweep = &view->sweep;
    if (page_has_bound(page))
        PAGE_ADD(page, "certificate-bound", "recall", figure_recall(sweep->recall_at_least).text, "found",
                 COUNT_TEXT(sweep->found), "unit", sweep->looks_up ? "records’ partners" : "matches",
                 "missing", COUNT_TEXT(sweep->missing_at_most));
    if (*view->guarantee.assumption)
        PAGE_ADD(page, "certificate-assumption", "assumption", view->guarantee.assumption);
    add_checks_of_judge(page);
    if (sweep->known.given)
        PAGE_ADD(page, "certificate-known", "given", COUNT_TEXT(sweep->known.given), "rejected",
                 COUNT_TEXT(sweep->known.rejected), "more", COUNT_TEXT(sweep->known.more));
}

void page_add_rounds(struct page *page)
{
    const struct sweep_view *sweep = &page->view->sweep;
    if (sweep->round_count)
        page_add(page, "rounds");
    for (size_t i = 0; i < sweep->round_count; i++) {
        const struct round_tally *round = &sweep->rounds[i];
        bool alone = round->kind == ROUND_PAIRS;
        PAGE_ADD(page, "round", "number", COUNT_TEXT(i + 1), "kind", alone ? "alone" : "in lineups", "share",
                 figure_percent(round->share).text, "hits", COUNT_TEXT(round->hits), "found",
                 COUNT_TEXT(round->found_since), "noticing",
                 alone ? "none needed" : figure_promise(round->noticing).text);
    }
    if (sweep->round_count)
        page_add(page, "table-end");
    if (sweep->round_open)
        page_add(page, "round-open");
}
