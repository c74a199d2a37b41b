/* The report's methods paragraph and certificate. Each sentence is chosen by what really happened. */
#include "page.h"

#include "fdj/base/file.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_certified(const struct view *view)
{
    return view->guarantee.state == GUARANTEE_CERTIFIED;
}

static struct figure risk(const struct view *view)
{
    struct figure percent;
    snprintf(percent.text, sizeof percent.text, "%g%%", 100 * view->guarantee.delta);
    return percent;
}

static void add_who_judged(struct page *page)
{
    static const char *const judges[] = {
        [JUDGE_MODEL] = "methods-model", [JUDGE_KEY] = "methods-key", [JUDGE_USER] = "methods-user"};
    const struct view *view = page->view;
    const struct table *left = view->tables.side[LEFT];
    const struct table *right = view->tables.side[RIGHT];
    PAGE_ADD(page, left == right ? "methods-one-table" : "methods-two-tables", "left", left->name, "right",
             right->name, "left_rows", COUNT_TEXT(left->row_count), "right_rows",
             COUNT_TEXT(right->row_count), "pairs", COUNT_TEXT(view->pairs), "condition",
             view->settings->condition);
    PAGE_ADD(page, judges[view->settings->judge], "name",
             view->settings->judge_name ? view->settings->judge_name : "(not yet chosen)");
}

void page_add_methods(struct page *page)
{
    const struct view *view = page->view;
    page_add(page, "methods");
    add_who_judged(page);
    bool exhaustive = view->guarantee.exhaustive;
    bool filtered = !exhaustive && view->attempt.current && view->attempt.calibrated;
    if (filtered)
        PAGE_ADD(page, "methods-filter", "draws", COUNT_TEXT(view->attempt.draws), "drawn_matches",
                 COUNT_TEXT(view->attempt.drawn_matches));
    if (filtered && view->calls_in[ASKED_TOP_UP])
        PAGE_ADD(page, "methods-top-up", "count", COUNT_TEXT(view->calls_in[ASKED_TOP_UP]));
    PAGE_ADD(page, "methods-result", "calls", COUNT_TEXT(view->judge_calls), "share",
             terms_share(view, (double)view->judge_calls).text, "matches", COUNT_TEXT(view->matches));
    if (!is_certified(view))
        page_add(page, "methods-uncertified");
    else
        PAGE_ADD(page, exhaustive ? "methods-exhaustive" : "methods-certified", "recall",
                 figure_promise(view->settings->recall).text, "confidence",
                 figure_promise(1 - view->guarantee.delta).text, "risk", risk(view).text);
    if (view->inferred)
        PAGE_ADD(page, "methods-inferred", "count", COUNT_TEXT(view->inferred));
    if (view->inferred && is_certified(view))
        PAGE_ADD(page, "methods-precision", "precision", figure_promise(view->settings->precision).text);
    if (view->undecided)
        PAGE_ADD(page, "methods-undecided", "count", COUNT_TEXT(view->undecided));
    if (filtered && is_certified(view) && view->attempt.drawn_undecided)
        page_add(page, "methods-first-answers");
    if (view->labelled > view->overruled)
        PAGE_ADD(page, "methods-confirmed", "count", COUNT_TEXT(view->labelled - view->overruled));
    if (view->overruled)
        PAGE_ADD(page, "methods-overruled", "count", COUNT_TEXT(view->overruled));
    page_add(page, "methods-end");
}

static void add_attempt(struct page *page)
{
    const struct attempt_view *attempt = &page->view->attempt;
    PAGE_ADD(page, "certificate-draws", "attempts", COUNT_TEXT(attempt->number), "draws",
             COUNT_TEXT(attempt->draws), "matches", COUNT_TEXT(attempt->drawn_matches), "undecided",
             COUNT_TEXT(attempt->drawn_undecided));
    for (const struct rung_view *rung = attempt->rungs; rung < attempt->rungs + attempt->rung_count; rung++)
        if (rung->chosen && attempt->current)
            PAGE_ADD(page, "certificate-rung", "matches", COUNT_TEXT(rung->rung.matches), "misses",
                     COUNT_TEXT(rung->rung.misses));
    if (attempt->survivors)
        PAGE_ADD(page, "certificate-survivors", "survivors", COUNT_TEXT(attempt->survivors), "share",
                 terms_share(page->view, (double)attempt->survivors).text);
}

void page_add_certificate(struct page *page)
{
    const struct view *view = page->view;
    char seed[24];
    snprintf(seed, sizeof seed, "%" PRIu64, view->guarantee.seed);
    PAGE_ADD(page, "certificate", "status", is_certified(view) ? "Certified" : "Not certified", "recall",
             figure_promise(view->settings->recall).text, "precision",
             figure_promise(view->settings->precision).text, "delta", risk(view).text, "method",
             settings_word(view->settings, "method").text, "seed", seed);
    if (view->attempt.number)
        add_attempt(page);
    if (!isnan(view->true_recall))
        PAGE_ADD(page, "certificate-true-recall", "recall", figure_recall(view->true_recall).text);
    if (view->path)
        PAGE_ADD(page, "certificate-session", "name", file_name(view->path));
    page_add(page, "facts-end");
    if (is_certified(view))
        page_add(page, "certificate-verify");
    page_add(page, "section-end");
}
