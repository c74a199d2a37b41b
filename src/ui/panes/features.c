#include "parts.h"

#include <string.h>

enum {
    STATE_WIDTH = 3,
    CHART_WIDTH = COVER_BINS + 1,
    WORST_WIDTH = 10,
    KIND_WIDTH = 10,
    ORIGIN_WIDTH = 8,
    LEAST_NAME = 16,
};

struct columns {
    int name, kind, origin, worst;
};

static struct columns columns_for(const struct view *view, int width)
{
    int longest = LEAST_NAME;
    for (size_t i = 0; i < view->feature_count; i++)
        longest = GREATER(longest, (int)strlen(view->features[i].name) + 1);
    struct columns columns = {.worst = width < 44 ? WORST_WIDTH - 2 : WORST_WIDTH};
    int room = width - STATE_WIDTH - CHART_WIDTH - columns.worst;
    columns.kind = room - KIND_WIDTH >= longest ? KIND_WIDTH : 0;
    columns.origin = room - KIND_WIDTH - ORIGIN_WIDTH >= longest ? ORIGIN_WIDTH : 0;
    columns.name = GREATER(room - columns.kind - columns.origin, 1);
    return columns;
}

static void add_cover(struct line *line, enum ink ink, const struct cover *cover, struct columns columns)
{
    line_add(line, INK_TEXT, " ");
    add_sparkline(line, ink, cover);
    struct figure worst = figure_count(cover->worst);
    if ((int)strlen(worst.text) >= columns.worst)
        snprintf(worst.text, sizeof worst.text, "%.1fM", cover->worst / 1e6);
    line_add_right(line, ink == INK_FAINT ? ink : INK_TEXT, worst.text, columns.worst);
}

static void add_row(struct line *line, const struct feature_view *feature, struct columns columns)
{
    static const char *const marks[] = {
        [FEATURE_PENDING] = " ? ", [FEATURE_ACCEPTED] = " ✓ ", [FEATURE_VETOED] = " ✗ "};
    static const enum ink inks[] = {
        [FEATURE_PENDING] = INK_WARNING, [FEATURE_ACCEPTED] = INK_GOOD, [FEATURE_VETOED] = INK_BAD};
    static const char *const origins[] = {
        [ORIGIN_BUILTIN] = "built-in", [ORIGIN_MODEL] = "model", [ORIGIN_USER] = "you"};
    bool vetoed = feature->state == FEATURE_VETOED;
    char *kind = xstrndup(feature->definition, strcspn(feature->definition, "("));
    line_add(line, inks[feature->state], marks[feature->state]);
    add_name(line,
             vetoed                 ? INK_FAINT
             : feature->in_scaffold ? INK_STRONG
                                    : INK_TEXT,
             feature->name, columns.name);
    line_pad(line, STATE_WIDTH + columns.name);
    line_add_left(line, INK_FAINT, kind, columns.kind);
    line_add_left(line, INK_FAINT, feature->edited ? "edited" : origins[feature->origin], columns.origin);
    free(kind);
    if (feature->feature)
        add_cover(line, vetoed ? INK_FAINT : INK_CHART, &feature->alone, columns);
    else
        line_add(line, feature->problem ? INK_BAD : INK_FAINT,
                 feature->problem ? " failed" : " not measured");
}

static void add_head(struct line *line, struct columns columns)
{
    line_pad(line, STATE_WIDTH);
    line_add_left(line, INK_FAINT, "sign of a match", columns.name);
    line_add_left(line, INK_FAINT, "distance", columns.kind);
    line_add_left(line, INK_FAINT, "from", columns.origin);
    line_add_left(line, INK_FAINT, " good…poor", CHART_WIDTH + 2);
    line_add_right(line, INK_FAINT, "worst", columns.worst - 2);
}

static void compose(struct workbench *bench, struct window *window)
{
    const struct view *view = bench->view;
    struct content *content = &window->content;
    struct columns columns = columns_for(view, window_width(window));
    add_title(content, "Features");
    if (view->rounds > 1)
        line_printf(&content->title, INK_FAINT, " · round %u", view->rounds);
    if (view->pending_count)
        line_printf(&content->title, INK_WARNING, " · %zu to decide", view->pending_count);
    if (!view->feature_count) {
        lines_add_prose(&content->body, INK_FAINT, "Cheap signs of a match are proposed here.",
                        window_width(window));
        return;
    }
    add_head(lines_add(&content->head), columns);
    bool any_accepted = false;
    for (size_t i = 0; i < view->feature_count; i++) {
        add_row(lines_add_item(&content->body, i), &view->features[i], columns);
        any_accepted |= view->features[i].state == FEATURE_ACCEPTED && view->features[i].feature;
    }
    if (columns.kind && view->clause_count) {
        line_add(&content->corner, INK_STRONG, "bold");
        line_add(&content->corner, INK_FAINT, " is in the scaffold · ");
    }
    line_printf(&content->corner, INK_FAINT, "%zu of %zu", LESSER(window->item + 1, view->feature_count),
                view->feature_count);
    if (any_accepted) {
        struct line *line = lines_add(&content->foot);
        line_add_left(line, INK_FAINT, "   all accepted",
                      STATE_WIDTH + columns.name + columns.kind + columns.origin);
        add_cover(line, INK_CHART_SECOND, &view->accepted, columns);
    }
}

const struct pane features_pane = {compose, open_detail};
