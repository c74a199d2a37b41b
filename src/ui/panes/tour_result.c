/* The steps of the tour that sum up a run: the funnel, the dollars and the proof. */
#include "tour.h"

enum {
    LABEL_WIDTH = 25,
    FIGURE_WIDTH = 11,
    WIDEST_BAR = 40,
    MOST_ROUNDS_SHOWN = 4,
};

/* An example's price, in dollars for a million tokens. The passages state it. */
#define EXAMPLE_PRICE 0.15

static void add_measure(struct tour_page page, const char *label, const char *figure, double share)
{
    struct line *line = lines_add(page.lines);
    line_add_left(line, INK_TEXT, label, LABEL_WIDTH);
    line_add_right(line, INK_STRONG, figure, FIGURE_WIDTH);
    line_add(line, INK_TEXT, " ");
    add_bar(line, INK_CHART, share, CLAMP(page.width - LABEL_WIDTH - FIGURE_WIDTH - 1, 1, WIDEST_BAR));
}

static void add_funnel_row(struct tour_page page, const char *label, double pairs)
{
    add_measure(page, label, COUNT(pairs), log1p(pairs) / log1p((double)page.view->pairs));
}

static void add_caveat_if_unfinished(struct tour_page page)
{
    if (page.view->stage != STAGE_DONE)
        add_passage(page.lines, "tour-unfinished", NULL, page.width);
}

/* The chance that any of these rounds looked at a given pair. */
static double share_seen(const struct round_tally *rounds, size_t count)
{
    double unseen = 1;
    for (size_t i = 0; i < count; i++)
        unseen *= 1 - rounds[i].share;
    return 1 - unseen;
}

void tour_show_funnel(struct tour_page page)
{
    const struct view *view = page.view;
    add_passage(page.lines, "tour-funnel", NULL, page.width);
    add_funnel_row(page, "All pairs", (double)view->pairs);
    if (view->sweep.round_count)
        add_funnel_row(page, "Seen by rounds, about",
                       share_seen(view->sweep.rounds, view->sweep.round_count) * (double)view->pairs);
    if (view->clause_count && !view->sweep.past_pins)
        add_funnel_row(page, "Pass the scaffold, about", view->passes * (double)view->pairs);
    add_funnel_row(page, "Put to the judge singly", (double)view->judge_calls);
    add_funnel_row(page, "Matches", (double)view->matches);
    if (view->sweep.past_pins)
        add_passage(page.lines, "tour-past-pins", NULL, page.width);
    if (!isnan(view->true_recall))
        add_passage(page.lines, "tour-truth", FIELDS("recall", figure_recall(view->true_recall).text),
                    page.width);
    add_caveat_if_unfinished(page);
}

/* Only a model reports tokens. Under any other judge, each lineup is counted at the largest size allowed. */
static double tokens_used(const struct view *view)
{
    if (view->settings->judge == JUDGE_MODEL)
        return (double)(view->spent.input_tokens + view->spent.output_tokens);
    double singles = (double)view->judge_calls, lineups = fmax((double)view->spent.calls - singles, 0);
    return singles * view->sweep.single_tokens + lineups * view->sweep.lineup_tokens;
}

void tour_show_dollars(struct tour_page page)
{
    const struct view *view = page.view;
    double every_pair = (double)view->pairs * view->sweep.single_tokens * EXAMPLE_PRICE / 1e6;
    double this_run = tokens_used(view) * EXAMPLE_PRICE / 1e6, most = fmax(every_pair, this_run);
    add_passage(page.lines, view->settings->judge == JUDGE_MODEL ? "tour-dollars" : "tour-dollars-unpaid",
                FIELDS("judge", view->settings->judge == JUDGE_KEY ? "an answer key" : "you", "price",
                       figure_dollars(EXAMPLE_PRICE).text, "tokens", COUNT(view->sweep.single_tokens)),
                page.width);
    add_measure(page, "Asking about every pair", figure_dollars(every_pair).text, every_pair / most);
    add_measure(page, "This run, with its proof", figure_dollars(this_run).text, this_run / most);
    add_caveat_if_unfinished(page);
}

/* The hits that a round would meet on average, were so many matches missing now that the target failed. */
static double hits_if_short(const struct sweep_view *sweep, const struct round_tally *round)
{
    double noticed = round->kind == ROUND_PAIRS ? 1 : round->noticing;
    return round->share * noticed * (double)(sweep->shortfall + round->found_since);
}

static void add_round_row(struct tour_page page, const char *name, double share, double expected,
                          uint64_t hits)
{
    struct line *line = lines_add(page.lines);
    line_printf(line, INK_TEXT, "%7s%11s%15.1f", name, figure_percent(share).text, expected);
    line_printf(line, INK_STRONG, "%10s", COUNT(hits));
}

/* Rounds that do not fit share the last row. */
static void add_rounds(struct tour_page page)
{
    const struct sweep_view *sweep = &page.view->sweep;
    line_add(lines_add(page.lines), INK_FAINT, "  round  looked at  hits expected  hits met");
    for (size_t first = 0, end = 0; first < sweep->round_count; first = end) {
        end = first + 1 < MOST_ROUNDS_SHOWN ? first + 1 : sweep->round_count;
        double expected = 0;
        uint64_t hits = 0;
        for (size_t i = first; i < end; i++) {
            expected += hits_if_short(sweep, &sweep->rounds[i]);
            hits += sweep->rounds[i].hits;
        }
        char *name = end > first + 1 ? xformat("%zu-%zu", first + 1, end) : xformat("%zu", end);
        add_round_row(page, name, share_seen(sweep->rounds + first, end - first), expected, hits);
        free(name);
    }
}

void tour_show_proof(struct tour_page page)
{
    const struct view *view = page.view;
    if (!view->sweep.round_count) {
        add_passage(page.lines, "tour-no-rounds", NULL, page.width);
        add_guarantee(page.lines, view, page.width);
        return;
    }
    add_passage(page.lines, "tour-proof",
                FIELDS("found", COUNT(view->sweep.found), "target",
                       figure_promise(view->settings->recall).text, "shortfall",
                       COUNT(view->sweep.shortfall)),
                page.width);
    add_rounds(page);
    add_passage(page.lines,
                view->guarantee.state == GUARANTEE_CERTIFIED ? "tour-proved"
                : view->guarantee.state == GUARANTEE_VOID    ? "tour-void"
                                                             : "tour-unproved",
                FIELDS("missing", COUNT(view->sweep.missing_at_most), "bound", figure_bound(view).text,
                       "delta", figure_percent(view->guarantee.delta).text),
                page.width);
}
