#include "fdj/report/terms.h"
#include "parts.h"

enum {
    PASSES_WIDTH = 8,
    KEEPS_WIDTH = 7,
    LABEL_WIDTH = 11,
    ROOMY_WIDTH = 50,
};

static struct line figures(const char *passes, const char *keeps, enum ink ink)
{
    struct line line = {0};
    line_add_right(&line, ink, passes, PASSES_WIDTH);
    line_add_right(&line, ink, keeps, KEEPS_WIDTH);
    return line;
}

/* Where room is short, only the whole scaffold's figures show; the detail has each clause's. */
static void add_clauses(struct content *content, const struct view *view, int width)
{
    bool roomy = width >= ROOMY_WIDTH;
    if (roomy) {
        struct line titles = figures("passes", "keeps", INK_FAINT);
        line_take_right(lines_add(&content->head), &titles, width);
    }
    for (size_t c = 0; c < view->clause_count; c++) {
        const struct clause_view *clause = &view->clauses[c];
        for (size_t p = 0; p < clause->count; p++) {
            struct line *line = lines_add_item(&content->body, clause->predicates[p].feature);
            struct line right = {0};
            if (p == 0 && roomy)
                right =
                    figures(figure_percent(clause->passes).text, figure_count(clause->keeps).text, INK_TEXT);
            const char *pin = !clause->pinned || p ? "" : roomy ? " pinned" : " pin";
            line_printf(line, INK_FAINT, p ? "   " : " %zu ", c + 1);
            add_predicate(line, view, c, p, width - 3 - right.width - (*pin ? 4 + 3 * roomy : 0) - roomy);
            line_add(line, INK_WARNING, pin);
            line_take_right(line, &right, width);
        }
    }
}

static void add_together(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    const struct snapshot *before = &bench->before;
    bool changed = before->taken && before->forecast.known;
    struct line text = {0};
    add_change(&text, changed ? figure_percent(before->passes).text : NULL, figure_percent(view->passes).text,
               ORDER(before->passes, view->passes));
    line_add(&text, INK_FAINT, width >= ROOMY_WIDTH ? " of pairs, keeping " : ", keeps ");
    add_change(&text, changed ? figure_count(before->keeps).text : NULL, figure_count(view->keeps).text,
               ORDER(view->keeps, before->keeps));
    line_printf(&text, INK_FAINT, width >= ROOMY_WIDTH ? " of %u matches" : "/%u", view->scaffold_matches);
    add_labelled(lines, "Passes", width >= ROOMY_WIDTH ? LABEL_WIDTH : LABEL_WIDTH - 2, &text, width);
}

static void add_total(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    const struct forecast *now = &view->forecast, *before = &bench->before.forecast;
    bool done = view->stage == STAGE_DONE;
    double calls = done ? (double)view->judge_calls : now->total_calls;
    struct line text = {0};
    add_change(&text, before->known && !done ? figure_count(before->total_calls).text : NULL,
               figure_count(calls).text, ORDER(before->total_calls, calls));
    line_add(&text, INK_TEXT, " calls");
    if (!done && now->usd > 0)
        line_printf(&text, INK_TEXT, " · %s more", figure_dollars(now->usd).text);
    else if (!done && isnan(now->usd))
        line_add(&text, INK_WARNING, " · price unknown");
    else if (width < ROOMY_WIDTH)
        line_printf(&text, INK_FAINT, " %s", terms_share(view, calls).text);
    add_labelled(lines, done ? "Cost" : "Forecast", width >= ROOMY_WIDTH ? LABEL_WIDTH : LABEL_WIDTH - 2,
                 &text, width);
    if (width < ROOMY_WIDTH)
        return;
    add_meter(&text, calls / fmax((double)view->pairs, 1), width - LABEL_WIDTH - 22);
    line_printf(&text, INK_TEXT, " %s of all pairs", terms_share(view, calls).text);
    add_labelled(lines, "", LABEL_WIDTH, &text, width);
}

static void add_forecast(struct lines *lines, const struct workbench *bench, int width)
{
    const struct forecast *forecast = &bench->view->forecast;
    add_total(lines, bench, width);
    if (bench->view->stage == STAGE_DONE)
        return;
    if (forecast->cap_first)
        lines_add_prose(lines, INK_WARNING, "A cap will stop it first; `S` changes the caps.", width);
    if (forecast->judge_everything)
        lines_add_text(lines, INK_WARNING, "No filter would save much, so every pair will be judged.", width);
    if (width < ROOMY_WIDTH)
        return;
    struct line text = {0};
    line_printf(&text, INK_TEXT, "calibrate %s + confirm %s", figure_count(forecast->calibrate_calls).text,
                figure_count(forecast->confirm_calls).text);
    if (forecast->extract_calls > 0)
        line_printf(&text, INK_TEXT, " + extract %s", figure_count(forecast->extract_calls).text);
    add_labelled(lines, "To come", LABEL_WIDTH, &text, width);
}

void add_guarantee(struct lines *lines, const struct view *view, int width)
{
    struct line text = {0};
    int label = width >= ROOMY_WIDTH ? LABEL_WIDTH : 0;
    chrome_add_guarantee(&text, &view->guarantee);
    line_printf(&text, INK_TEXT, ": %s.", view->guarantee.promise);
    line_printf(&text, view->guarantee.state == GUARANTEE_VOID ? INK_WARNING : INK_FAINT, " %s",
                view->guarantee.reason);
    add_labelled(lines, "Guarantee", label, &text, width);
    if (isnan(view->true_recall))
        return;
    line_add(&text, INK_TEXT, "true recall ");
    line_add(&text, view->true_recall >= view->settings->recall ? INK_GOOD : INK_BAD,
             figure_promise(view->true_recall).text);
    line_printf(&text, INK_TEXT, ", target %s", figure_promise(view->settings->recall).text);
    add_labelled(lines, "By the key", label, &text, width);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    struct content *content = &window->content;
    int width = window_width(window);
    add_title(content, "Scaffold");
    if (view->clause_count) {
        line_add(&content->title, INK_FAINT, view->locked ? " · locked" : " · draft");
        line_add(&content->title, INK_FAINT, view->by_hand ? " · by hand" : "");
        add_clauses(content, view, width);
    } else {
        lines_add_text(&content->body, INK_FAINT,
                       view->forecast.known || view->stage == STAGE_DONE
                           ? "No filter: every pair goes to the judge."
                           : "Features will make a filter here.",
                       width);
    }
    if (view->forecast.known || view->stage == STAGE_DONE)
        add_forecast(&content->foot, bench, width);
    if (view->clause_count && view->scaffold_matches)
        add_together(&content->foot, bench, width);
    if (width >= ROOMY_WIDTH || view->stage == STAGE_DONE || view->guarantee.state == GUARANTEE_VOID)
        add_guarantee(&content->foot, view, width);
}

const struct pane scaffold_pane = {IN_PANES | ON_CLAUSE, true, compose, open_detail};
