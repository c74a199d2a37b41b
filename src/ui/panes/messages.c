/* What the workbench has said, and the page that shows it all. */
#include "parts.h"

#include "fdj/base/memory.h"

#include <string.h>

enum {
    MOST_MESSAGES = 200,
    LONGEST_MESSAGE = 4000,
};

static void add_message(struct workbench *bench, struct line *line)
{
    struct lines *messages = &bench->messages;
    if (messages->count == MOST_MESSAGES) {
        line_dispose(&messages->items[0]);
        memmove(messages->items, messages->items + 1, --messages->count * sizeof *messages->items);
    }
    line_clip(line, LONGEST_MESSAGE);
    line_take(lines_add(messages), line);
    bench->message_fresh = true;
}

void say(struct workbench *bench, enum ink ink, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = xvformat(format, arguments);
    va_end(arguments);
    struct line line = {0};
    line_add(&line, ink, text);
    add_message(bench, &line);
    free(text);
}

/* An error's first word keeps its case, since it may be a name. */
void say_error(struct workbench *bench, const struct error *err)
{
    say(bench, err->kind == ERROR_STOPPED ? INK_WARNING : INK_BAD, "%s %s",
        err->kind == ERROR_STOPPED ? "!" : "✗", err->message);
}

void tell(struct workbench *bench, const char *prose)
{
    struct line line = {0};
    line_add_marked(&line, INK_TEXT, prose);
    add_message(bench, &line);
}

static void compose(struct workbench *bench, struct window *window)
{
    add_title(&window->content, "Messages");
    line_add(&window->content.title, INK_FAINT, " · newest first");
    for (size_t i = bench->messages.count; i-- > 0;) {
        struct line line = {0};
        line_add_part(&line, &bench->messages.items[i], 0, bench->messages.items[i].text.length);
        lines_wrap(&window->content.body, &line, window_width(window), 2);
    }
}

const struct pane messages_pane = {compose, NULL};
