/* The audit report while it is built. Its words and markup are named fragments, in assets/fragments.html,
 * with {{fields}} that are always escaped; so nothing that a user or a model wrote can become markup. */
#ifndef FDJ_REPORT_PAGE_H
#define FDJ_REPORT_PAGE_H

#include "fdj/report/terms.h"

struct page {
    struct work *work;
    const struct view *view;
    struct buffer html;
};

/* Appends a fragment. `fields` holds name, value, name, value... and a NULL; a NULL value is "". */
void page_fill(struct page *page, const char *fragment, const char *const *fields);

#define PAGE_ADD(page, fragment, ...) page_fill((page), (fragment), (const char *const[]){__VA_ARGS__, NULL})

/* Appends a fragment that has no fields. */
void page_add(struct page *page, const char *fragment);

/* A count as a field's value. */
#define COUNT_TEXT(count) (figure_count((double)(count)).text)

/* The sections. */
void page_add_methods(struct page *page);
void page_add_certificate(struct page *page);
void page_add_decomposition(struct page *page);

/* The listed pairs with their records and evidence, as the JSON that assets/report.js draws. */
void page_add_evidence(struct page *page);

#endif
