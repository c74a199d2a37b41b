/* The blind spot check: one pair at a time, and then the result. Nothing is highlighted and no verdict is
 * shown, so that only the records sway the answer. */
#include "parts.h"

enum {
    PROGRESS_TEXT_WIDTH = 56,
    WIDEST_METER = 40,
    WIDEST_TEXT = 100,
    ANSWER_WIDTH = 14,
};

static void compose_question(struct workbench *bench, struct content *content, int width)
{
    const struct spot_check *check = &bench->audit.check;
    struct line *progress = lines_add(&content->head);
    add_meter(progress, (double)check->answered / (double)check->pairs.count,
              CLAMP(width - PROGRESS_TEXT_WIDTH, 4, WIDEST_METER));
    line_printf(progress, INK_STRONG, " %s of %s answered", COUNT(check->answered),
                COUNT(check->pairs.count));
    line_add(progress, INK_FAINT, " · the result comes at the end");
    line_add(&content->title, INK_FAINT, " · random matches and near misses, verdicts hidden");
    struct line question = {0};
    line_add(&question, INK_FAINT, "Is this true? ");
    line_add(&question, INK_STRONG, bench->view->settings->condition);
    lines_wrap(&content->head, &question, width, 0);
    add_records(&content->body, bench, check->pairs.items[check->next], NULL, width, 0);
}

static void add_told(struct lines *lines, const char *heading, const struct spot_result *result,
                     void (*tell_result)(struct buffer *out, const struct spot_result *result), int width)
{
    struct buffer text = {0};
    tell_result(&text, result);
    if (text.length) {
        line_add_heading(lines_add(lines), heading, width);
        lines_add_text(lines, INK_TEXT, text.data, LESSER(width, WIDEST_TEXT));
    }
    buffer_dispose(&text);
}

static void compose_result(struct workbench *bench, struct content *content, int width)
{
    const struct spot_check *check = &bench->audit.check;
    const struct spot_result *result = &check->result;
    line_add(&content->title, INK_FAINT, " · result");
    add_told(&content->body, "Are the matches right?", result, spot_check_tell_precision, width);
    add_told(&content->body, "Is the judge too strict?", result, spot_check_tell_near_misses, width);
    add_told(&content->body, "To know more exactly, press +", result, spot_check_tell_narrowing, width);
    if (result->disagreements.count)
        line_add_heading(lines_add(&content->body), "Where you and the judge disagree", width);
    for (size_t i = 0; i < result->disagreements.count; i++) {
        pair_id pair = result->disagreements.items[i];
        struct line *line = lines_add(&content->body);
        line_printf(line, INK_WARNING, "you said %s", answer_word(spot_check_answer_of(check, pair)));
        line_pad(line, ANSWER_WIDTH);
        add_records_briefly(line, bench->view->tables, pair, GREATER((width - ANSWER_WIDTH - 3) / 2, 1));
    }
}

static void compose(struct workbench *bench, struct window *window)
{
    audit_follow_check(&bench->audit, bench->work);
    const struct spot_check *check = &bench->audit.check;
    add_title(&window->content, "Spot check");
    if (check->next < check->pairs.count)
        compose_question(bench, &window->content, window_width(window));
    else if (check->result.size)
        compose_result(bench, &window->content, window_width(window));
    else
        lines_add_prose(&window->content.body, INK_TEXT, "This condition has no spot check yet.",
                        window_width(window));
}

const struct pane spot_check_pane = {compose, NULL};
