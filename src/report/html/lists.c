/* Which pairs the report lists. A list that would make the file too large to open or send is replaced by a
 * random sample of itself. */
#include "page.h"

#include "fdj/base/map.h"
#include "fdj/base/memory.h"

#include <string.h>

#define MEGABYTE ((size_t)1000 * 1000)

static const struct list_kind {
    const char *name;
    enum pair_set set;
    size_t most_pairs, most_record_bytes;
    const char *remedy; /* for a reader who needs more than the sample */
} kinds[LIST_COUNT] = {
    [LIST_MATCHES] = {"matches", PAIRS_MATCHES, 20000, 10 * MEGABYTE, "“fdj export” writes every match."},
    [LIST_DISAGREEMENTS] = {.name = "disagreements", .most_pairs = 1000, MEGABYTE, ""},
    [LIST_ANNOTATED] = {"annotated", PAIRS_ANNOTATED, 5000, 2 * MEGABYTE, ""},
    [LIST_MISSES] = {"misses", PAIRS_MISSES, 1000, MEGABYTE, ""},
    [LIST_HITS] = {"hits", PAIRS_HITS, 1000, MEGABYTE, ""},
    [LIST_DISPUTED] = {"disputed", PAIRS_DISPUTED, 1000, MEGABYTE, ""},
    [LIST_CONTESTED] = {"contested", PAIRS_CONTESTED, 1000, MEGABYTE, ""},
    [LIST_UNDECIDED] = {"undecided", PAIRS_UNDECIDED, 1000, MEGABYTE,
                        "“fdj export --shape undecided” writes them all."},
};

size_t record_size(const struct table *table, uint32_t row)
{
    size_t size = 0;
    for (size_t i = 0; i < table->columns.count; i++)
        size += strlen(table_cell(table, row, i));
    return size;
}

/* The file holds each record once, so only those not yet in `held` add to its size. */
static size_t hold_records(struct tables tables, pair_id pair, struct map *held)
{
    size_t added = 0;
    for (enum side side = LEFT; side <= RIGHT; side++) {
        uint32_t row = pair_row(pair, side);
        if ((*map_slot(held, pair_of(tables_space(tables).self ? LEFT : side, row)))++ == 0)
            added += record_size(tables.side[side], row);
    }
    return added;
}

static struct page_list choose(const struct page *page, enum list_id id, struct map *held)
{
    const struct list_kind *kind = &kinds[id];
    struct pair_list all = {0};
    if (id == LIST_DISAGREEMENTS)
        pair_list_append(&all, &page->check.result.disagreements);
    else
        work_list(page->work, kind->set, &all);
    struct page_list list = {.name = kind->name, .total = all.count};
    struct random random = random_stream(page->view->settings->seed, "report", id);
    uint32_t *order = random_permutation(&random, all.count);
    for (size_t i = 0, bytes = 0; i < LESSER(all.count, kind->most_pairs) && bytes < kind->most_record_bytes;
         i++) {
        PUSH(&list.pairs, all.items[order[i]]);
        bytes += hold_records(page->view->tables, all.items[order[i]], held);
    }
    pair_list_sort(&list.pairs);
    free(order);
    pair_list_dispose(&all);
    return list;
}

void page_choose_pairs(struct page *page)
{
    struct map held = {0};
    for (enum list_id id = 0; id < LIST_COUNT; id++)
        page->lists[id] = choose(page, id, &held);
    map_dispose(&held);
}

void page_dispose_lists(struct page *page)
{
    for (enum list_id id = 0; id < LIST_COUNT; id++)
        pair_list_dispose(&page->lists[id].pairs);
}

void page_add_list(struct page *page, enum list_id id)
{
    const struct page_list *list = &page->lists[id];
    if (list->pairs.count < list->total)
        PAGE_ADD(page, "list-sampled", "listed", COUNT_TEXT(list->pairs.count), "all",
                 COUNT_TEXT(list->total), "most", COUNT_TEXT(kinds[id].most_pairs), "remedy",
                 kinds[id].remedy);
    PAGE_ADD(page, "list", "name", list->name);
}
