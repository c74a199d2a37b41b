/* The parts of the report that are written for any reader: its opening, and the paragraph on the method. Each
 * sentence is chosen by what really happened. */
#include "page.h"

#include "fdj/base/version.h"

#include <time.h>

static struct figure today(void)
{
    struct figure date = {{0}};
    time_t now = time(NULL);
    struct tm parts;
    if (gmtime_r(&now, &parts))
        strftime(date.text, sizeof date.text, "%Y-%m-%d %H:%M UTC", &parts);
    return date;
}

static const char *judge_in_words(const struct view *view)
{
    static const char *const judges[] = {[JUDGE_MODEL] = "the language model",
                                         [JUDGE_KEY] = "the answer key",
                                         [JUDGE_USER] = "the person who judged"};
    return terms_judge_is_simulated(view) ? "the simulated model" : judges[view->settings->judge];
}

static void add_tables(struct page *page, const char *for_one, const char *for_two)
{
    const struct table *left = page->view->tables.side[LEFT];
    const struct table *right = page->view->tables.side[RIGHT];
    PAGE_ADD(page, left == right ? for_one : for_two, "left", left->name, "right", right->name, "left_rows",
             figure_counted(left->row_count, "record", "records").text, "right_rows",
             figure_counted(right->row_count, "record", "records").text, "condition",
             page->view->settings->condition);
}

static void add_banners(struct page *page)
{
    const struct view *view = page->view;
    if (page_is_certified(page))
        PAGE_ADD(page, "banner-certified", "promise", view->guarantee.promise);
    else if (page_has_bound(page))
        PAGE_ADD(page, "banner-short", "target", figure_promise(view->settings->recall).text, "confidence",
                 figure_promise(1 - view->guarantee.delta).text, "recall",
                 figure_recall(view->sweep.recall_at_least).text);
    else
        PAGE_ADD(page, "banner-uncertified", "reason", view->guarantee.reason);
    if (page_is_certified(page) || page_has_bound(page)) {
        PAGE_ADD(page, view->sweep.looks_up ? "banner-recall-of-rows" : "banner-recall", "judge",
                 judge_in_words(view));
        if (view->sweep.second.on && view->sweep.second.asked)
            page_add(page, "banner-second");
        page_add_assumption(page);
    }
    page_add(page, "banner-end");
    page_add_check_banner(page, judge_in_words(view));
}

void page_add_opening(struct page *page)
{
    const struct view *view = page->view;
    PAGE_ADD(page, "opening", "matches", figure_counted((double)view->matches, "match", "matches").text,
             "where", view->stage == STAGE_DONE ? "" : "so far", "condition",
             view->settings->condition ? view->settings->condition : "none yet");
    add_tables(page, "sources-one", "sources-two");
    PAGE_ADD(page, "written", "date", today().text, "version", FDJ_VERSION);
    add_banners(page);
    page_add(page, "contents");
}

static void add_what_the_judge_did(struct page *page)
{
    static const char *const judges[] = {
        [JUDGE_MODEL] = "methods-model", [JUDGE_KEY] = "methods-key", [JUDGE_USER] = "methods-user"};
    const struct view *view = page->view;
    PAGE_ADD(page, terms_judge_is_simulated(view) ? "methods-simulated" : judges[view->settings->judge],
             "name", view->settings->judge_name ? view->settings->judge_name : "(not yet chosen)");
    PAGE_ADD(page, view->judge_calls == view->pairs ? "methods-asked-all" : "methods-asked-some", "calls",
             COUNT_TEXT(view->judge_calls), "pairs", COUNT_TEXT(view->pairs));
    if (view->calls_in[ASKED_REUSED])
        PAGE_ADD(page, "methods-reused", "count",
                 figure_counted((double)view->calls_in[ASKED_REUSED], "pair", "pairs").text);
    if (view->calls_in[ASKED_COPY])
        PAGE_ADD(page, "methods-copied", "count",
                 figure_counted((double)view->calls_in[ASKED_COPY], "pair", "pairs").text);
    if (view->sweep.active)
        page_add_sweep_steps(page);
    PAGE_ADD(page, "methods-result", "matches",
             figure_counted((double)view->matches, "match", "matches").text);
    if (view->inferred)
        PAGE_ADD(page, "methods-inferred", "count", COUNT_TEXT(view->inferred));
    if (view->undecided)
        PAGE_ADD(page, "methods-undecided", "count", COUNT_TEXT(view->undecided));
}

static void add_promise(struct page *page)
{
    const struct view *view = page->view;
    if (page_has_bound(page))
        page_add_bound_sentences(page);
    else if (page_is_certified(page))
        PAGE_ADD(page, view->guarantee.exhaustive ? "methods-exhaustive" : "methods-certified", "recall",
                 figure_promise(view->settings->recall).text, "confidence",
                 figure_promise(1 - view->guarantee.delta).text);
    else
        page_add(page, "methods-uncertified");
    if (!page_is_certified(page))
        return;
    if (view->inferred)
        PAGE_ADD(page, "methods-precision", "precision", figure_promise(view->settings->precision).text);
    if (!view->guarantee.exhaustive && view->attempt.current && view->attempt.drawn_undecided)
        page_add(page, "methods-first-answers");
    if (view->guarantee.shortened)
        PAGE_ADD(page, "methods-shortened", "count", COUNT_TEXT(view->guarantee.shortened));
}

static void add_what_people_did(struct page *page)
{
    const struct view *view = page->view;
    page_add_check_sentences(page);
    if (view->labelled)
        PAGE_ADD(page, "methods-labelled", "count",
                 figure_counted((double)view->labelled, "pair", "pairs").text, "confirmed",
                 COUNT_TEXT(view->labelled - view->overruled), "overruled", COUNT_TEXT(view->overruled));
}

void page_add_methods(struct page *page)
{
    page_add(page, "methods");
    add_tables(page, "methods-one-table", "methods-two-tables");
    if (settings_look_up(page->view->settings))
        PAGE_ADD(page, "methods-lookup", "once",
                 page->view->settings->one_to_one ? ", and no partner was to be used twice" : "");
    add_what_the_judge_did(page);
    add_promise(page);
    add_what_people_did(page);
    page_add(page, "methods-end");
}
