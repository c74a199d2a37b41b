/* What a sweep has found and proved so far: the bound on recall, its plot, and what it rests on. */
#include "parts.h"

enum {
    PLOT_ROWS = 3,
    AXIS_WIDTH = 10,
    WIDEST_PLOT = 60,
    EIGHTHS = 8,
    NOTE_LABEL_WIDTH = 12,
    ROOMY_WIDTH = 50,
};

enum series {
    SERIES_MATCHES,
    SERIES_BOUND,
};

struct figure figure_bound(const struct view *view)
{
    return figure_promise(floor(view->sweep.recall_at_least * 100 + 1e-9) / 100);
}

struct line bound_label(const struct view *view, bool in_full)
{
    const struct guarantee *guarantee = &view->guarantee;
    bool open = guarantee->state == GUARANTEE_NOT_YET;
    struct line line = {0};
    if (guarantee->state == GUARANTEE_VOID) {
        line_add(&line, INK_FAINT, "Guarantee");
    } else {
        line_add(&line, INK_TEXT, "Recall at least ");
        line_add(&line, INK_STRONG, figure_bound(view).text);
        line_add(&line, INK_TEXT, open ? " so far" : "");
        if (in_full)
            line_printf(&line, INK_FAINT, " at %s confidence",
                        figure_promise(fmax(1 - guarantee->delta, 0)).text);
    }
    if (!open) {
        line_add(&line, INK_FAINT, ": ");
        add_guarantee_state(&line, guarantee);
    }
    return line;
}

struct line assumption_label(const struct view *view)
{
    struct line line = {0};
    line_printf(&line, INK_TEXT,
                " Assumes that the judge notices %s of matches when shown many records at once.",
                figure_promise(view->sweep.noticing).text);
    return line;
}

static double most_matches(const struct view *view)
{
    uint64_t most = GREATER(view->matches, 1);
    for (size_t i = 0; i < view->sweep.point_count; i++)
        most = GREATER(most, view->sweep.points[i].matches);
    return (double)most;
}

/* From 0 to 1, when the spending had reached the end of this column. The last column is the present. */
static double height_at(const struct view *view, enum series series, int column, int columns)
{
    const struct sweep_view *sweep = &view->sweep;
    double spent = (double)view->spent.calls * (column + 1) / columns;
    struct sweep_point point = {0};
    for (size_t i = 0; i < sweep->point_count && (double)sweep->points[i].requests <= spent; i++)
        point = sweep->points[i];
    if (column + 1 == columns)
        point = (struct sweep_point){.matches = view->matches, .recall = sweep->recall_at_least};
    return series == SERIES_BOUND ? point.recall : (double)point.matches / most_matches(view);
}

/* Row `row` of `rows`, counted from the bottom. */
static void add_plot_row(struct line *line, const struct view *view, enum series series, int row, int rows,
                         int columns)
{
    static const char *const levels[EIGHTHS + 1] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    for (int column = 0; column < columns; column++) {
        int eighths = (int)(height_at(view, series, column, columns) * (rows * EIGHTHS - 1));
        int level = CLAMP(eighths - row * EIGHTHS, 0, EIGHTHS);
        if (eighths == 0 && row == 0)
            line_add(line, INK_BORDER, "·");
        else
            line_add(line, series == SERIES_BOUND ? INK_CHART_SECOND : INK_CHART, levels[level]);
    }
}

void add_small_plot(struct line *line, const struct view *view, int columns)
{
    line_add(line, INK_FAINT, "matches ");
    add_plot_row(line, view, SERIES_MATCHES, 0, 1, columns);
    line_add(line, INK_FAINT, " recall ");
    add_plot_row(line, view, SERIES_BOUND, 0, 1, columns);
}

static void add_series(struct lines *lines, const struct view *view, enum series series, int columns)
{
    const char *labels[PLOT_ROWS] = {"0", series == SERIES_BOUND ? "recall ≥" : "matches", "100%"};
    struct figure most = figure_count(most_matches(view));
    if (series == SERIES_MATCHES)
        labels[PLOT_ROWS - 1] = most.text;
    for (int row = PLOT_ROWS; row-- > 0;) {
        struct line *line = lines_add(lines);
        line_add_right(line, row == 1 ? INK_TEXT : INK_FAINT, labels[row], AXIS_WIDTH - 1);
        line_add(line, INK_BORDER, "│");
        add_plot_row(line, view, series, row, PLOT_ROWS, columns);
    }
}

void add_plot(struct lines *lines, const struct view *view, int width)
{
    int columns = CLAMP(width - AXIS_WIDTH, 1, WIDEST_PLOT);
    add_series(lines, view, SERIES_MATCHES, columns);
    add_series(lines, view, SERIES_BOUND, columns);
    struct line *axis = lines_add(lines), end = {0};
    line_pad(axis, AXIS_WIDTH);
    line_add(axis, INK_FAINT, "0");
    line_add(&end, INK_FAINT, figure_counted((double)view->spent.calls, "request", "requests").text);
    if (view->spent.usd > 0)
        line_printf(&end, INK_FAINT, ", %s", figure_dollars(view->spent.usd).text);
    line_take_right(axis, &end, AXIS_WIDTH + columns);
}

void add_checks(struct lines *lines, const struct sweep_view *sweep, int label_width, int width)
{
    struct line text = {0};
    bool crowded = width < ROOMY_WIDTH && (sweep->disputed || sweep->contested);
    if (sweep->round_count && !crowded)
        line_printf(&text, INK_TEXT, "%s, ",
                    figure_counted((double)sweep->round_count, "round", "rounds").text);
    if (sweep->round_count)
        line_add(&text, INK_TEXT, figure_counted((double)sweep->hits, "hit", "hits").text);
    if (sweep->disputed)
        line_printf(&text, INK_WARNING, "%s%s disputed", text.width ? ", " : "", COUNT(sweep->disputed));
    if (sweep->contested)
        line_printf(&text, INK_WARNING, "%s%s contested", text.width ? ", " : "", COUNT(sweep->contested));
    if (text.width)
        add_labelled(lines, "Checks", label_width, &text, width);
}

void add_trial_result(struct lines *lines, const struct sweep_view *sweep, int width)
{
    struct line text = {0};
    if (sweep->trial.state == TRIAL_PASSED)
        line_printf(&text, INK_TEXT, "noticed %u of %u matches, %s pairs at once", sweep->trial.noticed,
                    sweep->trial.planted, COUNT(sweep->trial.most_pairs));
    else if (sweep->trial.state == TRIAL_FAILED)
        line_printf(&text, INK_WARNING, "failed, so pairs are asked singly%s%s",
                    sweep->trial.failure ? ": " : "", sweep->trial.failure ? sweep->trial.failure : "");
    if (text.width)
        add_labelled(lines, "Trial", NOTE_LABEL_WIDTH, &text, width);
}

static void add_second_question(struct lines *lines, const struct sweep_view *sweep, int width)
{
    if (!sweep->second.asked)
        return;
    struct line text = {0};
    line_printf(&text, sweep->second.dropped ? INK_WARNING : INK_TEXT, "rejected %u of the %u best matches%s",
                sweep->second.rejected, sweep->second.asked,
                sweep->second.dropped ? ", so it cannot be trusted, and is off" : "");
    add_labelled(lines, "2nd opinion", NOTE_LABEL_WIDTH, &text, width);
}

void add_sweep_progress(struct lines *lines, const struct view *view, int width)
{
    if (!view->sweep.point_count)
        return;
    add_section(lines, "Found and proved, against spending", width);
    add_plot(lines, view, width);
    add_checks(lines, &view->sweep, NOTE_LABEL_WIDTH, width);
    add_trial_result(lines, &view->sweep, width);
    add_second_question(lines, &view->sweep, width);
}
