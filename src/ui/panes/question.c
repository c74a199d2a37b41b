/* One pair put to the user as judge. Nothing is highlighted, so that the features do not sway the answer. */
#include "parts.h"

static double least_answers(const struct view *view)
{
    struct pair_space space = tables_space(view->tables);
    double pairs = (double)view->pairs, matches = fmin(LESSER(space.rows[LEFT], space.rows[RIGHT]), pairs);
    return pairs * cost_floor(matches, pairs, view->settings->recall, view->settings->delta);
}

static void add_outlook(struct lines *lines, const struct view *view, int width)
{
    const struct forecast *forecast = &view->forecast;
    struct line line = {0};
    if (forecast->known)
        line_printf(&line, INK_FAINT, "A guarantee takes about %s more answers.",
                    figure_count(forecast->calibrate_calls + forecast->confirm_calls).text);
    else
        line_printf(&line, INK_FAINT, "With a match for each record, a guarantee takes at least %s answers.",
                    figure_count(least_answers(view)).text);
    line_add(&line, INK_FAINT, " Stop when you like: the matches so far are kept, uncertified.");
    lines_wrap(lines, &line, width, 0);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    struct content *content = &window->content;
    int width = window_width(window);
    add_title(content, "Is this a match?");
    line_printf(&content->corner, INK_FAINT, "%s answered · %s", figure_count((double)view->judge_calls).text,
                figure_counted((double)view->matches, "match", "matches").text);
    lines_add_text(&content->body, INK_STRONG, view->settings->condition, width);
    lines_add(&content->body);
    if (bench->question.waiting)
        add_records(&content->body, bench, bench->question.pair, NULL, width, 0);
    else
        line_add(lines_add(&content->body), INK_FAINT, "Choosing the next pair…");
    lines_add(&content->body);
    add_outlook(&content->foot, view, width);
}

const struct pane question_pane = {compose, NULL};
