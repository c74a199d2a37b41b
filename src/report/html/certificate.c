/* The report's certificate: the targets, and the figures that the guarantee rests on. */
#include "page.h"

#include "fdj/base/file.h"

#include <inttypes.h>
#include <stdio.h>

static struct figure risk(const struct view *view)
{
    struct figure percent;
    snprintf(percent.text, sizeof percent.text, "%g%%", 100 * view->guarantee.delta);
    return percent;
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
    PAGE_ADD(page, "certificate", "status", page_is_certified(page) ? "Certified" : "Not certified", "reason",
             view->guarantee.reason, "calls", COUNT_TEXT(view->judge_calls), "share",
             terms_share(view, (double)view->judge_calls).text, "recall",
             figure_promise(view->settings->recall).text, "precision",
             figure_promise(view->settings->precision).text, "delta", risk(view).text, "method",
             settings_word(view->settings, "method").text, "seed", seed);
    if (view->sweep.active)
        page_add_sweep_facts(page);
    else if (view->attempt.number)
        add_attempt(page);
    if (!isnan(view->true_recall))
        PAGE_ADD(page, "certificate-true-recall", "recall", figure_recall(view->true_recall).text);
    if (view->path)
        PAGE_ADD(page, "certificate-session", "name", file_name(view->path));
    page_add(page, "facts-end");
    page_add_rounds(page);
    if (page_is_certified(page))
        page_add(page, "certificate-verify");
    page_add(page, "section-end");
}
