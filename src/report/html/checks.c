/* The report's account of the spot check. */
#include "page.h"

static void add_told(struct page *page, const char *fragment,
                     void (*tell)(struct buffer *out, const struct spot_result *result))
{
    struct buffer text = {0};
    tell(&text, &page->check.result);
    if (text.length)
        PAGE_ADD(page, fragment, "text", text.data);
    buffer_dispose(&text);
}

static void add_unfinished(struct page *page)
{
    const struct spot_check *check = &page->check;
    if (check->answered > 0 && check->answered < check->pairs.count)
        PAGE_ADD(page, "spot-unfinished", "answered", COUNT_TEXT(check->answered), "pairs",
                 COUNT_TEXT(check->pairs.count));
}

void page_add_check_banner(struct page *page, const char *judge)
{
    const struct spot_result *result = &page->check.result;
    if (result->size)
        PAGE_ADD(page, "banner-checked", "yes", COUNT_TEXT(result->matches.counts.yes), "drawn",
                 COUNT_TEXT(result->size), "interval", figure_interval(result->matches.meets).text,
                 "confidence", figure_promise(1 - SPOT_CHECK_RISK).text);
    else
        PAGE_ADD(page, "banner-unchecked", "judge", judge);
}

void page_add_check_sentences(struct page *page)
{
    if (page->check.result.size)
        add_told(page, "sentences", spot_check_tell_precision);
    else
        page_add(page, "methods-unchecked");
}

void page_add_spot_check(struct page *page)
{
    const struct spot_result *result = &page->check.result;
    page_add(page, "spot");
    add_unfinished(page);
    if (!result->size) {
        page_add(page, "spot-none");
        return;
    }
    add_told(page, "paragraph", spot_check_tell_precision);
    add_told(page, "paragraph", spot_check_tell_near_misses);
    add_told(page, "paragraph", spot_check_tell_narrowing);
    PAGE_ADD(page, "spot-disagreements", "unapplied",
             figure_counted((double)result->unapplied, "pair", "pairs").text);
    page_add_list(page, LIST_DISAGREEMENTS);
}
