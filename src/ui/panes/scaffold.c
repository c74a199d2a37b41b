#include "fdj/report/terms.h"
#include "parts.h"

#include <string.h>

enum {
    PASSES_WIDTH = 8,
    KEEPS_WIDTH = 7,
    LABEL_WIDTH = 12,
    SHARE_WIDTH = 8,
    ROOMY_WIDTH = 50,
};

static int label_width(int width)
{
    return width >= ROOMY_WIDTH ? LABEL_WIDTH : (int)sizeof "Forecast";
}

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
    struct line passes = {0}, keeps = {0};
    add_change(&passes, changed ? figure_percent(before->passes).text : NULL,
               figure_percent(view->passes).text, ORDER(before->passes, view->passes));
    line_add(&passes, INK_FAINT, width >= ROOMY_WIDTH ? " of pairs" : "");
    add_change(&keeps, changed ? figure_count(before->keeps).text : NULL, figure_count(view->keeps).text,
               ORDER(view->keeps, before->keeps));
    line_printf(&keeps, INK_FAINT, "/%s%s", figure_count(view->scaffold_matches).text,
                width >= ROOMY_WIDTH ? " matches" : "");
    if (label_width(width) + passes.width + (int)strlen(", keeps ") + keeps.width <= width) {
        line_add(&passes, INK_FAINT, ", keeps ");
        line_take(&passes, &keeps);
    }
    add_labelled(lines, "Passes", label_width(width), &passes, width);
    if (keeps.width)
        add_labelled(lines, "Keeps", label_width(width), &keeps, width);
}

static void add_total(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    const struct forecast *now = &view->forecast, *before = &bench->before.forecast;
    bool done = view->stage == STAGE_DONE;
    double calls = calls_in_the_end(view);
    struct line text = {0};
    add_change(&text, before->known && !done ? figure_count(before->total_calls).text : NULL,
               figure_count(calls).text, ORDER(before->total_calls, calls));
    line_add(&text, INK_TEXT, view->sweep.active ? " requests" : " calls");
    if (!done && now->usd > 0)
        line_printf(&text, INK_TEXT, " · %s more", figure_dollars(now->usd).text);
    else if (!done && isnan(now->usd))
        line_add(&text, INK_WARNING, " · price unknown");
    else if (!view->sweep.active && width < ROOMY_WIDTH &&
             label_width(width) + text.width + SHARE_WIDTH <= width)
        line_printf(&text, INK_FAINT, " · %s", terms_share(view, calls).text);
    if (!done && now->seconds >= 1)
        line_printf(&text, INK_TEXT, ", %s", figure_duration(now->seconds).text);
    add_labelled(lines, done ? "Cost" : "Forecast", label_width(width), &text, width);
    if (width < ROOMY_WIDTH || view->sweep.active)
        return;
    add_meter(&text, calls / fmax((double)view->pairs, 1), width - LABEL_WIDTH - 22);
    line_printf(&text, INK_TEXT, " %s of all pairs", terms_share(view, calls).text);
    add_labelled(lines, "", LABEL_WIDTH, &text, width);
}

static void add_remaining(struct lines *lines, const struct view *view, int width)
{
    const struct forecast *forecast = &view->forecast;
    const struct {
        const char *name;
        double calls;
    } by_method[][3] = {{{"calibrate", forecast->calibrate_calls},
                         {"confirm", forecast->confirm_calls},
                         {"extract", forecast->extract_calls}},
                        {{"search", forecast->confirm_calls},
                         {"sweep", forecast->calibrate_calls},
                         {"extract", forecast->extract_calls}}},
      *parts = by_method[view->sweep.active];
    struct line text = {0};
    for (size_t i = 0; i < COUNT_OF(by_method[0]); i++)
        if (parts[i].calls > 0)
            line_printf(&text, INK_TEXT, "%s%s %s", text.width ? " + " : "", parts[i].name,
                        COUNT(parts[i].calls));
    if (text.width)
        add_labelled(lines, "To come", LABEL_WIDTH, &text, width);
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
        lines_add_prose(lines, INK_WARNING,
                        has_pins(bench->view) && !bench->view->sweep.active
                            ? "With this pin, every pair will be judged; `U` unpins."
                            : "No filter would save much, so every pair will be judged.",
                        width);
    if (width >= ROOMY_WIDTH)
        add_remaining(lines, bench->view, width);
}

static void add_promise(struct lines *lines, const struct guarantee *guarantee, int label, int width)
{
    struct line text = {0};
    add_guarantee_state(&text, guarantee);
    line_printf(&text, guarantee->state == GUARANTEE_VOID ? INK_FAINT : INK_TEXT, ": %s", guarantee->promise);
    add_labelled(lines, "Guarantee", label, &text, width);
}

static void add_reason(struct lines *lines, const struct guarantee *guarantee, int label, int width)
{
    struct line text = {0};
    line_printf(&text, guarantee->state == GUARANTEE_VOID ? INK_WARNING : INK_FAINT, "%s.",
                guarantee->reason);
    if (text.text.data[0] >= 'a' && text.text.data[0] <= 'z')
        text.text.data[0] += 'A' - 'a';
    add_labelled(lines, "", label, &text, width);
}

static void add_true_recall(struct lines *lines, const struct view *view, int width)
{
    if (isnan(view->true_recall) || (view->sweep.active && view->stage < STAGE_CALIBRATE))
        return;
    struct line text = {0};
    line_add(&text, view->true_recall >= view->settings->recall ? INK_GOOD : INK_BAD,
             figure_recall(view->true_recall).text);
    line_add(&text, INK_FAINT, " by the answer key");
    add_labelled(lines, "True recall", LABEL_WIDTH, &text, width);
}

void add_guarantee(struct lines *lines, const struct view *view, int width)
{
    add_section(lines, "Guarantee", width);
    add_promise(lines, &view->guarantee, 0, width);
    add_reason(lines, &view->guarantee, 0, width);
}

void add_scaffold_in_brief(struct lines *lines, const struct workbench *bench, int width)
{
    if (!bench->view->clause_count || !bench->view->scaffold_matches)
        return;
    for (size_t c = 0; c < bench->view->clause_count; c++) {
        for (size_t p = 0; p < bench->view->clauses[c].count; p++) {
            struct line *line = lines_add(lines);
            add_predicate(line, bench->view, c, p, width - (int)strlen(" pinned"));
            line_add(line, INK_WARNING, bench->view->clauses[c].pinned && p == 0 ? " pinned" : "");
        }
    }
    lines_add(lines);
    add_together(lines, bench, width);
    add_total(lines, bench, width);
}

/* A narrow pane can omit the guarantee: the second row shows its state, and a clause's detail the rest. */
static void add_guarantee_briefly(struct lines *lines, const struct workbench *bench, int width)
{
    const struct view *view = bench->view;
    add_checks(lines, &view->sweep, label_width(width), width);
    if (width >= ROOMY_WIDTH)
        add_trial_result(lines, &view->sweep, width);
    if (width >= ROOMY_WIDTH)
        add_promise(lines, &view->guarantee, LABEL_WIDTH, width);
    if (view->guarantee.state == GUARANTEE_VOID && (width >= ROOMY_WIDTH || bench->subject == PANE_SCAFFOLD))
        add_reason(lines, &view->guarantee, width >= ROOMY_WIDTH ? LABEL_WIDTH : 0, width);
    add_true_recall(lines, view, width);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    struct content *content = &window->content;
    int width = window_width(window);
    add_title(content, "Scaffold");
    line_add(&content->title, INK_FAINT, " (the filter)");
    if (view->clause_count) {
        line_add(&content->title, INK_FAINT,
                 view->sweep.active ? ""
                 : view->locked     ? " · locked"
                                    : " · draft");
        line_add(&content->title, INK_FAINT, view->by_hand ? " · by hand" : "");
        add_clauses(content, view, width);
    } else {
        lines_add_text(&content->body, INK_FAINT,
                       view->forecast.known || view->stage == STAGE_DONE
                           ? "No filter: every pair goes to the judge."
                           : "Features will make a filter here.",
                       width);
    }
    if (view->clause_count && view->scaffold_matches)
        add_together(&content->foot, bench, width);
    if (view->forecast.known || view->stage == STAGE_DONE) {
        add_forecast(&content->foot, bench, width);
        add_guarantee_briefly(&content->foot, bench, width);
    }
}

const struct pane scaffold_pane = {compose, open_detail};
