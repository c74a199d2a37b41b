#include "parts.h"

#include "fdj/base/file.h"

#include <string.h>

enum {
    WIDEST_PROSE = 84,
};

void add_passage(struct lines *lines, const char *name, const char *const *fields, int width)
{
    char *heading = xformat("== %s\n", name);
    const char *start = strstr(asset_text("src/ui/assets/passages.txt"), heading) + strlen(heading);
    const char *end = strstr(start, "\n\n== ");
    char *pattern = xstrndup(start, end ? (size_t)(end + 1 - start) : strlen(start));
    /* In the file, a line that ends in a backslash runs on into the next. */
    for (char *at = pattern; (at = strstr(at, "\\\n"));)
        memmove(at, at + 2, strlen(at + 2) + 1);
    struct buffer text = {0};
    template_fill(&text, pattern, fields ? fields : (const char *const[]){NULL});
    lines_add_prose(lines, INK_TEXT, buffer_text(&text), LESSER(width, WIDEST_PROSE));
    buffer_dispose(&text);
    free(pattern);
    free(heading);
}

void add_section(struct lines *lines, const char *heading, int width)
{
    if (lines->count)
        lines_add(lines);
    line_add_heading(lines_add(lines), heading, width);
}

void add_labelled(struct lines *lines, const char *label, int label_width, struct line *text, int width)
{
    struct line line = {.selectable = text->selectable, .item = text->item};
    line_add_left(&line, INK_FAINT, label, label_width);
    line_take(&line, text);
    lines_wrap(lines, &line, width, label_width);
}

void add_title(struct content *content, const char *name)
{
    line_add(&content->title, INK_TITLE, name);
}

const struct clause_view *clause_with(const struct view *view, size_t feature)
{
    for (size_t c = 0; c < view->clause_count; c++)
        for (size_t p = 0; p < view->clauses[c].count; p++)
            if (view->clauses[c].predicates[p].feature == feature)
                return &view->clauses[c];
    return NULL;
}

bool has_pins(const struct view *view)
{
    for (size_t c = 0; c < view->clause_count; c++)
        if (view->clauses[c].pinned)
            return true;
    return false;
}

double calls_so_far(const struct view *view)
{
    return (double)(view->sweep.active ? view->spent.calls : view->judge_calls);
}

double calls_in_the_end(const struct view *view)
{
    return view->stage == STAGE_DONE ? calls_so_far(view) : view->forecast.total_calls;
}

void add_name(struct line *line, enum ink ink, const char *name, int width)
{
    struct line whole = {0};
    line_add(&whole, ink, name);
    if (whole.width <= width) {
        line_take(line, &whole);
        return;
    }
    int head = (width - 1) * 2 / 5, tail = width - 1 - head;
    line_add_part(line, &whole, 0, line_fit(&whole, 0, head));
    line_add(line, INK_FAINT, "…");
    line_add_part(line, &whole, line_fit(&whole, 0, whole.width - tail), whole.text.length);
    line_dispose(&whole);
}

void add_predicate(struct line *line, const struct view *view, size_t clause, size_t index, int width)
{
    const struct predicate_view *predicate = &view->clauses[clause].predicates[index];
    struct line threshold = {0};
    int end = line->width + width;
    line_add(line, INK_FAINT, index ? " OR " : clause ? "AND " : "    ");
    line_printf(&threshold, INK_ACCENT, " %s", wording_threshold(predicate).text);
    add_name(line, INK_TEXT, view->features[predicate->feature].name,
             GREATER(end - line->width - threshold.width, 4));
    line_take(line, &threshold);
}

struct figure figure_keys(const struct workbench *bench, const char *keys)
{
    static const char *const names[] = {"Left", "Right", "Up", "Down"};
    static const char *const arrows[] = {"←", "→", "↑", "↓"};
    struct figure figure = {""};
    for (const char *at = keys; *at; at += strspn(at, " ")) {
        char *key = xstrndup(at, strcspn(at, " "));
        int arrow = bench->painter.ascii ? -1 : text_find(key, names, COUNT_OF(names));
        size_t used = strlen(figure.text);
        snprintf(figure.text + used, sizeof figure.text - used, "%s%s", used ? " " : "",
                 arrow < 0 ? key : arrows[arrow]);
        at += strlen(key);
        free(key);
    }
    return figure;
}

struct figure figure_duration(double seconds)
{
    struct figure figure;
    if (seconds < 90)
        snprintf(figure.text, sizeof figure.text, "%.0f s", ceil(seconds));
    else if (seconds < 90 * 60)
        snprintf(figure.text, sizeof figure.text, "%.0f min", seconds / 60);
    else
        snprintf(figure.text, sizeof figure.text, "%.1f h", seconds / 3600);
    return figure;
}

void add_verdict_mark(struct line *line, const struct pair_view *pair)
{
    static const char *const marks[] = {
        [ANSWER_NONE] = "·", [ANSWER_NO] = "✗", [ANSWER_YES] = "✓", [ANSWER_UNDECIDED] = "?"};
    static const enum ink inks[] = {[ANSWER_NONE] = INK_FAINT,
                                    [ANSWER_NO] = INK_BAD,
                                    [ANSWER_YES] = INK_GOOD,
                                    [ANSWER_UNDECIDED] = INK_WARNING};
    line_add(line, inks[pair->outcome],
             pair->decided_by == DECIDED_BY_INFERENCE ? "~" : marks[pair->outcome]);
}

void open_detail(struct workbench *bench, size_t item)
{
    (void)item;
    focus_pane(bench, PANE_DETAIL);
}

void add_guarantee_state(struct line *line, const struct guarantee *guarantee)
{
    static const enum ink inks[] = {[GUARANTEE_NOT_YET] = INK_STRONG,
                                    [GUARANTEE_CALIBRATED] = INK_ACCENT,
                                    [GUARANTEE_CERTIFIED] = INK_GOOD,
                                    [GUARANTEE_VOID] = INK_BAD};
    line_add(line, inks[guarantee->state],
             guarantee->state == GUARANTEE_CERTIFIED ? "✓ "
             : guarantee->state == GUARANTEE_VOID    ? "✗ "
                                                     : "");
    line_add(line, inks[guarantee->state], wording_guarantee_state(guarantee));
}
