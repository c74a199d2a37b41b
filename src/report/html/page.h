/* The audit report while it is built. Its words and markup are named fragments, in ../assets/fragments.html,
 * with {{fields}} that are always escaped; so nothing that a user or a model wrote can become markup. */
#ifndef FDJ_REPORT_PAGE_H
#define FDJ_REPORT_PAGE_H

#include "fdj/report/audit.h"
#include "fdj/report/terms.h"

enum list_id {
    LIST_MATCHES,
    LIST_DISAGREEMENTS,
    LIST_ANNOTATED,
    LIST_MISSES,
    LIST_HITS,
    LIST_DISPUTED,
    LIST_CONTESTED,
    LIST_UNDECIDED,
    LIST_COUNT,
};

struct page_list {
    const char *name;       /* in the markup and in the JSON */
    struct pair_list pairs; /* all of them, or a random sample; in input order */
    size_t total;
};

struct page {
    struct work *work;
    const struct view *view;
    struct buffer html;
    struct spot_check check; /* borrowed */
    struct page_list lists[LIST_COUNT];
};

static inline bool page_is_certified(const struct page *page)
{
    return page->view->guarantee.state == GUARANTEE_CERTIFIED;
}

/* Appends a fragment. `fields` holds name, value, name, value... and a NULL; a NULL value is "". */
void page_fill(struct page *page, const char *fragment, const char *const *fields);

#define PAGE_ADD(page, fragment, ...) page_fill((page), (fragment), (const char *const[]){__VA_ARGS__, NULL})

/* Appends a fragment that has no fields. */
void page_add(struct page *page, const char *fragment);

/* A count as a field's value. */
#define COUNT_TEXT(count) (figure_count((double)(count)).text)

/* lists.c. Fills the page's lists. */
void page_choose_pairs(struct page *page);
void page_dispose_lists(struct page *page);

/* The place where a list is drawn, with a notice if it is only a sample. */
void page_add_list(struct page *page, enum list_id id);

/* The bytes in a record's cells. */
size_t record_size(const struct table *table, uint32_t row);

/* checks.c. The spot check in the opening, in the paragraph on the method, and in full. */
void page_add_check_banner(struct page *page, const char *judge);
void page_add_check_sentences(struct page *page);
void page_add_spot_check(struct page *page);

/* sweep.c. True if a sweep has a bound on recall to tell, whether or not that reaches the target. */
bool page_has_bound(const struct page *page);

/* The noticing assumption in plain words, if there is one. It must follow every statement of the bound. */
void page_add_assumption(struct page *page);

/* For the paragraph on the method. */
void page_add_sweep_steps(struct page *page);
void page_add_bound_sentences(struct page *page);

/* For the certificate. */
void page_add_sweep_facts(struct page *page);
void page_add_rounds(struct page *page);

/* The sections. */
void page_add_opening(struct page *page);
void page_add_methods(struct page *page);
void page_add_certificate(struct page *page);
void page_add_decomposition(struct page *page);

/* The listed pairs with their records and evidence, as the JSON that ../assets/report.js draws. */
void page_add_evidence(struct page *page);

#endif
