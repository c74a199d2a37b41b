/* Keys and the mouse into calls, by way of the command table. */
#include "panes/parts.h"
#include "state.h"

#include <string.h>

enum {
    WHEEL_STEPS = 3,
};

unsigned keys_places(const struct workbench *bench)
{
    enum pane_id active = layout_active(bench);
    unsigned places = ANYWHERE | pane_of(active)->places;
    if (active == PANE_DETAIL)
        places |= pane_of(bench->subject)->places & ~(unsigned)IN_PAIRS;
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
    call_add_word(line, table_id(bench->view->tables.side[LEFT], pair_row(pair, LEFT)));
    buffer_add_char(line, ' ');
    call_add_word(line, table_id(bench->view->tables.side[RIGHT], pair_row(pair, RIGHT)));
    if (text_equal(field, "overruled"))
        return view.decided_by == DECIDED_BY_USER;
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
    return bench->page != PANE_NONE || bench->zoomed || !pane_of(bench->focus)->list || bench->search.text ||
           (bench->focus == PANE_PAIRS && (bench->listing.caption || bench->listing.filter.text));
}

/* Some fields add nothing, and only say whether the key applies. */
static bool add_field(const struct workbench *bench, const char *field, struct buffer *line)
{
    static const char *const of_features[] = {"feature", "predicate", "pinned"};
    enum pane_id active = layout_active(bench);
    if (text_equal(field, "openable"))
        return pane_of(active)->open && window_has_selection(&bench->windows[active]);
    if (text_equal(field, "leavable"))
        return can_go_back(bench);
    if (text_equal(field, "searching"))
        return bench->search.text != NULL;
    if (text_equal(field, "output")) {
        call_add_word(line, bench->options->output ? bench->options->output : "fdj-matches.csv");
        return true;
    }
    return text_find(field, of_features, COUNT_OF(of_features)) >= 0 ? add_feature_field(bench, field, line)
                                                                     : add_pair_field(bench, field, line);
}

bool keys_expand(const struct workbench *bench, struct shortcut shortcut, struct buffer *line)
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

static void press(struct workbench *bench, const char *key)
{
    struct shortcut shortcut;
    if (!shortcut_find(key, keys_places(bench), &shortcut)) {
        if (*key) {
            char *prose =
                xformat("`%s` does nothing here; `?` lists the keys.", text_equal(key, "`") ? "That" : key);
            tell(bench, prose);
            free(prose);
        }
        return;
    }
    const char *arguments = shortcut.binding->arguments;
    struct buffer line = {0};
    bool applies = keys_expand(bench, shortcut, &line);
    if (applies && *arguments && arguments[strlen(arguments) - 1] == ' ')
        prompt_open(bench, line.data);
    else if (applies)
        errand_run_line(bench, line.data, FROM_KEY);
    buffer_dispose(&line);
}

static void point_at(struct workbench *bench, enum pane_id id, const struct input *input)
{
    struct window *window = &bench->windows[id];
    bool active = id == layout_active(bench);
    size_t item = window->item;
    if (input->kind != INPUT_CLICK) {
        window_move(window, input->kind == INPUT_WHEEL_UP ? -WHEEL_STEPS : WHEEL_STEPS);
        return;
    }
    if (!active)
        layout_focus(bench, id);
    if (window_item_at(window, input->y, &window->item) && active && item == window->item)
        press(bench, "Enter");
}

static void use_mouse(struct workbench *bench, const struct input *input)
{
    for (enum pane_id id = 0; id < PANE_COUNT; id++) {
        struct area area = bench->windows[id].area;
        if (input->x >= area.x && input->x < area.x + area.width && input->y >= area.y &&
            input->y < area.y + area.height) {
            point_at(bench, id, input);
            return;
        }
    }
    for (size_t i = 0; input->kind == INPUT_CLICK && i < bench->button_count; i++)
        if (input->y == paint_area().height - 1 && input->x >= bench->buttons[i].from &&
            input->x < bench->buttons[i].to)
            press(bench, bench->buttons[i].key.text);
}

/* Only `y` agrees, so that no Enter typed ahead spends money. */
static void answer_dialog(struct workbench *bench, const char *key)
{
    static const char *const replies[] = {"y", "Y", "n", "N", "q", "Esc", "^C"};
    int reply = text_find(key, replies, COUNT_OF(replies));
    if (reply >= 0)
        errands_answer(bench, reply < 2);
}

void keys_handle(struct workbench *bench, const struct input *input)
{
    if (input->kind == INPUT_OVERLONG_PASTE) {
        tell(bench, "A paste of over 64 KB was left out; put so long a text in a script.");
        return;
    }
    bool everywhere = text_equal(input->name, "^Z") || text_equal(input->name, "^L");
    if (bench->prompt.open && !everywhere) {
        prompt_feed(bench, input);
        return;
    }
    size_t selected = bench->windows[bench->subject].item;
    bench->message_fresh = false;
    if (bench->errands.question && !everywhere)
        answer_dialog(bench, input->name);
    else if (input->kind == INPUT_KEY)
        press(bench, input->name);
    else if (input->kind == INPUT_PASTE)
        tell(bench, "Pasted text needs a prompt: press `:` or `/` first.");
    else
        use_mouse(bench, input);
    if (selected != bench->windows[bench->subject].item)
        window_rewind(&bench->windows[PANE_DETAIL]);
}
