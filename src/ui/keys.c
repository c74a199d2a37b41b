/* Turns keys and mouse events into calls of the command language. */
#include "state.h"

#include <string.h>

enum {
    WHEEL_STEPS = 3,
};

static void press(struct workbench *bench, const char *key)
{
    struct shortcut shortcut;
    if (!shortcut_find(key, shortcut_places(bench), &shortcut) ||
        !command_applies(shortcut.command, bench->view)) {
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
    bool applies = shortcut_expand(bench, shortcut, &line);
    if (applies && *arguments && arguments[strlen(arguments) - 1] == ' ')
        prompt_open(bench, line.data);
    else if (applies)
        dispatch_line(bench, line.data, FROM_KEY);
    buffer_dispose(&line);
}

static void point_at(struct workbench *bench, enum pane_id id, const struct input *input)
{
    struct window *window = &bench->windows[id];
    bool active = id == active_pane(bench);
    size_t item = window->item;
    if (input->kind != INPUT_CLICK) {
        window_move(window, input->kind == INPUT_WHEEL_UP ? -WHEEL_STEPS : WHEEL_STEPS);
        return;
    }
    if (!active)
        focus_pane(bench, id);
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
        dispatch_answer(bench, reply < 2);
    if (reply < 0 && (text_equal(key, "W") || text_equal(key, "w")) && offers_to_try(bench)) {
        dispatch_answer(bench, false);
        dispatch_line(bench, command_table[COMMAND_TRY].name, FROM_KEY);
    }
}

void keys_handle(struct workbench *bench, const struct input *input)
{
    if (input->kind == INPUT_OVERLONG_PASTE) {
        tell(bench, "A paste of over 64 KB was left out; put so long a text in a script.");
        return;
    }
    bool everywhere = text_equal(input->name, "^Z") || text_equal(input->name, "^L");
    if (bench->prompt.open && !everywhere) {
        if (prompt_feed(bench, input))
            dispatch_entered(bench);
        return;
    }
    size_t selected = bench->windows[bench->subject].item;
    bench->message_fresh = false;
    if (bench->calls.question && !everywhere)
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
