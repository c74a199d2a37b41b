#include "doubt.h"
#include "state.h"

#include "fdj/base/numbers.h"

#include <string.h>

enum {
    MOST_FOUND = 20000,
    UNSEEN = 0,
    LACKS,
    HOLDS,
};

void needle_set(struct needle *needle, const char *text)
{
    struct needle fresh = {0};
    if (text && *text) {
        struct buffer folded = {0};
        text_fold(&folded, text, strlen(text));
        fresh = (struct needle){.text = xstrdup(text), .folded = buffer_take(&folded)};
    }
    free(needle->text);
    free(needle->folded);
    free(needle->known[LEFT]);
    free(needle->known[RIGHT]);
    *needle = fresh;
}

static bool holds_text(const char *text, const char *folded)
{
    struct buffer plain = {0};
    text_fold(&plain, text, strlen(text));
    bool found = strstr(buffer_text(&plain), folded) != NULL;
    buffer_dispose(&plain);
    return found;
}

static bool needle_in_row(struct needle *needle, struct tables tables, enum side side, uint32_t row)
{
    const struct table *table = tables.side[side];
    if (!needle->known[side])
        needle->known[side] = xcalloc(table->row_count, 1);
    if (needle->known[side][row] == UNSEEN) {
        bool found = holds_text(table_id(table, row), needle->folded);
        for (size_t column = 0; !found && column < table->columns.count; column++)
            found = holds_text(table_cell(table, row, column), needle->folded);
        needle->known[side][row] = found ? HOLDS : LACKS;
    }
    return needle->known[side][row] == HOLDS;
}

bool needle_in_pair(struct needle *needle, struct tables tables, pair_id pair)
{
    return needle_in_row(needle, tables, LEFT, pair_row(pair, LEFT)) ||
           needle_in_row(needle, tables, RIGHT, pair_row(pair, RIGHT));
}

bool pair_set_applies(const struct view *view, enum pair_set set)
{
    switch (set) {
    case PAIRS_MISSES:
        return !view->sweep.active;
    case PAIRS_HITS:
        return view->sweep.active;
    case PAIRS_DISPUTED:
        return view->sweep.second.on || view->sweep.disputed;
    case PAIRS_CONTESTED:
        return view->sweep.active && view->settings->one_to_one;
    case PAIRS_CANDIDATES:
        return !tables_space(view->tables).self;
    default:
        return true;
    }
}

enum pair_set pair_set_after(const struct view *view, enum pair_set set, int direction)
{
    do
        set = (enum pair_set)(((int)set + PAIR_SET_COUNT + direction) % PAIR_SET_COUNT);
    while (!pair_set_applies(view, set));
    return set;
}

static bool passes_filter(struct workbench *bench, pair_id pair)
{
    static const char *const names[] = {"is:yes",        "is:no",        "is:noted",
                                        "is:unreviewed", "is:confirmed", "is:overruled",
                                        "is:hit",        "is:disputed",  "is:contested"};
    struct needle *filter = &bench->listing.filter;
    if (!filter->text)
        return true;
    int test = text_find(filter->text, names, COUNT_OF(names));
    if (test < 0)
        return needle_in_pair(filter, bench->view->tables, pair);
    struct pair_view view = work_pair(bench->work, pair);
    const bool results[COUNT_OF(names)] = {view.outcome == ANSWER_YES,
                                           view.outcome == ANSWER_NO,
                                           view.note != NULL,
                                           !pair_is_labelled(&view),
                                           pair_is_labelled(&view) && !view.overruled,
                                           view.overruled,
                                           view.is_hit,
                                           view.withheld == WITHHELD_DISPUTED,
                                           view.withheld == WITHHELD_CONTESTED};
    return results[test];
}

static double sort_key(struct workbench *bench, pair_id pair)
{
    static const double verdicts[] = {
        [ANSWER_YES] = 0, [ANSWER_UNDECIDED] = 1, [ANSWER_NO] = 2, [ANSWER_NONE] = 3};
    enum pair_order order = bench->listing.order;
    if (order == ORDER_LEFT || order == ORDER_RIGHT)
        return pair_row(pair, order == ORDER_LEFT ? LEFT : RIGHT);
    struct pair_view view = work_pair(bench->work, pair);
    return order == ORDER_VERDICT ? verdicts[view.outcome] : isnan(view.cover) ? 1 : -view.cover;
}

static void sort_pairs(struct workbench *bench, struct pair_list *pairs)
{
    struct keyed *keyed = xcalloc(pairs->count, sizeof *keyed);
    for (size_t i = 0; i < pairs->count; i++)
        keyed[i] = (struct keyed){sort_key(bench, pairs->items[i]), pairs->items[i]};
    sort_keyed(keyed, pairs->count);
    for (size_t i = 0; i < pairs->count; i++)
        pairs->items[i] = keyed[i].id;
    free(keyed);
}

static void load(struct workbench *bench)
{
    struct listing *listing = &bench->listing;
    if (!listing->caption)
        work_list(bench->work, listing->set, &listing->all);
    if (listing_shows_candidates(listing))
        listing->unmatched_rows = work_unmatched_rows(bench->work);
    listing->pairs.count = 0;
    for (size_t i = 0; i < listing->all.count; i++)
        if (passes_filter(bench, listing->all.items[i]))
            PUSH(&listing->pairs, listing->all.items[i]);
    if (listing_shows_candidates(listing))
        listing->order = ORDER_NATURAL; /* a row's candidates stay together */
    if (listing->order == ORDER_DOUBT)
        sort_by_doubt(bench->work, &listing->pairs);
    else if (listing->order != ORDER_NATURAL)
        sort_pairs(bench, &listing->pairs);
    listing->epoch = bench->epoch;
}

static enum pair_set usual_set(const struct workbench *bench)
{
    if (bench->view->stage == STAGE_DONE)
        return PAIRS_MATCHES;
    bool arriving = job_has(bench->runner.job.kind, JOB_CERTIFIES);
    if (bench->runner.running && arriving)
        return PAIRS_RECENT;
    return bench->view->sweep.active && bench->view->stage >= STAGE_CALIBRATE ? PAIRS_MATCHES : PAIRS_SAMPLE;
}

void listing_follow(struct workbench *bench)
{
    struct listing *listing = &bench->listing;
    struct window *window = &bench->windows[PANE_PAIRS];
    if (usual_set(bench) != listing->usual) {
        listing->usual = usual_set(bench);
        if (!listing->caption)
            listing_choose(bench, listing->usual);
    }
    /* A review hides the list, which is loaded again only when it ends. */
    if (listing->epoch == bench->epoch || bench->review.open)
        return;
    /* A selection at the top stays there while a job fills the list, or while another pane is in use. */
    pair_id selected = 0;
    bool keep = listing_selected(bench, &selected) &&
                (window->item > 0 || (!bench->runner.running && bench->subject == PANE_PAIRS));
    load(bench);
    for (size_t i = 0; keep && i < listing->pairs.count; i++)
        if (listing->pairs.items[i] == selected)
            window->item = i;
    window->item = LESSER(window->item, GREATER(listing->pairs.count, 1) - 1);
}

void listing_restart(struct workbench *bench)
{
    load(bench);
    window_rewind(&bench->windows[PANE_PAIRS]);
}

/* Disputed and contested pairs are not among the matches, so those two filters turn to their own lists. */
void listing_filter(struct workbench *bench, const char *text)
{
    needle_set(&bench->listing.filter, text);
    if (text_equal(text, "is:disputed") || text_equal(text, "is:contested"))
        listing_choose(bench, text_equal(text, "is:disputed") ? PAIRS_DISPUTED : PAIRS_CONTESTED);
    else
        listing_restart(bench);
}

void listing_choose(struct workbench *bench, enum pair_set set)
{
    replace_string(&bench->listing.caption, NULL);
    bench->listing.set = set;
    listing_restart(bench);
}

void listing_pick(struct workbench *bench, char *caption, struct pair_list pairs)
{
    struct listing *listing = &bench->listing;
    free(listing->caption);
    pair_list_dispose(&listing->all);
    needle_set(&listing->filter, NULL);
    listing->caption = caption;
    listing->all = pairs;
    listing_restart(bench);
    focus_pane(bench, PANE_PAIRS);
}

bool listing_find(struct workbench *bench, const char *text, struct error *err)
{
    struct tables tables = bench->view->tables;
    struct pair_space space = tables_space(tables);
    struct pair_list found = {0};
    needle_set(&bench->search, text);
    for (uint32_t left = 0; bench->search.text && left < space.rows[LEFT] && found.count <= MOST_FOUND;
         left++) {
        if (!needle_in_row(&bench->search, tables, LEFT, left))
            continue;
        for (uint32_t right = space.self ? left + 1 : 0; right < space.rows[RIGHT]; right++)
            if (needle_in_row(&bench->search, tables, RIGHT, right))
                PUSH(&found, pair_of(left, right));
    }
    if (found.count && found.count <= MOST_FOUND) {
        listing_pick(bench, xformat("both hold \"%s\"", text), found);
        return true;
    }
    error_set(err, ERROR_INPUT, "%s \"%.80s\" in both records; try %s",
              found.count ? "too many pairs hold" : "no pair holds", text,
              found.count ? "more words" : "a shorter text");
    pair_list_dispose(&found);
    needle_set(&bench->search, NULL);
    return false;
}

bool listing_search(struct workbench *bench, int direction, bool *wrapped)
{
    const struct pair_list *pairs = &bench->listing.pairs;
    struct window *window = &bench->windows[PANE_PAIRS];
    long count = (long)pairs->count;
    for (long i = 1; i <= count; i++) {
        long unwrapped = (long)window->item + i * direction, at = (unwrapped + count) % count;
        if (needle_in_pair(&bench->search, bench->view->tables, pairs->items[at])) {
            *wrapped = at != unwrapped;
            window->item = (size_t)at;
            return true;
        }
    }
    return false;
}

struct pair_list listing_for_review(struct workbench *bench)
{
    const struct listing *listing = &bench->listing;
    struct pair_list pairs = {0}, labelled = {0};
    load(bench);
    pair_list_append(&pairs, &listing->pairs);
    if (listing->set == PAIRS_MATCHES && !listing->caption)
        work_list(bench->work, PAIRS_ANNOTATED, &labelled);
    for (size_t i = 0; i < labelled.count; i++) {
        struct pair_view pair = work_pair(bench->work, labelled.items[i]);
        if (pair.overruled && pair.verdict != ANSWER_UNDECIDED && pair.outcome == ANSWER_NO &&
            passes_filter(bench, labelled.items[i]))
            PUSH(&pairs, labelled.items[i]);
    }
    pair_list_dispose(&labelled);
    if (!listing_shows_candidates(listing))
        pair_list_sort(&pairs);
    return pairs;
}

bool listing_selected(const struct workbench *bench, pair_id *pair)
{
    if (bench->review.open)
        return review_pair(&bench->review, pair);
    size_t item = bench->windows[PANE_PAIRS].item;
    if (item < bench->listing.pairs.count)
        *pair = bench->listing.pairs.items[item];
    return item < bench->listing.pairs.count;
}

void listing_dispose(struct listing *listing)
{
    free(listing->caption);
    pair_list_dispose(&listing->all);
    pair_list_dispose(&listing->pairs);
    needle_set(&listing->filter, NULL);
}
