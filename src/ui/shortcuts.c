/* Which key bindings apply now, and the command line that each stands for. */
#include "panes/parts.h"
#include "state.h"

#include <string.h>

unsigned shortcut_places(const struct workbench *bench)
{
    enum pane_id active = active_pane(bench);
    unsigned places = ANYWHERE | pane_places(active);
    if (active == PANE_DETAIL)
        places |= pane_places(bench->subject) & ~(unsigned)IN_PAIRS;
    return places;
}

static bool add_pair_field(const struct workbench *bench, const char *field, struct buffer *line)
{
    pair_id pair = 0;
    if (!listing_selected(bench, &pair))
        return false;
    struct pair_view view = work_pair(bench->work, pair);
    if (text_equal(field, "opposite")) {
        buffer_add_text(line, view.outcome == ANSWER_YES ? "no" : "yes");
        return true;
    }
    call_add_pair(line, bench->view->tables, pair);
    if (text_equal(field, "overruled"))
        return pair_is_labelled(&view);
    return !text_equal(field, "unjudged") || view.verdict == ANSWER_NONE;
}

static bool add_feature_field(const struct workbench *bench, const char *field, struct buffer *line)
{
    const struct view *view = bench->view;
    bool any = text_equal(field, "feature");
    size_t feature = bench->windows[any ? PANE_FEATURES : PANE_SCAFFOLD].item;
    const struct clause_view *clause = clause_with(view, feature);
    if (feature >= view->feature_count || (!any && !clause))
        return false;
    call_add_word(line, view->features[feature].name);
    return any || text_equal(field, "predicate") || clause->pinned;
}

static bool can_go_back(const struct workbench *bench)
{
    return bench->page != PANE_NONE || bench->review.open || bench->zoomed || !pane_is_list(bench->focus) ||
           bench->search.text ||
           (bench->focus == PANE_PAIRS && (bench->listing.caption || bench->listing.filter.text));
}

/* Some fields add nothing, and only say whether the key applies. */
static bool add_field(const struct workbench *bench, const char *field, struct buffer *line)
{
    static const char *const of_features[] = {"feature", "predicate", "pinned"};
    enum pane_id active = active_pane(bench);
    if (text_equal(field, "openable"))
        return pane_of(active)->open && window_has_selection(&bench->windows[active]);
    if (strncmp(field, "spot-", strlen("spot-")) == 0)
        return audit_add_field(&bench->audit, bench->view->tables, field, line);
    if (text_equal(field, "listed"))
        return !bench->audit.whole;
    if (text_equal(field, "tried")) {
        buffer_printf(line, "%zu",
                      (bench->audit.whole ? bench->audit.opened : bench->windows[PANE_PREVIEW].item) + 1);
        return true;
    }
    if (text_equal(field, "leavable"))
        return can_go_back(bench);
    if (text_equal(field, "reviewing"))
        return bench->review.at < bench->review.pairs.count;
    if (text_equal(field, "searching"))
        return bench->search.text != NULL;
    if (text_equal(field, "output")) {
        call_add_word(line, bench->options->output ? bench->options->output : "fdj-matches.csv");
        return true;
    }
    return text_find(field, of_features, COUNT_OF(of_features)) >= 0 ? add_feature_field(bench, field, line)
                                                                     : add_pair_field(bench, field, line);
}

bool shortcut_expand(const struct workbench *bench, struct shortcut shortcut, struct buffer *line)
{
    const char *at = shortcut.binding->arguments + (*shortcut.binding->arguments == ' ');
    buffer_printf(line, "%s ", shortcut.command->name);
    bool applies = true;
    for (const char *open = NULL; applies && (open = strstr(at, "{{"));) {
        char *field = xstrndup(open + 2, strcspn(open + 2, "}"));
        buffer_add(line, at, (size_t)(open - at));
        applies = add_field(bench, field, line);
        at = open + strlen(field) + strlen("{{}}");
        free(field);
    }
    buffer_add_text(line, at);
    return applies;
}
