#include "parts.h"

enum {
    MARKS_WIDTH = 4,
    COVER_WIDTH = 10,
    ROOMY_WIDTH = 56,
    NEXT_TAB_WIDTH = 6,
    HEIGHT_WORTH_A_HEAD = 7,
};

static const struct {
    const char *name, *summary, *empty;
} sets[PAIR_SET_COUNT] = {
    [PAIRS_SAMPLE] = {"sample", "judged to learn from, hardest first", "No pair has been judged yet."},
    [PAIRS_MATCHES] = {"matches", "the output", "No match has been found yet."},
    [PAIRS_RECENT] = {"recent", "newest matches first", "No match has been found yet."},
    [PAIRS_UNDECIDED] = {"undecided", "the judge gave no usable answer", "No pair is undecided."},
    [PAIRS_MISSES] = {"misses", "matches that the thresholds cut off",
                      "Calibration has met no match that the thresholds cut off."},
    [PAIRS_REJECTED] = {"rejected", "passed the filter; the judge said no",
                        "The judge has turned down no survivor of the filter yet."},
    [PAIRS_HITS] = {"hits", "matches that only a random check found",
                    "No random check has met a match that the search missed."},
    [PAIRS_DISPUTED] = {"disputed", "a yes, then a second opinion's no",
                        "No second opinion has disputed a yes."},
    [PAIRS_CONTESTED] = {"contested", "the right row went to another", "No two rows claim the same partner."},
    [PAIRS_CANDIDATES] = {"unmatched", "rows beside their nearest candidates",
                          "No row without a partner has a candidate to show. None show while a job runs."},
    [PAIRS_ANNOTATED] = {"noted", "reviewed or noted by you", "You have reviewed and noted nothing."},
};

static void compose_edges(const struct workbench *bench, struct window *window)
{
    static const char *const orders[ORDER_COUNT] = {NULL,         "by left row",      "by right row",
                                                    "by verdict", "by cost to cover", "most doubtful first"};
    const struct listing *listing = &bench->listing;
    struct content *content = &window->content;
    add_title(content, "Pairs");
    line_add(&content->title, INK_FAINT, " · ");
    line_add(&content->title, INK_STRONG, listing->caption ? listing->caption : sets[listing->set].name);
    if (listing->filter.text)
        line_printf(&content->title, INK_WARNING, " · only \"%s\"", listing->filter.text);
    if (listing->order != ORDER_NATURAL)
        line_printf(&content->title, INK_FAINT, " · %s", orders[listing->order]);
    else if (!listing->caption && window_width(window) >= ROOMY_WIDTH)
        line_printf(&content->title, INK_FAINT, " · %s", sets[listing->set].summary);
    if (listing_shows_candidates(listing))
        line_printf(&content->corner, INK_FAINT, "%s unmatched%s",
                    figure_counted((double)listing->unmatched_rows, "row", "rows").text,
                    listing->pairs.count ? " · " : "");
    if (listing->pairs.count)
        line_printf(&content->corner, INK_FAINT, "%s of %s", figure_count((double)window->item + 1).text,
                    figure_count((double)listing->pairs.count).text);
    if (listing->filter.text)
        line_printf(&content->corner, INK_FAINT, "%s%s hidden", listing->pairs.count ? ", " : "",
                    figure_count((double)(listing->all.count - listing->pairs.count)).text);
}

static struct line tabs_between(const struct workbench *bench, enum pair_set first, enum pair_set last)
{
    const struct listing *listing = &bench->listing;
    struct line line = {0};
    line_add(&line, INK_FAINT, first ? "…" : "");
    for (enum pair_set set = first; set <= last; set++) {
        bool chosen = set == listing->set && !listing->caption;
        if (chosen || pair_set_applies(bench->view, set))
            line_printf(&line, chosen ? INK_ACCENT : INK_FAINT, chosen ? "[%s]" : " %s ", sets[set].name);
    }
    return line;
}

/* The lists as tabs, scrolled so that the chosen one shows, and the start of the next. */
static void add_tabs(struct line *line, const struct workbench *bench, int width)
{
    enum pair_set first = 0;
    for (; first < bench->listing.set; first++) {
        struct line to_chosen = tabs_between(bench, first, bench->listing.set);
        bool fits = to_chosen.width + NEXT_TAB_WIDTH <= width;
        line_dispose(&to_chosen);
        if (fits)
            break;
    }
    struct line tabs = tabs_between(bench, first, PAIR_SET_COUNT - 1);
    line_take(line, &tabs);
}

static void add_row(struct line *line, struct workbench *bench, pair_id pair, int width, bool with_cover)
{
    struct pair_view view = work_pair(bench->work, pair);
    int each = GREATER((width - MARKS_WIDTH - 1 - (with_cover ? COVER_WIDTH : 0)) / 2, 1);
    line_add(line, INK_TEXT, " ");
    add_verdict_mark(line, &view);
    if (view.overruled || view.note)
        line_add(line, INK_WARNING, view.overruled ? "! " : "* ");
    else
        line_add(line, INK_GOOD, pair_is_labelled(&view) ? "= " : view.is_hit ? "+ " : "  ");
    add_records_briefly(line, bench->view->tables, pair, each);
    if (with_cover && !isnan(view.cover))
        line_add_right(line, INK_FAINT, figure_count(view.cover).text, width - line->width);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct listing *listing = &bench->listing;
    struct content *content = &window->content;
    int width = window_width(window);
    bool with_cover = width >= ROOMY_WIDTH && bench->view->sample_matches && bench->view->feature_count &&
                      ((listing->set == PAIRS_SAMPLE && !listing->caption) || listing->order == ORDER_COVER);
    compose_edges(bench, window);
    if (window->area.height >= HEIGHT_WORTH_A_HEAD)
        add_tabs(lines_add(&content->head), bench, width);
    content->total = listing->pairs.count;
    if (!content->total) {
        lines_add_prose(&content->body, INK_FAINT,
                        listing->all.count ? "No pair passes the filter; `Esc` clears it."
                        : listing->caption ? "There are none; `Esc` goes back."
                                           : sets[listing->set].empty,
                        width);
        return;
    }
    size_t rows = (size_t)GREATER(window->area.height - 2 - (int)content->head.count, 1);
    window_scroll_to_item(window, rows);
    for (size_t i = window->top; i < LESSER(window->top + rows, content->total); i++)
        add_row(lines_add_item(&content->body, i), bench, listing->pairs.items[i], width, with_cover);
}

const struct pane pairs_pane = {compose, open_detail};
