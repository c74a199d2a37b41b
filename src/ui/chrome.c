/* What frames the panes: the header, the stages with the guarantee, the message, the status and the hints. */
#include "panes/parts.h"
#include "state.h"

enum {
    MOST_MESSAGE_ROWS = 6,
    LEAST_CONDITION = 24,
    NARROW_JUDGE = 16,
    WIDE_JUDGE = 40,
    ROOMY_WIDTH = 100,
    NARROW_PLOT = 8,
    WIDE_PLOT = 14,
};

static void put_row(struct workbench *bench, int y, struct line *line, enum backdrop backdrop)
{
    paint_line(&bench->painter, 0, y, paint_area().width, line, backdrop);
    line_dispose(line);
}

static struct line judge_and_spending(const struct workbench *bench, bool brief)
{
    const struct view *view = bench->view;
    const struct settings *settings = view->settings;
    struct line line = {0};
    line_add(&line, INK_TEXT, "judge: ");
    add_name(&line, INK_STRONG,
             settings->judge == JUDGE_KEY    ? "answer key"
             : settings->judge == JUDGE_USER ? "you"
             : !settings->judge_name         ? "none yet"
                                             : settings->judge_name,
             brief ? NARROW_JUDGE : WIDE_JUDGE);
    if (!brief || !(view->spent.usd > 0))
        line_printf(&line, INK_TEXT, " · %s",
                    view->sweep.active ? figure_counted((double)view->spent.calls, "request", "requests").text
                                       : figure_counted((double)view->judge_calls, "call", "calls").text);
    if (view->spent.unpriced_calls && settings->judge == JUDGE_MODEL)
        line_add(&line, INK_WARNING, " · price unknown");
    else if (view->spent.usd > 0)
        line_printf(&line, INK_TEXT, " · %s", figure_dollars(view->spent.usd).text);
    if (view->spent.usd > 0 && !view->spent.unpriced_calls && isfinite(settings->caps.usd))
        line_printf(&line, INK_TEXT, " of %s", figure_dollars(settings->caps.usd).text);
    line_add(&line, INK_TEXT, " ");
    return line;
}

static void add_tables(struct line *line, struct tables tables)
{
    const struct table *left = tables.side[LEFT], *right = tables.side[RIGHT];
    if (left == right)
        line_printf(line, INK_TEXT, "%s (%s, self-join)  ", left->name, figure_count(left->row_count).text);
    else
        line_printf(line, INK_TEXT, "%s (%s) × %s (%s)  ", left->name, figure_count(left->row_count).text,
                    right->name, figure_count(right->row_count).text);
}

static void draw_header(struct workbench *bench, int width)
{
    const char *condition = bench->view->settings->condition;
    struct line line = {0}, tables = {0}, right = judge_and_spending(bench, width < ROOMY_WIDTH);
    line_add(&line, INK_TITLE, " fdj  ");
    line_add(&line, INK_WARNING, bench->options->synthetic ? "synthetic  " : "");
    add_tables(&tables, bench->view->tables);
    if (!condition || line.width + tables.width + LEAST_CONDITION + right.width <= width)
        line_take(&line, &tables);
    line_dispose(&tables);
    if (condition)
        line_printf(&line, INK_STRONG, "\"%s\"", condition);
    line_take_right(&line, &right, width);
    put_row(bench, 0, &line, BACKDROP_HEADER);
}

static struct line guarantee_label(const struct guarantee *guarantee, bool with_promise)
{
    struct line line = {0};
    line_add(&line, INK_FAINT, with_promise ? "Guarantee of " : "Guarantee");
    line_add(&line, INK_TEXT, with_promise ? guarantee->promise : "");
    line_add(&line, INK_FAINT, ": ");
    add_guarantee_state(&line, guarantee);
    line_add(&line, INK_TEXT, " ");
    return line;
}

static void add_stages(struct line *line, const struct view *view, enum stage first, const char *between)
{
    static const char *const names[][STAGE_DONE] = {{"Sample", "Features", "Scaffold", "Calibrate", "Join"},
                                                    {"Sample", "Features", "Scaffold", "Search", "Sweep"}};
    for (enum stage stage = first; stage < STAGE_DONE; stage++) {
        bool past = stage < view->stage, present = stage == view->stage;
        line_add(line, INK_BORDER, stage > first ? between : " ");
        line_add(line,
                 past      ? INK_GOOD
                 : present ? INK_ACCENT
                           : INK_FAINT,
                 past      ? "✓ "
                 : present ? "● "
                           : "○ ");
        line_add(line, past ? INK_TEXT : present ? INK_STRONG : INK_FAINT, names[view->sweep.active][stage]);
    }
}

static struct line calibration_row(const struct view *view, int width)
{
    struct line line = {0};
    add_stages(&line, view, STAGE_SAMPLE, width >= ROOMY_WIDTH ? " ── " : "  ");
    struct line right = guarantee_label(&view->guarantee, true);
    if (line.width + right.width + 2 > width) {
        line_dispose(&right);
        right = guarantee_label(&view->guarantee, false);
    }
    line_take_right(&line, &right, width);
    return line;
}

/* The stages, the plot and the bound, in the fullest form that fits. */
static struct line sweep_row(const struct view *view, int width)
{
    static const struct {
        enum stage first;
        int plot_columns;
        bool in_full;
    } forms[] = {{STAGE_SAMPLE, WIDE_PLOT, true},
                 {STAGE_SAMPLE, NARROW_PLOT, true},
                 {STAGE_SAMPLE, NARROW_PLOT, false},
                 {STAGE_CALIBRATE, NARROW_PLOT, false},
                 {STAGE_DONE, NARROW_PLOT, false}};
    for (size_t i = 0;; i++) {
        struct line line = {0}, bound = bound_label(view, forms[i].in_full);
        add_stages(&line, view, forms[i].first, width >= ROOMY_WIDTH ? "  " : " ");
        if (view->sweep.point_count) {
            line_add(&line, INK_TEXT, !line.width ? " " : width >= ROOMY_WIDTH ? "    " : "  ");
            add_small_plot(&line, view, forms[i].plot_columns);
        }
        if (line.width + bound.width + 3 <= width || i + 1 == COUNT_OF(forms)) {
            line_take_right(&line, &bound, width - 1);
            return line;
        }
        line_dispose(&line);
        line_dispose(&bound);
    }
}

/* A fresh message grows upward from row `last` as far as it needs to. Returns the first row used. */
static int draw_message(struct workbench *bench, int last, int width)
{
    struct lines rows = {0};
    struct line message = {0};
    const struct line *latest =
        bench->messages.count ? &bench->messages.items[bench->messages.count - 1] : NULL;
    line_add(&message, INK_TEXT, " ");
    if (latest && bench->message_fresh)
        line_add_part(&message, latest, 0, latest->text.length);
    else if (latest)
        line_add(&message, INK_FAINT, buffer_text(&latest->text));
    lines_wrap(&rows, &message, bench->message_fresh ? width - 1 : INT16_MAX, 1);
    int count = CLAMP((int)rows.count, 1,
                      bench->message_fresh ? LESSER(MOST_MESSAGE_ROWS, last - rows_above(bench->view)) : 1);
    if (bench->message_fresh && count < (int)rows.count) {
        struct line more = {0};
        line_add_marked(&more, INK_FAINT, "(`M` shows it all)");
        line_take_right(&rows.items[count - 1], &more, width - 1);
    }
    for (int i = 0; i < count; i++)
        put_row(bench, last - count + 1 + i, &rows.items[i], BACKDROP_PLAIN);
    lines_dispose(&rows);
    return last - count + 1;
}

static struct line hint_label(const char *key, const char *label)
{
    struct line line = {0};
    line_printf(&line, INK_KEY, " %s", key);
    line_printf(&line, INK_TEXT, " %s ", label);
    return line;
}

/* Adds the hint if it ends by column `limit`. */
static void add_hint(struct workbench *bench, struct line *line, struct figure key, const char *label,
                     int limit)
{
    struct line hint = hint_label(figure_keys(bench, key.text).text, label);
    if (line->width + hint.width <= limit) {
        bench->buttons[bench->button_count++] =
            (struct hint_button){line->width, line->width + hint.width, key};
        line_take(line, &hint);
    }
    line_dispose(&hint);
}

/* The hints for Tab, the figures and help are always shown, at the right; the others fill what room is left.
 */
static void draw_hints(struct workbench *bench, struct area screen)
{
    static const char closing[] = " Tab pane  H figures  ? help ";
    struct view view = *bench->view;
    view.busy = bench->runner.running;
    struct shortcut hints[MOST_SHORTCUTS];
    struct line line = {0};
    unsigned places = shortcut_places(bench);
    int help = screen.width - (int)sizeof " ? help " + 1;
    int limit = places & IN_PANES ? screen.width - (int)sizeof closing + 1 : help;
    for (size_t i = 0, count = shortcut_hints(&view, places, hints); i < count; i++) {
        struct buffer call = {0};
        if (shortcut_expand(bench, hints[i], &call))
            add_hint(bench, &line, binding_key(hints[i].binding), hints[i].binding->label, limit);
        buffer_dispose(&call);
    }
    line_pad(&line, limit);
    if (places & IN_PANES) {
        add_hint(bench, &line, (struct figure){"Tab"}, "pane", screen.width);
        add_hint(bench, &line, (struct figure){"H"}, "figures", screen.width);
    }
    add_hint(bench, &line, (struct figure){"?"}, "help", screen.width);
    put_row(bench, screen.height - 1, &line, BACKDROP_HEADER);
}

void chrome_draw(struct workbench *bench)
{
    struct area screen = paint_area();
    draw_header(bench, screen.width);
    struct line stages = bench->view->sweep.active ? sweep_row(bench->view, screen.width)
                                                   : calibration_row(bench->view, screen.width);
    put_row(bench, 1, &stages, BACKDROP_PLAIN);
    if (*bench->view->guarantee.assumption) {
        struct line assumption = assumption_label(bench->view);
        put_row(bench, 2, &assumption, BACKDROP_PLAIN);
    }
    bench->button_count = 0;
    if (bench->prompt.open) {
        int last = screen.height - 2;
        prompt_draw(bench, bench->message_fresh ? draw_message(bench, last, screen.width) : last + 1);
        return;
    }
    draw_message(bench, screen.height - 3, screen.width);
    struct line status = status_line(bench, screen.width);
    put_row(bench, screen.height - 2, &status, BACKDROP_PLAIN);
    if (bench->calls.question)
        put_row(bench, screen.height - 1, &(struct line){0}, BACKDROP_HEADER);
    else
        draw_hints(bench, screen);
}
